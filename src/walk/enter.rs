//! Going into a directory and out of it.

use super::directory::Directory;
use super::parallel::Crew;
use super::plan::Plan;
use super::visit::{Site, Visit};
use super::{Frame, Walk};
use crate::config::Flags;
use crate::error::{Errno, Fatal, Limit, Result};
use crate::fs::Access;
use crate::set::{Family, Node, ROOT};
use core::ops::Range;

impl Walk {
    /// Enters the directory that is the next hit, or else the one that the search starts from.
    pub(super) fn enter(&mut self, plan: &Plan, access: &mut Access<'_>) {
        let level = self.frames.len();
        while self.stopped.is_none() {
            let budget = Some(&*access.budget).filter(|budget| budget.is_limited()).copied();
            access.starved = false;
            let entered = self.push_frame(plan, access);
            let fatal =
                entered.err().or(self.frames.get(level).and_then(|frame| frame.visit.fatal));
            // What the workers hold, or the file system for its own convenience, must not change
            // the answer.
            let tries_again = (access.starved || fatal == Some(Fatal::NoMemory))
                && (self.dismiss_workers()
                    || access.starved && plan.options.merges() && access.files.shed());
            if tries_again || entered.is_err() {
                self.unwind(level, access);
            }
            if !tries_again {
                self.stopped = fatal;
                break;
            }
            *access.budget = budget.unwrap_or_default();
            self.filters.forget_failures();
        }
        let parent = self.frames.get_mut(level.wrapping_sub(1));
        parent.into_iter().for_each(|parent| parent.visit.batch.advance());
    }

    fn push_frame(&mut self, plan: &Plan, access: &mut Access<'_>) -> Result<()> {
        let (level, parent_len, set) = (self.frames.len(), self.path.len(), &plan.set);
        let (mut directory, mut job) = (Directory::START, None);
        if let Some(parent) = self.frames.last() {
            let hit = parent.visit.batch.peek().ok_or(Fatal::Bug)?;
            directory = parent.directory.enter(&hit, plan, &mut self.path, &mut self.nodes)?;
            job = Some((parent.ticket, parent.visit.batch.len));
        } else {
            self.nodes.assign(&[ROOT])?;
        }
        let (path_len, count) = (self.path.len(), self.nodes.len());
        self.frames.push_with(|| Frame {
            path_len,
            directory,
            visit: Visit::default(),
            ticket: 0,
            is_draining: false,
        })?;

        let follows_links = self.ancestors.room().is_some() && set.follows_links;
        let mut failure =
            if follows_links { self.shun_cycles(&mut directory, plan, access)? } else { None };
        job = job.filter(|&(ticket, _)| ticket != 0 && self.nodes.len() == count);
        directory.pass_through(plan, &mut self.path, &mut self.nodes, access.budget)?;
        if follows_links && self.path.len() != path_len {
            failure = failure.or(self.shun_cycles(&mut directory, plan, access)?);
        }
        let is_wanted =
            !plan.is_filtered() || self.enter_filters(parent_len..path_len, plan, access)?;

        let Self { frames, path, nodes, crew, .. } = self;
        let frame = frames.last_mut().ok_or(Fatal::Bug)?;
        (frame.path_len, frame.directory) = (path.len(), directory);
        if is_wanted && !nodes.is_empty() {
            let taken = crew
                .get_mut()
                .zip(job)
                .and_then(|(crew, job)| crew.take(level, job, &mut frame.visit, access));
            frame.ticket = taken.unwrap_or(0);
            if taken.is_none() {
                let mut site = Site { plan, access, path, directory, visit: &mut frame.visit };
                self.visitor.visit(&mut site, nodes);
                frame.directory = site.directory;
            }
            if set.flags.has(Flags::GITIGNORE) {
                self.filters.load(path, frame.visit.markers, access)?;
            }
        }
        frame.visit.failure = failure.or(frame.visit.failure);
        let held = access.budget.spend(Limit::Memory, frame.visit.batch.size + size_of::<Frame>());
        frame.visit.fatal = frame.visit.fatal.or(held.err());

        let is_new =
            frame.ticket == 0 && frame.visit.batch.directories > 0 && frame.visit.fatal.is_none();
        if is_new && crew.get().is_some_and(Crew::may_work) {
            self.post_subdirectories(plan, access);
        }
        Ok(())
    }

    /// Keeps `***` out of the directory being entered, if it has been there.
    #[cold]
    fn shun_cycles(
        &mut self,
        directory: &mut Directory,
        plan: &Plan,
        access: &mut Access<'_>,
    ) -> Result<Option<Errno>> {
        let ancestors = self.ancestors.room().ok_or(Fatal::Bug)?.get_or_insert_default();
        ancestors.enter(self.frames.len() - 1, directory, &self.path, &mut self.nodes, plan, access)
    }

    /// Whether the filters let the walk into the directory whose `name` is that part of its path.
    #[inline(never)] // Most searches have none.
    fn enter_filters(
        &mut self,
        name: Range<usize>,
        plan: &Plan,
        access: &mut Access<'_>,
    ) -> Result<bool> {
        let passes = |parent: &Node| {
            parent.has_only(Family::Literals)
                && plan.set.children(parent, Family::Literals).all(|(_, node)| node.leaf.is_none())
        };
        let (name, only_passing) =
            (self.path.get(name).ok_or(Fatal::Bug)?, plan.set.nodes(&self.nodes).all(passes));
        self.filters.enter(&self.path, name, only_passing, &plan.locale.charset(), access)
    }

    /// Offers the workers those of the innermost directory.
    #[inline(never)] // As `enter_filters`.
    fn post_subdirectories(&mut self, plan: &Plan, access: &mut Access<'_>) {
        let level = self.frames.len().saturating_sub(1);
        let Some((crew, frame)) = self.crew.get_mut().zip(self.frames.last_mut()) else { return };
        let mut budget = *access.budget;
        let mut is_wanted = |name: &[u8]| {
            !plan.is_filtered()
                || self.filters.rejects(name, true, &plan.locale.charset(), &mut budget)
                    == Ok(false)
        };
        let parent = (&self.path[..], frame.directory);
        frame.ticket = crew.post(level, parent, &frame.visit.batch, &mut is_wanted, plan, access);
    }

    /// The innermost batch has been taken: reads the next part of the directory, or leaves it.
    pub(super) fn go_on(&mut self, plan: &Plan, access: &mut Access<'_>) {
        let level = self.frames.len().saturating_sub(1);
        let Some(frame) = self.frames.last_mut() else { return };
        access.budget.refund(frame.visit.batch.size);
        if self.waiting.room().is_some()
            && self.stopped.is_none()
            && (frame.visit.paused || frame.is_draining)
        {
            return self.take_next_part(plan, access);
        }
        access.budget.refund(size_of::<Frame>());
        self.unwind(level, access);
    }

    #[cold]
    fn take_next_part(&mut self, plan: &Plan, access: &mut Access<'_>) {
        let Some(frame) = self.frames.last_mut() else { return };
        if frame.visit.paused {
            frame.visit = Visit::default();
            let (path, directory) = (&mut self.path, frame.directory);
            self.visitor.resume(&mut Site {
                plan,
                access,
                path,
                directory,
                visit: &mut frame.visit,
            });
            self.stopped = frame
                .visit
                .fatal
                .or(access.budget.spend(Limit::Memory, frame.visit.batch.size).err());
            // The last part's subdirectories wait too, since entering one would reuse the list.
            frame.is_draining = !frame.visit.paused;
        } else {
            frame.is_draining = false;
            frame.visit.batch = self.waiting.room().and_then(Option::take).unwrap_or_default();
            self.stopped = access.budget.spend(Limit::Memory, frame.visit.batch.size).err();
        }
    }

    /// Goes back to where there were `level` frames.
    fn unwind(&mut self, level: usize, access: &mut Access<'_>) {
        self.frames.truncate(level);
        self.path.truncate(self.frames.last().map_or(0, |frame| frame.path_len));
        access.files.leave(self.frames.last().map(|frame| frame.path_len));
        self.filters.leave(level, access.budget);
        self.ancestors.get_mut().into_iter().for_each(|ancestors| ancestors.leave(level));
    }
}
