//! The directories that the walk is going to enter, in the order that it will.
//!
//! They form a stack, since the walk is depth-first: the top is the next one needed. The
//! subdirectories of one directory wait together, and become slots of their own as they start.

use super::batch::{Batch, Candidate, Role};
use super::directory::Directory;
use super::enter::Job;
use super::visit::Visit;
use crate::config::Budget;
use crate::fs::path::PATH_MAX;
use crate::mem::{List, after, boxed};
use alloc::boxed::Box;

/// No job starts while unused results take this much.
const MAX_HELD_BYTES: usize = 4 << 20;

/// Subdirectories that have not been started.
pub(super) struct Siblings {
    pub path: List<u8>,
    pub directory: Directory,
    pub batch: Batch,
    /// The first candidate of the next one.
    pub next: usize,
}

impl Siblings {
    /// Those among the candidates from `first` on. `None` if there are none, or no memory.
    pub fn new(
        (path, directory, first): (&[u8], Directory, usize),
        all: &Batch,
    ) -> Option<Box<Self>> {
        let is_entered = |candidate: &Candidate| candidate.role == Role::Enter;
        // Only the walk, with its open directories, gets past PATH_MAX in linear time.
        (path.len() < PATH_MAX && after(&all.candidates, first).iter().any(is_entered))
            .then_some(())?;
        let mut siblings =
            boxed(Self { path: List::of(path).ok()?, directory, batch: Batch::default(), next: 0 })
                .ok()?;
        siblings.batch.append(all, first, is_entered).ok().map(|()| siblings)
    }

    fn left(&self) -> usize {
        self.batch.candidates.len() - self.next
    }
}

/// A visit in which nothing failed.
pub(super) struct Done {
    pub visit: Visit,
    pub batch: Batch,
    /// That of its own subdirectories, or zero.
    pub ticket: u64,
    /// Its budget before and after.
    pub spent: [Budget; 2],
}

impl Done {
    fn size(&self) -> usize {
        size_of::<Self>() + self.batch.footprint()
    }
}

enum State {
    Waiting(Box<Siblings>),
    Running,
    Done(Option<Box<Done>>),
}

#[derive(Default)]
pub(super) struct Queue {
    /// The job of siblings is that of the next one.
    slots: List<(Job, State)>,
    tickets: u64,
    held_bytes: usize,
    /// About how many directories are waiting.
    pub waiting: usize,
    /// What one job may spend.
    pub allowance: Budget,
    pub idle_workers: usize,
    pub dismissed: bool,
}

impl Queue {
    /// Puts siblings whose parent is at `level` at `index` or on top, and returns their ticket.
    pub fn post(&mut self, index: Option<usize>, level: usize, siblings: Box<Siblings>) -> u64 {
        self.tickets += 1;
        let (count, slot) =
            (siblings.left(), ((level + 1, self.tickets, 0), State::Waiting(siblings)));
        self.slots.insert(index.unwrap_or(self.slots.len()), slot).map_or(0, |()| {
            self.waiting += count;
            self.tickets
        })
    }

    /// The siblings to start a job from, if they are within `window` slots of the top.
    pub fn startable(&self, window: usize) -> Option<usize> {
        let window = if self.held_bytes < MAX_HELD_BYTES { window } else { 0 };
        let depth = self
            .slots
            .iter()
            .rev()
            .take(window)
            .position(|slot| matches!(slot.1, State::Waiting(_)))?;
        Some(self.slots.len() - 1 - depth)
    }

    /// Starts the next job of the siblings at `index`, which `read` is shown first.
    pub fn start<T>(
        &mut self,
        index: usize,
        read: impl FnOnce(&Siblings) -> T,
    ) -> Option<(Job, T)> {
        let &(job, State::Waiting(ref siblings)) = self.slots.get(index)? else { return None };
        let task = read(siblings);
        self.slots.insert(index + 1, (job, State::Running)).ok()?;
        self.drop_next(index);
        Some((job, task))
    }

    fn drop_next(&mut self, index: usize) {
        let Some(((.., turn), State::Waiting(siblings))) = self.slots.get_mut(index) else {
            return;
        };
        let count = siblings.batch.group(siblings.next).len();
        (self.waiting, siblings.next, *turn) =
            (self.waiting - count, siblings.next + count, *turn + 1);
        if siblings.left() == 0 {
            self.slots.remove(index);
        }
    }

    /// Stores what came of a job, unless the walk has passed it by.
    pub fn finish(
        &mut self,
        job: Job,
        mut done: Option<Box<Done>>,
        children: Option<Box<Siblings>>,
    ) {
        let Some(mut index) = self.slots.iter().rposition(|slot| slot.0 == job) else { return };
        if let Some((done, children)) = done.as_mut().zip(children) {
            done.ticket = self.post(Some(index), job.0, children);
            index += usize::from(done.ticket != 0);
        }
        if let Some(slot) = self.slots.get_mut(index) {
            self.held_bytes += done.as_ref().map_or(0, |done| done.size());
            slot.1 = State::Done(done);
        }
    }

    /// Drops what the walk has passed by, and takes `job` unless it is running. The inner `None`
    /// leaves it to the walk.
    pub fn claim(&mut self, job @ (level, ticket, turn): Job) -> Option<Option<Box<Done>>> {
        while let Some(&(top, ref state)) = self.slots.last().filter(|top| top.0.0 >= level) {
            let is_sibling = (top.0, top.1) == (level, ticket);
            let mut done = None;
            match state {
                _ if is_sibling && top.2 > turn => break,
                State::Running if top == job => return None,
                State::Waiting(_) if is_sibling => self.drop_next(self.slots.len() - 1),
                _ => match self.slots.pop()?.1 {
                    State::Waiting(siblings) => self.waiting -= siblings.left(),
                    State::Running => {}
                    State::Done(result) => {
                        done = result.inspect(|done| self.held_bytes -= done.size())
                    }
                },
            }
            if top == job {
                return Some(done);
            }
        }
        Some(None)
    }
}
