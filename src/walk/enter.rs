//! Going into a directory and out of it.

use super::directory::Directory;
use super::plan::Plan;
use super::visit::{Site, Visit};
use super::{Frame, Walk};
use crate::config::Flags;
use crate::error::{Limit, Result, Stop};
use crate::fs::Access;
use crate::mem::bytes::{after, before};
use crate::set::{Family, Node, ROOT};

impl Walk {
    /// Enters the directory that is the next hit, or else the one that the search starts from.
    pub(super) fn enter(&mut self, plan: &Plan, access: &mut Access<'_>) {
        let level = self.frames.len();
        while self.stopped.is_none() {
            let budget = Some(&*access.budget).filter(|budget| budget.is_limited()).copied();
            access.starved = false;
            let entered = self.push_frame(plan, access);
            let stop = entered.err().or(self.frames.get(level).and_then(|frame| frame.visit.stop));
            // What the workers hold, or the file system for its own convenience, must not change
            // the answer.
            let tries_again = (access.starved || stop == Some(Stop::NoMemory))
                && (self.dismiss_workers()
                    || access.starved && plan.options.merges() && access.files.shed());
            if tries_again || entered.is_err() {
                self.unwind(level, access);
            }
            if !tries_again {
                self.stopped = stop;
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
            let hit = parent.visit.batch.peek().ok_or(Stop::Bug)?;
            directory = parent.directory.enter(&hit, plan, &mut self.path, &mut self.nodes)?;
            job = Some((parent.ticket, parent.visit.batch.len));
        } else {
            self.nodes.assign(&[ROOT])?;
        }
        let Self { frames, path, nodes, filters, crew, .. } = self;
        let path_len = path.len();
        let frame = frames.push_with(|| Frame {
            path_len,
            directory,
            visit: Visit::default(),
            ticket: 0,
            is_draining: false,
        })?;

        let (mut failure, count) = (None, nodes.len());
        let mut guard = |directory: &mut Directory, path: &[u8], nodes: &mut _, access: &mut _| {
            let Some(ancestors) = self.ancestors.room().filter(|_| set.follows_links) else {
                return Ok(());
            };
            let failed = ancestors
                .get_or_insert_default()
                .enter(level, directory, path, nodes, plan, access)?;
            failure = failure.or(failed);
            Ok::<_, Stop>(())
        };
        guard(&mut directory, path, nodes, access)?;
        job = job.filter(|_| nodes.len() == count);
        directory = directory.pass_through(plan, path, nodes, access.budget)?;
        if path.len() != path_len {
            guard(&mut directory, path, nodes, access)?;
        }
        (frame.path_len, frame.directory) = (path.len(), directory);

        let only_passing = || {
            let passes = |parent: &Node| {
                parent.has_only(Family::Literals)
                    && set.children(parent, Family::Literals).all(|(_, node)| node.leaf.is_none())
            };
            set.nodes(nodes).all(passes)
        };
        let (name, charset) = (after(before(path, path_len), parent_len), plan.locale.charset());
        let is_wanted =
            !plan.is_filtered() || filters.enter(path, name, only_passing(), charset, access)?;
        if is_wanted && !nodes.is_empty() {
            let taken =
                crew.get_mut().zip(job).and_then(|(crew, job)| crew.take(level, job, access));
            if let Some((visit, ticket)) = taken {
                (frame.visit, frame.ticket) = (visit, ticket);
            } else {
                let mut site = Site { plan, access, path, directory, visit: &mut frame.visit };
                self.visitor.visit(&mut site, nodes);
                frame.directory = site.directory;
            }
            if set.flags.has(Flags::GITIGNORE) {
                filters.load(path, frame.visit.markers, access)?;
            }
        }
        frame.visit.failure = failure.or(frame.visit.failure);
        let held = access.budget.spend(Limit::Memory, frame.visit.batch.size + size_of::<Frame>());
        frame.visit.stop = frame.visit.stop.or(held.err());

        let is_new =
            frame.ticket == 0 && frame.visit.batch.directories > 0 && frame.visit.stop.is_none();
        if let Some(crew) = crew.get_mut().filter(|_| is_new) {
            let mut budget = *access.budget;
            let mut is_wanted = |name: &[u8]| {
                !plan.is_filtered()
                    || filters.rejects(name, true, charset, &mut budget) == Ok(false)
            };
            frame.ticket = crew.post(
                level,
                (path, frame.directory),
                &frame.visit.batch,
                &mut is_wanted,
                plan,
                access,
            );
        }
        Ok(())
    }

    /// The innermost batch has been taken: reads the next part of the directory, or leaves it.
    pub(super) fn go_on(&mut self, plan: &Plan, access: &mut Access<'_>) {
        let level = self.frames.len().saturating_sub(1);
        let Some(frame) = self.frames.last_mut() else { return };
        access.budget.refund(frame.visit.batch.size);
        let waiting = self.waiting.room().filter(|_| self.stopped.is_none());
        if waiting.is_some() && frame.visit.paused {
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
                .stop
                .or(access.budget.spend(Limit::Memory, frame.visit.batch.size).err());
            // The last part's subdirectories wait too, since entering one would reuse the list.
            frame.is_draining = !frame.visit.paused;
        } else if let Some(waiting) = waiting.filter(|_| core::mem::take(&mut frame.is_draining)) {
            frame.visit.batch = waiting.take().unwrap_or_default();
            self.stopped = access.budget.spend(Limit::Memory, frame.visit.batch.size).err();
        } else {
            access.budget.refund(size_of::<Frame>());
            self.unwind(level, access);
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
