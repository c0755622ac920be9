//! The jobs of the thread pool. Each is the visit of one directory.
//!
//! The walk is depth-first, so the jobs form a stack, whose top is the next one that it will need.

use crate::config::Budget;
use crate::error::{Limit, Result};
use crate::fs::path::PATH_MAX;
use crate::mem::{List, before, boxed};
use crate::walk::Query;
use crate::walk::batch::{Batch, Role};
use crate::walk::cursor::{Cursor, Directory};
use crate::walk::visit::{Visit, Visitor};
use alloc::boxed::Box;

/// Of the subdirectories of one directory, this many are posted at a time.
const MAX_POSTED: usize = 256;
/// No job is posted while the others hold this much memory, and none starts at twice as much.
const MAX_HELD_BYTES: usize = 3 << 20;

#[derive(Default)]
pub(super) struct Job {
    /// How many frames the walk will have above the directory.
    pub level: usize,
    /// A number that no other job has.
    pub serial: u64,
    pub cursor: Cursor,
    pub state: State,
}

#[derive(Default)]
pub(super) enum State {
    #[default]
    Waiting,
    Running,
    Failed,
    Done {
        visit: Visit,
        batch: Batch,
        spent: Budget,
    },
}

pub(super) type Jobs = List<Box<Job>>;

impl Job {
    fn footprint(&self) -> usize {
        let found = if let State::Done { batch, .. } = &self.state { batch.footprint() } else { 0 };
        size_of::<Self>() + self.cursor.path.footprint() + self.cursor.entered.footprint() + found
    }
}

#[derive(Default)]
pub(super) struct Stack {
    jobs: Jobs,
    last_serial: u64,
    held_bytes: usize,
}

impl Stack {
    pub fn len(&self) -> usize {
        self.jobs.len()
    }

    pub fn top(&self) -> Option<&Job> {
        self.jobs.last().map(|job| &**job)
    }

    /// Whether more jobs may be posted.
    pub fn has_room(&self) -> bool {
        self.held_bytes < MAX_HELD_BYTES
    }

    /// Inserts jobs at `index`, with the first of them highest. Without memory, only speed is lost.
    pub fn post(&mut self, index: usize, mut jobs: Jobs) {
        jobs.reverse();
        while let Some(mut job) = jobs.pop() {
            self.last_serial += 1;
            job.serial = self.last_serial;
            let footprint = job.footprint();
            if self.jobs.insert(index, job).is_err() {
                return;
            }
            self.held_bytes += footprint;
        }
    }

    pub fn pop_if(&mut self, predicate: impl FnOnce(&Job) -> bool) -> Option<Box<Job>> {
        let job = self.jobs.pop_if(|job| predicate(job))?;
        self.held_bytes -= job.footprint();
        Some(job)
    }

    /// Stores the result of a job and posts its `children`, unless the walk has passed it by.
    pub fn finish(&mut self, serial: u64, state: State, children: Jobs) {
        let mut jobs = self.jobs.iter_mut().enumerate();
        let Some((index, job)) = jobs.rfind(|(_, job)| job.serial == serial) else { return };
        self.held_bytes -= job.footprint();
        job.state = state;
        self.held_bytes += job.footprint();
        self.post(index, children);
    }

    /// The next job to start, if one is waiting among the top `window`.
    pub fn startable(&mut self, window: usize) -> Option<&mut Box<Job>> {
        if self.held_bytes >= 2 * MAX_HELD_BYTES {
            return None;
        }
        self.jobs.iter_mut().rev().take(window).find(|job| matches!(job.state, State::Waiting))
    }
}

/// A directory that has been visited, and whose candidates are at the top of some visitor's batch.
pub(super) struct Parent {
    /// How many frames the walk has above the directory.
    pub level: usize,
    pub directory: Directory,
    /// How much of the visitor's path is the directory's.
    pub path_len: usize,
}

impl Parent {
    /// Jobs for the subdirectories among the candidates from the index `next` on.
    pub fn subdirectories(
        &self,
        mut next: usize,
        visitor: &Visitor,
        query: &Query,
    ) -> Result<Jobs> {
        let mut jobs = Jobs::new();
        // Only the walk, with its open directories, gets past PATH_MAX in linear time.
        if self.path_len >= PATH_MAX {
            return Ok(jobs);
        }
        while let Some(candidate) =
            visitor.batch.candidates.get(next).filter(|_| jobs.len() < MAX_POSTED)
        {
            if !matches!(candidate.role, Role::Enter(_)) {
                next += 1;
                continue;
            }
            let group = visitor.batch.group(next);
            next += group.len();
            let mut job = boxed(Job { level: self.level + 1, ..Job::default() })?;
            job.cursor.path.extend(before(&visitor.cursor.path, self.path_len))?;
            job.cursor.directory = self.directory;
            job.cursor.enter(group, &visitor.batch)?;
            // The walk is charged for this work when it gets there, so here it only has to be small.
            let budget = &mut Budget::default();
            budget.set(Limit::Work, PATH_MAX as u64);
            job.cursor.pass_through(query, budget)?;
            jobs.push(job)?;
        }
        Ok(jobs)
    }
}
