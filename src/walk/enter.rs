//! Going into a directory and out of it.

use super::batch::{Batch, Candidate, Role};
use super::cursor::Cursor;
use super::visit::{Reading, Visit, Visitor};
use super::{Frame, Query, Walk};
use crate::config::Threads;
use crate::error::{Fatal, Limit, Result};
use crate::filter::{Arrival, Entry, Markers};
use crate::fs::Access;
use crate::fs::path::join;
use crate::mem::{Shared, ThreadSafe, after};
use crate::set::{Family, Node, ROOT, Set};

/// Workers that visit the directories which the walk is about to enter.
pub(super) trait ReadAhead: ThreadSafe {
    /// The visit of the cursor's directory, whose candidates go into the batch. `None` leaves it to
    /// the caller.
    fn take(&mut self, from: &Frame, visitor: &mut Visitor, access: &mut Access) -> Option<Visit>;

    /// In a child of `fork` the threads are gone, and one of them may have held the lock. All that
    /// may be done there is to join and to drop it.
    fn is_orphaned(&self) -> bool;

    fn join(&mut self);
}

impl Walk {
    /// Enters the directory that is the next candidate, or else the one that the search starts from.
    pub(super) fn enter(&mut self, query: &Shared<Query>, access: &mut Access) -> Result<()> {
        let (level, Visitor { cursor, batch, .. }) = (self.frames.len(), &mut self.visitor);
        let group = self.frames.last().map_or(&[][..], |parent| batch.group(parent.next));
        let (count, parent_len) = (group.len(), cursor.path.len());
        cursor.directory = self.frames.last().map(|parent| parent.directory).unwrap_or_default();
        match level {
            0 => cursor.entered.assign(&[ROOT])?,
            _ => cursor.enter(group, batch, &query.set)?,
        }
        if self.stopped.is_none() && !self.is_skipped(&self.visitor.cursor.path) {
            let budget = *access.budget;
            access.starved = false;
            let entered = self.push_frame(parent_len, query, access);
            let fatal = entered.unwrap_or_else(Some);
            // What the workers hold, or the file system for its own convenience, must not change
            // the answer.
            let tries_again = (access.starved || fatal == Some(Fatal::NoMemory))
                && (self.dismiss_workers() || access.starved && access.files.shed());
            if (tries_again || entered.is_err()) && self.frames.len() > level {
                self.leave(access);
            }
            if tries_again {
                *access.budget = budget;
                self.filters.failures.clear();
                return Ok(());
            }
            self.stopped = fatal;
        }
        self.started = true;
        if let Some(parent) = self.frames.get_mut(level.wrapping_sub(1)) {
            parent.next += count;
        }
        Ok(())
    }

    /// The inner error leaves the frame with the candidates that were certain by then.
    fn push_frame(
        &mut self,
        parent_len: usize,
        query: &Shared<Query>,
        access: &mut Access,
    ) -> Result<Option<Fatal>> {
        let Self { frames, visitor, ancestors, filters, .. } = self;
        let (level, memory) = (frames.len(), access.budget.left(Limit::Memory));
        let (first_name, first) = (visitor.batch.names.len(), visitor.batch.candidates.len());
        frames.push(Frame { level, first_name, first, next: first, ..Frame::default() })?;

        let (cursor, set) = (&mut visitor.cursor, &query.set);
        let (mut failure, len) = (None, cursor.path.len());
        if set.follows_links {
            failure = ancestors.enter(level, cursor, set, access)?;
        }
        cursor.pass_through(query, access.budget)?;
        if set.follows_links && cursor.path.len() != len {
            failure = failure.or(ancestors.enter(level, cursor, set, access)?);
        }
        let is_filtered = query.options.filtered;
        let is_wanted = !is_filtered || filters.enter(&arrival(cursor, parent_len, set), access)?;
        let may_be_taken = is_wanted && level > 0 && self.threads != Threads::ONE;
        let taken = may_be_taken.then(|| self.take_from_workers(query, access)).flatten();
        let reading = if is_wanted { Reading::Start } else { Reading::Skip };
        let visit = taken.unwrap_or_else(|| self.visitor.visit(query, access, reading));
        let Cursor { path, directory, .. } = &self.visitor.cursor;
        if is_filtered {
            self.filters.load(path, visit.markers.unwrap_or(Markers::POSSIBLE), access)?;
        }
        let frame = self.frames.last_mut().ok_or(Fatal::Bug)?;
        (frame.directory, frame.path_len) = (*directory, path.len());
        frame.failure = failure.or(visit.failure);
        frame.part = visit.paused.then_some((first_name, first));
        frame.held = memory.saturating_sub(access.budget.left(Limit::Memory)) as usize;
        if query.screens() {
            self.screen(first, query, access)?;
        }
        Ok(visit.fatal.or(self.charge(access).err()))
    }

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
        self.pool.as_mut()?.take(self.frames.iter().nth_back(1)?, &mut self.visitor, access)
    }

    /// Charges for what the stacks have grown by. They never shrink.
    fn charge(&mut self, access: &mut Access) -> Result<()> {
        let footprint = self.visitor.batch.footprint() + self.frames.footprint();
        let growth = footprint - core::mem::replace(&mut self.charged, footprint);
        access.budget.spend(Limit::Memory, growth)
    }

    /// Drops the candidates from `first` on that are pruned or filtered, or that `***` has been in.
    fn screen(&mut self, first: usize, query: &Query, access: &mut Access) -> Result<()> {
        let Self { visitor, filters, ancestors, frames, .. } = self;
        let mut kept = first;
        for index in first as u32..visitor.batch.candidates.next_index() {
            let Visitor { batch, cursor, .. } = visitor;
            let candidate @ Candidate { role, node, file_type, .. } =
                *batch.candidates.at(index)?;
            // What cannot be looked up is of no interest if it would be left out as a directory.
            let in_prefix = role != Role::Failure && query.set.node(node)?.in_prefix;
            let is_entered = matches!(role, Role::Enter | Role::Failure);
            let entry = Entry { name: batch.name(&candidate), file_type, is_entered, in_prefix };
            let is_pruned =
                is_entered && query.options.prunes && batch.has_match(first..kept, &candidate);
            let path = || join(&[&cursor.path, entry.name, b"/"]);
            if is_pruned
                || filters.rejects(&entry, access.budget)?
                || in_prefix
                    && !is_entered
                    && !filters.would_enter(frames.len(), &path()?, access)?
            {
                continue;
            }
            if let Some(candidate) = ancestors.screen(candidate, visitor, &query.set, access)? {
                *visitor.batch.candidates.at_mut(kept as u32)? = candidate;
                kept += 1;
            }
        }
        visitor.batch.candidates.truncate(kept);
        Ok(())
    }

    /// Reads the next part of a listing whose matches have been taken. Its subdirectories wait, since
    /// only one directory may be open.
    pub(super) fn resume(&mut self, query: &Query, access: &mut Access) {
        let Some(frame) = self.frames.last_mut() else { return };
        let Some((first_name, first)) = frame.part.take() else { return };
        let Batch { names, candidates } = &mut self.visitor.batch;
        for _ in first..core::mem::replace(&mut frame.next, frame.first) {
            candidates.remove(first);
        }
        if candidates.last().is_none_or(|last| (last.name.start as usize) < first_name) {
            names.truncate(first_name);
        }
        if self.stopped.is_some() {
            return;
        }
        let (first_name, first) = (names.len(), candidates.len());
        let visit = self.visitor.visit(query, access, Reading::Resume);
        frame.failure = visit.failure;
        if visit.paused {
            (frame.part, frame.next) = (Some((first_name, first)), first);
        }
        let screened = self.screen(first, query, access);
        if screened.is_err() {
            self.visitor.batch.candidates.truncate(first);
        }
        self.stopped = visit.fatal.or(screened.and_then(|()| self.charge(access)).err());
    }

    /// Leaves the innermost directory.
    pub(super) fn leave(&mut self, access: &mut Access) {
        let Some(frame) = self.frames.pop() else { return };
        let parent_len = self.frames.last().map(|parent| parent.path_len);
        self.visitor.batch.names.truncate(frame.first_name);
        self.visitor.batch.candidates.truncate(frame.first);
        self.visitor.cursor.path.truncate(parent_len.unwrap_or(0));
        access.files.leave(parent_len);
        access.budget.refund_memory(frame.held);
        self.filters.leave(self.frames.len());
        self.ancestors.leave(self.frames.len());
    }
}

/// How the walk has come to the cursor, from a directory whose path has `parent_len` bytes.
fn arrival<'a>(cursor: &'a Cursor, parent_len: usize, set: &Set) -> Arrival<'a> {
    let leads_on = |parent: &Node| {
        parent.has_only(Family::Literals)
            && set.children(parent, Family::Literals).all(|(_, node)| node.in_prefix)
    };
    Arrival {
        path: &cursor.path,
        name: after(&cursor.path, parent_len).strip_suffix(b"/"),
        is_link: cursor.directory.is_link,
        in_prefix: set.nodes(&cursor.entered).any(|node| node.in_prefix),
        only_passing: set.nodes(&cursor.entered).all(leads_on),
    }
}
