//! What the workers and the walk share, and how each takes a job from it.

use super::queue::{Claim, Done, Group, Job, Queue};
use crate::config::Budget;
use crate::error::{Fatal, Result};
use crate::fs::path::PathBuf;
use crate::fs::{Access, Files};
use crate::mem::Boxed;
use crate::set::Nodes;
use crate::sys::threads::{Condvar, Guard, Mutex};
use crate::walk::directory::Directory;
use crate::walk::plan::Plan;
use crate::walk::visit::{Site, Visit, Visitor};
use alloc::boxed::Box;

pub(super) struct Pool {
    plan: Plan,
    /// Only this many jobs from the top may have started.
    window: usize,
    queue: Mutex<Queue>,
    work: Condvar,
    result: Condvar,
}

/// What one thread needs for its jobs.
pub(super) struct Worker {
    files: Box<dyn Files + Send>,
    visitor: Visitor,
    path: PathBuf,
    entered: Nodes,
}

impl Worker {
    pub fn new(files: Box<dyn Files + Send>) -> Self {
        Self { files, visitor: Visitor::default(), path: PathBuf::new(), entered: Nodes::new() }
    }

    fn prepare(&mut self, group: &Group, plan: &Plan) -> Result<Directory> {
        self.path.assign(&group.path)?;
        let hit = group.hits.peek().ok_or(Fatal::Bug)?;
        group.directory.enter(&hit, plan, &mut self.path, &mut self.entered)
    }

    /// The visit if nothing failed, and the subdirectories if the walk is sure to enter them.
    fn visit(
        &mut self,
        mut directory: Directory,
        plan: &Plan,
        allowance: Budget,
    ) -> Option<(Boxed<Done>, Option<Boxed<Group>>)> {
        let Self { files, visitor, path, entered } = self;
        // The walk pays for this much itself.
        directory.pass_through(plan, path, entered, &mut { allowance }).ok()?;
        let (mut visit, mut budget) = (Visit::default(), allowance);
        let mut access = Access::new(&mut **files, &mut budget);
        let mut site = Site { plan, access: &mut access, path, directory, visit: &mut visit };
        visitor.visit(&mut site, entered);
        let is_as_expected = site.directory.is_link == directory.is_link && !access.starved;
        files.leave(None);
        if !is_as_expected
            || visit.failure.is_some()
            || visit.fatal.is_some()
            || visit.batch.has_failures
        {
            return None;
        }
        let is_sure = !plan.is_filtered() && !plan.set.follows_links;
        let group = is_sure.then(|| Group::new((path, directory), &visit.batch, &mut |_| true));
        Some((
            Boxed::new(Done { visit, ticket: 0, spent: [allowance, budget] }).ok()?,
            group.flatten(),
        ))
    }
}

impl Pool {
    pub fn new(plan: Plan, threads: usize) -> Self {
        Self {
            plan,
            window: 32 + 4 * threads,
            queue: Mutex::new(Queue::default()),
            work: Condvar::new(),
            result: Condvar::new(),
        }
    }

    /// Returns the group's ticket, and how many directories are waiting.
    pub fn post(&self, level: usize, group: Boxed<Group>, budget: &Budget) -> (u64, usize) {
        let mut queue = self.queue.lock();
        queue.allowance = budget.share(2 * self.window);
        let ticket = queue.post(level, group);
        self.wake_workers(&queue);
        (ticket, queue.waiting)
    }

    /// The visit of `job` if a worker has it and `budget` covers it, and how many directories are
    /// waiting. While that worker is busy, the caller takes on other jobs.
    pub fn take(
        &self,
        level: usize,
        job: Job,
        helper: &mut Worker,
        budget: &mut Budget,
    ) -> (Option<(Visit, u64)>, usize) {
        let mut queue = self.queue.lock();
        queue.allowance = budget.share(2 * self.window);
        let done = loop {
            match queue.claim(level, job) {
                Claim::Unvisited => break None,
                Claim::Done(done) => break Some(done),
                Claim::Running => queue = self.run_or_wait(queue, helper, false),
            }
        };
        self.wake_workers(&queue);
        let waiting = queue.waiting;
        drop(queue);
        let taken = done.and_then(|done| {
            let Done { visit, ticket, spent: [before, after] } = *done.into_inner();
            budget.absorb(&before, &after).map(|()| (visit, ticket))
        });
        (taken, waiting)
    }

    /// Waking a thread costs as much as a job, so it waits until there is room for several.
    fn wake_workers(&self, queue: &Guard<'_, Queue>) {
        if queue.idle_workers > 0 && queue.startable(self.window * 3 / 4).is_some() {
            self.work.notify_one();
        }
    }

    /// Runs one job with the lock released, or if none can start, waits for `event`.
    fn run_or_wait<'a>(
        &'a self,
        mut queue: Guard<'a, Queue>,
        worker: &mut Worker,
        is_worker: bool,
    ) -> Guard<'a, Queue> {
        let index = queue.startable(self.window);
        let Some((job, directory)) =
            index.and_then(|index| queue.start(index, |group| worker.prepare(group, &self.plan)))
        else {
            let (event, is_worker) =
                (if is_worker { &self.work } else { &self.result }, usize::from(is_worker));
            queue.idle_workers += is_worker;
            event.wait(&mut queue);
            queue.idle_workers -= is_worker;
            return queue;
        };
        let allowance = queue.allowance;
        self.wake_workers(&queue);
        drop(queue);
        let (done, group) = directory
            .ok()
            .and_then(|directory| worker.visit(directory, &self.plan, allowance))
            .unzip();
        let mut queue = self.queue.lock();
        queue.finish(job, done, group.flatten());
        self.result.notify_one();
        queue
    }

    pub fn work(&self, files: Box<dyn Files + Send>) {
        let mut worker = Worker::new(files);
        let mut queue = self.queue.lock();
        while !queue.dismissed {
            queue = self.run_or_wait(queue, &mut worker, true);
        }
        self.work.notify_one();
    }

    pub fn dismiss(&self, dismissed: bool) {
        let mut queue = self.queue.lock();
        queue.dismissed = dismissed;
        self.work.notify_one();
    }
}
