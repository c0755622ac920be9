//! The directories announced for reading ahead, as the workers and the walk share them.
//!
//! They form a stack, since the walk is depth-first: the top is the next one needed. A worker
//! only copies the kernel's records. Whatever goes wrong, it marks the job as failed, and the
//! walk then reads that directory itself. So threads cannot change an answer or an error.

use super::records;
use super::resolver::Scope;
use super::threads::{Event, Guard, Monitor, Work};
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::host::{CPath, Reached, Sieve};
use alloc::vec::Vec;
use core::ops::ControlFlow;

/// No job starts while unused records take this much.
const MAX_HELD_BYTES: usize = 4 << 20;

enum State {
    Waiting,
    Running,
    /// `None` if it failed.
    Done(Option<Vec<u8>>),
}

struct Job {
    path: CPath,
    reached: Reached,
    /// Tells it from a later job in the same place, should it be withdrawn while it runs.
    serial: u64,
    state: State,
}

#[derive(Default)]
struct Queue {
    jobs: Vec<Job>,
    serials: u64,
    held_bytes: usize,
    idle_workers: usize,
    dismissed: bool,
}

pub(super) struct Pool {
    scope: Scope,
    /// Only this many jobs from the top may start.
    window: usize,
    queue: Monitor<Queue>,
}

impl Pool {
    pub fn new(scope: Scope, threads: usize) -> Self {
        Self { scope, window: 32 + 4 * threads, queue: Monitor::new(Queue::default()) }
    }

    /// Adds jobs while memory lasts, and returns how many could start now.
    pub fn add(&self, paths: &mut Vec<(CPath, Reached)>) -> usize {
        let mut queue = self.queue.lock();
        for (path, reached) in paths.drain(..) {
            queue.serials += 1;
            let job = Job { path, reached, serial: queue.serials, state: State::Waiting };
            let _ = queue.jobs.try_push(job);
        }
        if queue.idle_workers > 0 {
            queue.wake_all(Event::Work);
        }
        self.startable(&queue).count()
    }

    /// The records of `path`, if it is the top job and a worker has it. While that worker is
    /// busy, the caller takes on other jobs.
    pub fn take(&self, path: &[u8], buffer: &mut Vec<u8>) -> Option<Vec<u8>> {
        let mut queue = self.queue.lock();
        while matches!(
            queue.jobs.last().filter(|job| job.path.as_bytes() == path)?.state,
            State::Running
        ) {
            let next = self.startable(&queue).next();
            match next {
                Some(index) => queue = self.run(queue, index, buffer),
                None => queue.wait(Event::Result),
            }
        }
        self.pop(&mut queue)
    }

    pub fn withdraw(&self, directory: &[u8]) {
        let is_inside = |job: &Job| {
            let path = job.path.as_bytes();
            path.starts_with(directory) || directory.strip_suffix(b"/") == Some(path)
        };
        let mut queue = self.queue.lock();
        while queue.jobs.last().is_some_and(is_inside) {
            self.pop(&mut queue);
        }
    }

    /// Makes workers return, or lets new ones stay.
    pub fn dismiss(&self, dismissed: bool) {
        let mut queue = self.queue.lock();
        queue.dismissed = dismissed;
        queue.wake_all(Event::Work);
    }

    fn pop(&self, queue: &mut Guard<'_, Queue>) -> Option<Vec<u8>> {
        let records = match queue.jobs.pop()?.state {
            State::Done(records) => records,
            _ => None,
        };
        queue.held_bytes -= records.as_ref().map_or(0, Vec::len);
        if queue.idle_workers > 0 && self.startable(queue).next().is_some() {
            queue.wake_one(Event::Work);
        }
        records
    }

    fn startable<'a>(&self, queue: &'a Queue) -> impl Iterator<Item = usize> + use<'a> {
        let window = if queue.held_bytes < MAX_HELD_BYTES { self.window } else { 0 };
        let near = queue.jobs.iter().enumerate().rev().take(window);
        near.filter(|(_, job)| matches!(job.state, State::Waiting)).map(|(index, _)| index)
    }

    /// Reads one job's directory with the lock released.
    fn run<'a>(
        &'a self,
        mut queue: Guard<'a, Queue>,
        index: usize,
        buffer: &mut Vec<u8>,
    ) -> Guard<'a, Queue> {
        let job = &mut queue.jobs[index];
        job.state = State::Running;
        let (path, reached, serial) =
            (CPath::join(&[job.path.as_bytes()]), job.reached, job.serial);
        drop(queue);
        let records = path.and_then(|path| self.read(&path, reached, buffer)).ok();
        let mut queue = self.queue.lock();
        if queue.jobs.get(index).is_some_and(|job| job.serial == serial) {
            queue.held_bytes += records.as_ref().map_or(0, Vec::len);
            queue.jobs[index].state = State::Done(records);
            queue.wake_one(Event::Result);
        }
        queue
    }

    fn read(&self, path: &CPath, reached: Reached, buffer: &mut Vec<u8>) -> Result<Vec<u8>> {
        let fd =
            self.scope.open(self.scope.base, path.as_c_str(), self.scope.listing_flags(reached))?;
        let mut all = Vec::new();
        let mut kept = Ok(());
        fd.read_records(buffer, &mut |records| {
            kept = all.try_extend(records);
            if kept.is_ok() {
                records::visit(records, Sieve::NONE, &mut |_, _| ControlFlow::Continue(()))
            } else {
                ControlFlow::Break(())
            }
        })?;
        kept.map(|()| all)
    }
}

impl Work for Pool {
    fn work(&self) {
        let mut buffer = Vec::new();
        let mut queue = self.queue.lock();
        while !queue.dismissed {
            let next = self.startable(&queue).next();
            if let Some(index) = next {
                queue = self.run(queue, index, &mut buffer);
            } else {
                queue.idle_workers += 1;
                queue.wait(Event::Work);
                queue.idle_workers -= 1;
            }
        }
    }
}
