//! Going into a directory and out of it.

use super::batch::{Batch, Role};
use super::directory::Directory;
use super::visit::{Site, Visit};
use super::{Frame, Query, Walk};
use crate::config::Threads;
use crate::error::{Fatal, Limit, Result};
use crate::filter::{self, Arrival, Markers};
use crate::fs::Access;
use crate::fs::path::join;
use crate::mem::{Shared, after};
use crate::set::{Family, Node, ROOT};

/// A directory that has been posted: its level, its parent's ticket, and its turn there.
pub(super) type Job = (usize, u64, usize);

/// Workers that visit the directories which the walk is about to enter.
pub(super) trait ReadAhead: Send + Sync {
    /// Offers the subdirectories of the innermost frame, which is at `level`. Returns the ticket to
    /// take them by, or zero.
    fn post(
        &mut self,
        level: usize,
        frame: (&[u8], Directory, usize),
        batch: &Batch,
        access: &mut Access<'_>,
    ) -> u64;

    /// Adds a job's candidates to `batch`, and returns its visit and its own ticket. `None` leaves
    /// it to the caller.
    fn take(
        &mut self,
        job: Job,
        batch: &mut Batch,
        access: &mut Access<'_>,
    ) -> Option<(Visit, u64)>;

    fn join(&mut self);
}

impl Walk {
    /// Enters the directory that is the next candidate, or else the one that the search starts from.
    pub(super) fn enter(&mut self, query: &Shared<Query>, access: &mut Access<'_>) -> Result<()> {
        let (level, budget) = (self.frames.len(), *access.budget);
        let (mut directory, mut job, mut count) = (Directory::START, None, 0);
        match self.frames.last() {
            Some(parent) => {
                let group = self.batch.group(parent.next);
                directory =
                    parent.directory.enter(group, &self.batch, &query.set, &mut self.cursor)?;
                (job, count) = (
                    (parent.ticket != 0).then_some((level, parent.ticket, parent.turn)),
                    group.len(),
                );
            }
            None => self.cursor.entered.assign(&[ROOT])?,
        }
        if self.stopped.is_none() && !self.is_skipped(&self.cursor.path) {
            access.starved = false;
            let entered = self.push_frame(directory, job, query, access);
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
            (parent.next, parent.turn) = (parent.next + count, parent.turn + 1);
        }
        Ok(())
    }

    /// The inner error leaves the frame with the candidates that were certain by then.
    fn push_frame(
        &mut self,
        mut directory: Directory,
        mut job: Option<Job>,
        query: &Shared<Query>,
        access: &mut Access<'_>,
    ) -> Result<Option<Fatal>> {
        let (level, set, memory) =
            (self.frames.len(), &query.set, access.budget.left(Limit::Memory));
        let (path_len, first_name, first) =
            (self.cursor.path.len(), self.batch.names.len(), self.batch.candidates.len());
        let parent_len = self.frames.last().map_or(0, |parent| parent.path_len);
        self.frames.push(Frame {
            directory,
            path_len,
            first_name,
            first,
            next: first,
            failure: None,
            part: None,
            ticket: 0,
            turn: 0,
            held: 0,
        })?;

        let (mut failure, count) = (None, self.cursor.entered.len());
        if set.follows_links {
            failure = self.ancestors.enter(level, &mut directory, &mut self.cursor, set, access)?;
            job = job.filter(|_| self.cursor.entered.len() == count);
        }
        directory.pass_through(query, &mut self.cursor, access.budget)?;
        if set.follows_links && self.cursor.path.len() != path_len {
            failure = failure.or(self.ancestors.enter(
                level,
                &mut directory,
                &mut self.cursor,
                set,
                access,
            )?);
        }
        let may_list = self.filters.all.is_empty()
            || self.enter_filters(parent_len, directory, query, access)?;

        let Self { pool, cursor, batch, visitor, .. } = self;
        let taken = pool
            .as_mut()
            .zip(job)
            .filter(|_| may_list)
            .and_then(|(pool, job)| pool.take(job, batch, access));
        let (visit, ticket) = taken.unwrap_or_else(|| {
            (
                visitor.visit(
                    &mut Site { query, access, cursor, directory: &mut directory, batch, may_list },
                    false,
                ),
                0,
            )
        });
        self.filters.load(&self.cursor.path, visit.markers.unwrap_or(Markers::POSSIBLE), access)?;
        let frame = self.frames.last_mut().ok_or(Fatal::Bug)?;
        (frame.directory, frame.path_len, frame.ticket) =
            (directory, self.cursor.path.len(), ticket);
        (frame.failure, frame.part) =
            (failure.or(visit.failure), visit.paused.then_some((first_name, first)));
        frame.held = memory.saturating_sub(access.budget.left(Limit::Memory)) as usize;
        self.screen(first, query, access)?;
        let fatal = visit.fatal.or(self.charge(access).err());
        if ticket == 0 && fatal.is_none() && self.threads.may_be_several() {
            self.post_subdirectories(query, access);
        }
        Ok(fatal)
    }

    /// Charges for what the stacks have grown by. They never shrink.
    fn charge(&mut self, access: &mut Access<'_>) -> Result<()> {
        let footprint = self.batch.footprint() + self.frames.footprint();
        access
            .budget
            .spend(Limit::Memory, footprint - core::mem::replace(&mut self.charged, footprint))
    }

    /// Whether the filters have a use for the entries of the directory being entered.
    fn enter_filters(
        &mut self,
        parent_len: usize,
        directory: Directory,
        query: &Shared<Query>,
        access: &mut Access<'_>,
    ) -> Result<bool> {
        let (set, path) = (&query.set, &self.cursor.path[..]);
        let leads_on = |parent: &Node| {
            parent.has_only(Family::Literals)
                && set.children(parent, Family::Literals).all(|(_, node)| node.in_prefix)
        };
        let arrival = Arrival {
            path,
            name: after(path, parent_len).strip_suffix(b"/"),
            is_link: directory.is_link,
            in_prefix: set.nodes(&self.cursor.entered).any(|node| node.in_prefix),
            only_passing: set.nodes(&self.cursor.entered).all(leads_on),
        };
        self.filters.enter(&arrival, access)
    }

    /// Drops the candidates from `first` on that are pruned or filtered, or that `***` has been in.
    fn screen(
        &mut self,
        first: usize,
        query: &Shared<Query>,
        access: &mut Access<'_>,
    ) -> Result<()> {
        if self.filters.all.is_empty() && !query.set.follows_links && !query.options.prunes {
            return Ok(());
        }
        let directory = self.frames.last().ok_or(Fatal::Bug)?.directory;
        let mut kept = first;
        for index in first..self.batch.candidates.len() {
            let candidate = *self.batch.candidates.get(index).ok_or(Fatal::Bug)?;
            // What cannot be looked up is of no interest if it would be left out as a directory.
            let in_prefix =
                candidate.role != Role::Failure && query.set.node(candidate.node)?.in_prefix;
            let is_entered = matches!(candidate.role, Role::Enter | Role::Failure);
            let is_pruned =
                is_entered && query.options.prunes && self.batch.has_match(first..kept, &candidate);
            let entry = filter::Entry {
                name: self.batch.name(&candidate),
                file_type: candidate.file_type,
                is_entered,
                in_prefix,
            };
            if is_pruned
                || self.filters.rejects(&entry, access.budget)?
                || in_prefix
                    && !is_entered
                    && !self.filters.would_enter(
                        self.frames.len(),
                        &join(&[&self.cursor.path, entry.name, b"/"])?,
                        access,
                    )?
            {
                continue;
            }
            if let Some(candidate) = self.ancestors.screen(
                candidate,
                entry.name,
                directory,
                &mut self.cursor,
                &query.set,
                access,
            )? {
                *self.batch.candidates.get_mut(kept).ok_or(Fatal::Bug)? = candidate;
                kept += 1;
            }
        }
        self.batch.candidates.truncate(kept);
        Ok(())
    }

    #[cfg_attr(not(known_libc), expect(unused_variables))]
    fn post_subdirectories(&mut self, query: &Shared<Query>, access: &mut Access<'_>) {
        let level = self.frames.len().saturating_sub(1);
        let Some(frame) = self.frames.last_mut() else { return };
        if !after(&self.batch.candidates, frame.first)
            .iter()
            .any(|candidate| candidate.role == Role::Enter)
        {
            return;
        }
        #[cfg(known_libc)]
        if self.pool.is_none() && self.threads.count() > 1 {
            self.pool = super::pool::Pool::start(query, self.threads.count(), access);
        }
        match &mut self.pool {
            Some(pool) => {
                frame.ticket = pool.post(
                    level,
                    (&self.cursor.path, frame.directory, frame.first),
                    &self.batch,
                    access,
                )
            }
            None => self.threads = Threads::ONE,
        }
    }

    /// Reads the next part of a listing whose matches have been taken. Its subdirectories wait, since
    /// only one directory may be open.
    pub(super) fn resume(&mut self, query: &Shared<Query>, access: &mut Access<'_>) {
        let Self { frames, cursor, batch, visitor, .. } = self;
        let Some(frame) = frames.last_mut() else { return };
        let Some((first_name, first)) = frame.part.take() else { return };
        for _ in first..frame.next {
            batch.candidates.remove(first);
        }
        let first = batch.candidates.len();
        if batch.candidates.last().is_none_or(|last| (last.name.start as usize) < first_name) {
            batch.names.truncate(first_name);
        }
        frame.next = frame.first;
        if self.stopped.is_some() {
            return;
        }
        let first_name = batch.names.len();
        let visit = visitor.visit(
            &mut Site {
                query,
                access,
                cursor,
                directory: &mut frame.directory,
                batch,
                may_list: true,
            },
            true,
        );
        frame.failure = visit.failure;
        if visit.paused {
            (frame.part, frame.next) = (Some((first_name, first)), first);
        }
        let screened = self
            .screen(first, query, access)
            .inspect_err(|_| self.batch.candidates.truncate(first));
        self.stopped = visit.fatal.or(screened.and_then(|()| self.charge(access)).err());
    }

    /// Leaves the innermost directory.
    #[inline(always)]
    pub(super) fn leave(&mut self, access: &mut Access<'_>) {
        let Some(frame) = self.frames.pop() else { return };
        let (level, parent_len) =
            (self.frames.len(), self.frames.last().map(|parent| parent.path_len));
        self.batch.names.truncate(frame.first_name);
        self.batch.candidates.truncate(frame.first);
        self.cursor.path.truncate(parent_len.unwrap_or(0));
        access.files.leave(parent_len);
        access.budget.refund(frame.held);
        self.filters.leave(level);
        self.ancestors.leave(level);
    }
}
