//! The directories that the walk is going to enter, in the order that it will.
//!
//! They form a stack, since the walk is depth-first: the top is the next one needed. The
//! subdirectories of one directory wait as a group, and become slots of their own as they start.

use crate::config::Budget;
use crate::fs::path::PATH_MAX;
use crate::mem::{Boxed, List};
use crate::scan::{Batch, Role};
use crate::set::Nodes;
use crate::walk::directory::Directory;
use crate::walk::visit::Visit;

/// No job starts while unused results take this much.
const MAX_HELD_BYTES: usize = 4 << 20;

/// Subdirectories that have not been started.
pub(super) struct Group {
    pub path: List<u8>,
    pub directory: Directory,
    pub hits: Batch,
    /// For each, from the last to the next, how many hits its parent has left when it is due.
    turns: List<usize>,
}

impl Group {
    /// `None` if there are none, or no memory.
    pub fn new(
        (path, directory): (&[u8], Directory),
        batch: &Batch,
        wanted: &mut dyn FnMut(&[u8]) -> bool,
    ) -> Option<Boxed<Self>> {
        // Only the walk, with its open directories, gets further in linear time.
        if batch.directories == 0 || path.len() >= PATH_MAX {
            return None;
        }
        let (mut hits, mut turns, mut nodes) = (Batch::default(), List::new(), Nodes::new());
        for (index, hit) in batch.iter().enumerate() {
            if hit.role() == Role::Enter && wanted(hit.name) {
                nodes.clear();
                hit.append_nodes(&mut nodes).ok()?;
                hits.add(hit.head(), hit.name, &nodes, 16 * batch.directories).ok()?;
                turns.push(batch.len - index).ok()?;
            }
        }
        turns.reverse();
        turns.last()?;
        Boxed::new(Self { path: List::of(path).ok()?, directory, hits, turns }).ok()
    }
}

/// A visit in which nothing failed.
pub(super) struct Done {
    pub visit: Visit,
    /// That of its own group, or zero.
    pub ticket: u64,
    /// Its budget before and after.
    pub spent: [Budget; 2],
}

enum State {
    Waiting(Boxed<Group>),
    Running,
    Done(Option<Boxed<Done>>),
}

/// Names one directory: its parent's ticket, and how many hits that has left when it is due.
pub(super) type Job = (u64, usize);

struct Slot {
    level: usize,
    /// For a group, that of its next directory.
    job: Job,
    state: State,
}

/// What has become of the directory that the walk needs.
pub(super) enum Claim {
    Running,
    Done(Boxed<Done>),
    /// The walk has to visit it.
    Unvisited,
}

#[derive(Default)]
pub(super) struct Queue {
    slots: List<Slot>,
    tickets: u64,
    held_bytes: usize,
    /// How many directories are in groups.
    pub waiting: usize,
    /// What one job may spend.
    pub allowance: Budget,
    pub idle_workers: usize,
    pub dismissed: bool,
}

impl Queue {
    /// Puts a group at `index`, and returns its ticket.
    fn insert(&mut self, index: usize, level: usize, group: Boxed<Group>) -> u64 {
        let (count, turn) = (group.turns.len(), group.turns.last().map_or(0, |&turn| turn));
        self.tickets += 1;
        let slot = Slot { level, job: (self.tickets, turn), state: State::Waiting(group) };
        self.slots.insert(index, slot).map_or(0, |()| {
            self.waiting += count;
            self.tickets
        })
    }

    pub fn post(&mut self, level: usize, group: Boxed<Group>) -> u64 {
        self.insert(self.slots.len(), level, group)
    }

    /// The group to start a job from, if it is near enough to the top.
    pub fn startable(&self, window: usize) -> Option<usize> {
        let window = if self.held_bytes < MAX_HELD_BYTES { window } else { 0 };
        let is_group = |slot: &Slot| matches!(slot.state, State::Waiting(_));
        let depth = self.slots.iter().rev().take(window).position(is_group)?;
        Some(self.slots.len() - 1 - depth)
    }

    /// Starts the next job of the group at `index`, which `read` is shown first.
    pub fn start<T>(&mut self, index: usize, read: impl FnOnce(&Group) -> T) -> Option<(Job, T)> {
        let &Slot { level, job, state: State::Waiting(ref group) } = self.slots.get(index)? else {
            return None;
        };
        let task = read(group);
        self.slots.insert(index + 1, Slot { level, job, state: State::Running }).ok()?;
        self.shorten(index);
        Some((job, task))
    }

    /// Drops the next directory of the group at `index`.
    fn shorten(&mut self, index: usize) {
        let Some(Slot { job, state: State::Waiting(group), .. }) = self.slots.get_mut(index) else {
            return;
        };
        self.waiting -= 1;
        group.hits.advance();
        group.turns.pop();
        match group.turns.last() {
            Some(&turn) => job.1 = turn,
            None => drop(self.slots.remove(index)),
        }
    }

    /// Stores what came of a job, unless the walk has passed it by.
    pub fn finish(&mut self, job: Job, mut done: Option<Boxed<Done>>, group: Option<Boxed<Group>>) {
        let Some(mut index) = self.slots.iter().rposition(|slot| slot.job == job) else { return };
        let level = self.slots.get(index).map_or(0, |slot| slot.level);
        if let Some((done, group)) = done.as_mut().zip(group) {
            done.ticket = self.insert(index, level + 1, group);
            index += usize::from(done.ticket != 0);
        }
        self.held_bytes += done.as_ref().map_or(0, |done| done.size());
        self.slots
            .get_mut(index)
            .into_iter()
            .for_each(|slot| slot.state = State::Done(done.take()));
    }

    /// Drops what the walk has passed by, and takes `job` unless it is running.
    pub fn claim(&mut self, level: usize, job: Job) -> Claim {
        while let Some(top) = self.slots.last().filter(|top| top.level >= level) {
            let is_sibling = top.level == level && top.job.0 == job.0;
            let is_wanted = top.job == job;
            match top.state {
                _ if is_sibling && top.job.1 < job.1 => break,
                State::Running if is_wanted => return Claim::Running,
                State::Waiting(_) if is_sibling => self.shorten(self.slots.len() - 1),
                _ => match self.slots.pop().map(|slot| slot.state) {
                    Some(State::Waiting(group)) => self.waiting -= group.turns.len(),
                    Some(State::Done(Some(done))) => {
                        self.held_bytes -= done.size();
                        if is_wanted {
                            return Claim::Done(done);
                        }
                    }
                    _ => {}
                },
            }
            if is_wanted {
                break;
            }
        }
        Claim::Unvisited
    }
}

impl Done {
    fn size(&self) -> usize {
        size_of::<Self>() + self.visit.batch.size
    }
}
