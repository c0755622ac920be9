//! Going into a directory and out of it.

use super::cursor::{Cursor, Directory};
use super::visit::{Reading, Visit, Visitor};
use super::{Frame, Query, Walk};
use crate::config::Threads;
use crate::error::{Errno, Fatal, Limit, Result};
use crate::filter::{Arrival, Markers};
use crate::fs::Access;
use crate::mem::{Shared, ThreadSafe, after};
use crate::set::{Family, Node, ROOT, Set};

/// Workers that visit the directories which the walk is about to enter.
pub(super) trait ReadAhead: ThreadSafe {
    /// Takes over a worker's visit of the cursor's directory, and adds its candidates to the batch.
    /// `ancestors` are the frames above that directory. `None` leaves the visit to the caller.
    fn take(
        &mut self,
        ancestors: &[Frame],
        visitor: &mut Visitor,
        access: &mut Access,
    ) -> Option<Visit>;

    /// Whether this is a child of `fork`. There the threads are gone, and one of them may have held
    /// the lock, so the pool may only be joined and dropped.
    fn is_orphaned(&self) -> bool;

    fn join(&mut self);
}

impl Walk {
    /// Enters the directory that is the next candidate, or at first the one that the search starts
    /// from.
    pub(super) fn enter(&mut self, query: &Shared<Query>, access: &mut Access) -> Result<()> {
        let level = self.frames.len();
        let Visitor { cursor, batch, .. } = &mut self.visitor;
        let parent_len = cursor.path.len();
        let mut group_len = 0;
        if let Some(parent) = self.frames.last() {
            let group = batch.group(parent.next);
            group_len = group.len();
            cursor.directory = parent.directory;
            cursor.enter(group, batch)?;
        } else {
            cursor.directory = Directory::default();
            cursor.entered.assign(&[ROOT])?;
        }
        let is_wanted = self.stopped_by.is_none() && !self.skips.covers(&self.visitor.cursor.path);
        if is_wanted && !self.try_visit(parent_len, query, access) {
            return Ok(());
        }
        self.has_started = true;
        if let Some(parent) = level.checked_sub(1).and_then(|index| self.frames.get_mut(index)) {
            parent.next += group_len;
        }
        Ok(())
    }

    /// Pushes a frame for the cursor's directory, and returns true.
    ///
    /// What the workers hold, or the file system for its own convenience, must not change the answer.
    /// So if memory or descriptors run out and some can be freed, this undoes its work and returns
    /// false, and the walk comes to the same directory again.
    #[inline(always)]
    fn try_visit(&mut self, parent_len: usize, query: &Shared<Query>, access: &mut Access) -> bool {
        let level = self.frames.len();
        let budget = *access.budget;
        access.lacked_descriptors = false;
        let pushed = self.push_frame(parent_len, query, access);
        let fatal = pushed.unwrap_or_else(Some);
        let tries_again = if access.lacked_descriptors {
            self.dismiss_workers() || access.files.release_descriptor()
        } else {
            fatal == Some(Fatal::NoMemory) && self.dismiss_workers()
        };
        if (tries_again || pushed.is_err()) && self.frames.len() > level {
            self.leave(access);
        }
        if tries_again {
            *access.budget = budget;
            self.filters.failures.clear();
        } else {
            self.stopped_by = fatal;
        }
        !tries_again
    }

    /// Adds a frame and its candidates. After the inner error, the frame has the candidates that were
    /// certain by then. After the outer one, it must not be used.
    fn push_frame(
        &mut self,
        parent_len: usize,
        query: &Shared<Query>,
        access: &mut Access,
    ) -> Result<Option<Fatal>> {
        let level = self.frames.len();
        let start = self.visitor.batch.mark();
        let memory_before = access.budget.left(Limit::Memory);
        self.frames.push(Frame { start, next: start.candidates, ..Frame::default() })?;

        let failure = self.arrive(level, query, access)?;
        let is_wanted = !query.has_filters
            || self
                .filters
                .enter(&arrival(&self.visitor.cursor, parent_len, &query.set), access)?;
        let may_be_read_ahead = is_wanted && level > 0 && self.threads != Threads::ONE;
        let read_ahead =
            if may_be_read_ahead { self.take_from_workers(query, access) } else { None };
        let reading = if is_wanted { Reading::Start } else { Reading::Skip };
        let visit = read_ahead.unwrap_or_else(|| self.visitor.visit(query, access, reading));
        let Cursor { path, directory, .. } = &self.visitor.cursor;
        if query.has_filters {
            self.filters.load(path, visit.markers.unwrap_or(Markers::POSSIBLE), access)?;
        }

        let frame = self.frames.last_mut().ok_or(Fatal::Bug)?;
        frame.directory = *directory;
        frame.path_len = path.len();
        frame.failure = failure.or(visit.failure);
        frame.paused_part = visit.is_paused.then_some(start);
        frame.filter_bytes =
            memory_before.saturating_sub(access.budget.left(Limit::Memory)) as usize;
        if query.is_selective() {
            self.select(start.candidates, query, access)?;
        }
        Ok(visit.fatal.or(self.charge_growth(access).err()))
    }

    /// Moves the cursor on to the directory that has to be visited. Returns a failure to report.
    #[inline(always)]
    fn arrive(
        &mut self,
        level: usize,
        query: &Query,
        access: &mut Access,
    ) -> Result<Option<Errno>> {
        let cursor = &mut self.visitor.cursor;
        if !query.set.follows_links {
            cursor.pass_through(query, access.budget)?;
            return Ok(None);
        }
        let path_len = cursor.path.len();
        let failure = self.ancestors.enter(level, cursor, &query.set, access)?;
        cursor.pass_through(query, access.budget)?;
        if cursor.path.len() == path_len {
            return Ok(failure);
        }
        Ok(failure.or(self.ancestors.enter(level, cursor, &query.set, access)?))
    }

    /// See [`ReadAhead::take`]. The pool is started here, when it is first needed.
    #[cfg_attr(not(known_libc), expect(unused_variables))]
    fn take_from_workers(&mut self, query: &Shared<Query>, access: &mut Access) -> Option<Visit> {
        #[cfg(known_libc)]
        if let (None, count @ 2..) = (&self.pool, crate::sys::threads::count(&mut self.threads)) {
            self.pool = super::pool::Pool::start(query, count, access).map(|pool| pool as _);
        }
        let may_have_forked = core::mem::take(&mut self.may_have_forked);
        if self.pool.as_ref().is_none_or(|pool| may_have_forked && pool.is_orphaned()) {
            self.dismiss_workers();
        }
        let (_, ancestors) = self.frames.split_last()?;
        self.pool.as_mut()?.take(ancestors, &mut self.visitor, access)
    }

    /// Charges the budget for what the frames and the batch have grown by. They never shrink.
    fn charge_growth(&mut self, access: &mut Access) -> Result<()> {
        let footprint = self.visitor.batch.footprint() + self.frames.footprint();
        let growth = footprint - self.charged_bytes;
        self.charged_bytes = footprint;
        access.budget.spend(Limit::Memory, growth)
    }

    /// Reads the next part of a listing that has paused, once the matches of the last part have been
    /// taken. Subdirectories wait for the end of the listing, since only one directory may be open.
    pub(super) fn resume(&mut self, query: &Query, access: &mut Access) {
        let Some(frame) = self.frames.last_mut() else { return };
        let Some(part) = frame.paused_part.take() else { return };
        let batch = &mut self.visitor.batch;
        for _taken in part.candidates..frame.next {
            batch.candidates.remove(part.candidates);
        }
        if batch.candidates.last().is_none_or(|last| (last.name.start as usize) < part.names) {
            batch.names.truncate(part.names);
        }
        frame.next = frame.start.candidates;
        if self.stopped_by.is_some() {
            return;
        }
        let part = batch.mark();
        let visit = self.visitor.visit(query, access, Reading::Resume);
        frame.failure = visit.failure;
        if visit.is_paused {
            frame.paused_part = Some(part);
            frame.next = part.candidates;
        }
        let selected = self.select(part.candidates, query, access);
        if selected.is_err() {
            self.visitor.batch.truncate(part);
        }
        self.stopped_by = visit.fatal.or(selected.and_then(|()| self.charge_growth(access)).err());
    }

    /// Leaves the innermost directory.
    pub(super) fn leave(&mut self, access: &mut Access) {
        let Some(frame) = self.frames.pop() else { return };
        self.visitor.batch.truncate(frame.start);
        if let Some(parent) = self.frames.last() {
            self.visitor.cursor.path.truncate(parent.path_len);
            access.files.return_to(parent.path_len);
        } else {
            self.visitor.cursor.path.clear();
            access.files.close_directories();
        }
        access.budget.refund_memory(frame.filter_bytes);
        self.filters.leave(self.frames.len());
        self.ancestors.leave(self.frames.len());
    }
}

/// Tells the filters how the walk has come to the cursor, from a directory whose path has
/// `parent_len` bytes.
fn arrival<'a>(cursor: &'a Cursor, parent_len: usize, set: &Set) -> Arrival<'a> {
    let only_continues_prefix = |parent: &Node| {
        let families = [Family::Literals, Family::Listed, Family::Recursions];
        let mut children = families.into_iter().flat_map(|family| set.children(parent, family));
        !parent.recurses() && children.all(|(_, node)| node.in_prefix)
    };
    Arrival {
        path: &cursor.path,
        name: after(&cursor.path, parent_len).strip_suffix(b"/"),
        is_link: cursor.directory.is_link,
        in_prefix: set.nodes(&cursor.entered).any(|node| node.in_prefix),
        is_only_passing: set.nodes(&cursor.entered).all(only_continues_prefix),
    }
}
