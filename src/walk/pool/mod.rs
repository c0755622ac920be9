//! The thread pool, whose workers [visit](super::visit) the directories that the walk is about to
//! enter.
//!
//! The walk still goes through every directory in its own order, and only takes over a visit that a
//! worker has finished. A visit in which anything fails is thrown away, and the walk makes it again
//! itself. That is why threads change neither the matches nor the errors.

mod jobs;

use super::batch::Candidate;
use super::enter::ReadAhead;
use super::visit::{Reading, Visit, Visitor};
use super::{Frame, Query};
use crate::config::Budget;
use crate::fs::{Access, Files};
use crate::mem::{List, Shared, boxed};
use crate::sys::Locale;
use crate::sys::monitor::{Condition, Guard, Monitor};
use crate::sys::threads::Thread;
use alloc::boxed::Box;
use jobs::{Job, Jobs, Parent, Stack, State};

/// Starting and joining a thread costs about as much as reading this many directories.
const WORTH_A_THREAD: usize = 8;

pub(super) struct Pool {
    common: Shared<Common>,
    threads: List<Thread>,
    /// How many threads there may be besides the caller's.
    max_threads: usize,
    /// The caller's thread runs jobs too, while it waits for one.
    caller: Worker,
}

/// What the threads share.
struct Common {
    query: Shared<Query>,
    /// The caller's locale, for the workers to adopt.
    locale: Locale,
    /// Only this many jobs from the top of the stack may have started.
    window: usize,
    schedule: Monitor<Schedule>,
}

/// What the threads share under the lock.
#[derive(Default)]
struct Schedule {
    stack: Stack,
    /// What one job may spend.
    allowance: Budget,
    idle_workers: usize,
    /// The workers are to end.
    is_closing: bool,
}

type Locked<'a> = Guard<'a, Schedule>;

/// What one thread needs for its jobs.
struct Worker {
    files: Box<dyn Files + Send + Sync>,
    visitor: Visitor,
    is_caller: bool,
}

impl Pool {
    /// A pool for `count` threads, the caller's included. None is started until there is work.
    pub fn start(query: &Shared<Query>, count: usize, access: &mut Access) -> Option<Box<Self>> {
        let common = Common {
            query: query.clone(),
            locale: query.set.locale()?.snapshot().ok()?,
            window: 32 + 4 * count,
            schedule: Monitor::new(Schedule::default()).ok()?,
        };
        let common = Shared::new(common).ok()?;
        let caller = Worker {
            files: access.files.for_worker()?,
            visitor: Visitor::default(),
            is_caller: true,
        };
        boxed(Self { common, threads: List::new(), max_threads: count - 1, caller }).ok()
    }

    fn start_workers(&mut self, job_count: usize, access: &mut Access) {
        while job_count >= WORTH_A_THREAD
            && self.threads.len() < self.max_threads.min(job_count / 2)
        {
            if self.start_worker(access).is_none() {
                self.max_threads = self.threads.len();
            }
        }
    }

    fn start_worker(&mut self, access: &mut Access) -> Option<()> {
        // With the room reserved, a thread that has started cannot be dropped for lack of it.
        self.threads.reserve(1).ok()?;
        let common = self.common.clone();
        let files = access.files.for_worker()?;
        self.threads.push(Thread::spawn(move || common.work(files))?).ok()
    }

    /// Takes the job for the cursor's directory off the stack, once it is no longer running. If there
    /// is none, this posts jobs for the directory's later siblings.
    fn take_job(
        &mut self,
        ancestors: &[Frame],
        visitor: &Visitor,
        access: &mut Access,
    ) -> Option<Box<Job>> {
        let frame = ancestors.last()?;
        let level = ancestors.len();
        let common = &*self.common;
        let mut schedule = common.schedule.lock();
        schedule.allowance = access.budget.share(2 * common.window);
        let is_passed_by =
            |job: &Job| job.level >= level && *job.cursor.path != *visitor.cursor.path;
        while schedule.stack.pop_if(is_passed_by).is_some() {}
        let is_awaited = |job: &Job| job.level >= level && matches!(job.state, State::Running);
        while schedule.stack.top().is_some_and(is_awaited) {
            schedule = common.run_or_wait(schedule, &mut self.caller);
        }
        let stack = &mut schedule.stack;
        let job = stack.pop_if(|job| job.level >= level);
        if job.is_none() && stack.has_room() {
            let parent =
                Parent { level: level - 1, directory: frame.directory, path_len: frame.path_len };
            let next = frame.next + visitor.batch.group(frame.next).len();
            stack.post(
                stack.len(),
                parent.subdirectories(next, visitor, &common.query).unwrap_or_default(),
            );
        }
        let job_count = stack.len();
        common.unlock(schedule);
        self.start_workers(job_count, access);
        job
    }
}

impl ReadAhead for Pool {
    fn take(
        &mut self,
        ancestors: &[Frame],
        visitor: &mut Visitor,
        access: &mut Access,
    ) -> Option<Visit> {
        let job = self.take_job(ancestors, visitor, access)?;
        let State::Done { visit, batch, spent } = &job.state else { return None };
        // The check for cycles may have changed the walk's cursor.
        if *job.cursor.entered != *visitor.cursor.entered
            || job.cursor.directory != visitor.cursor.directory
        {
            return None;
        }
        let mark = visitor.batch.mark();
        if visitor.batch.append(batch).is_err() || !access.budget.try_spend_all(spent) {
            visitor.batch.truncate(mark);
            return None;
        }
        Some(*visit)
    }

    /// The lost threads still count as owners of what they shared, so that is never freed.
    fn is_orphaned(&self) -> bool {
        self.threads.first().is_some_and(Thread::is_lost)
    }

    fn join(&mut self) {
        if self.is_orphaned() {
            return;
        }
        let mut schedule = self.common.schedule.lock();
        schedule.is_closing = true;
        schedule.notify_one(Condition::Work);
        drop(schedule);
        // Dropping a thread joins it.
        self.threads.clear();
        self.common.schedule.lock().is_closing = false;
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.join();
    }
}

impl Common {
    /// Releases the lock, and wakes a worker if there is enough for it to do.
    fn unlock(&self, mut schedule: Locked) {
        // Waking a thread costs as much as a job, so it waits until there is room for several.
        if schedule.idle_workers > 0 && schedule.stack.startable(self.window * 3 / 4).is_some() {
            schedule.notify_one(Condition::Work);
        }
    }

    /// The whole life of a worker's thread.
    fn work(&self, files: Box<dyn Files + Send + Sync>) {
        let worker = &mut Worker { files, visitor: Visitor::default(), is_caller: false };
        let mut schedule = self.schedule.lock();
        while !schedule.is_closing {
            schedule = self.locale.within(|| self.run_or_wait(schedule, worker));
        }
        // Each worker that ends wakes the next.
        schedule.notify_one(Condition::Work);
    }

    /// Runs one job with the lock released. If none can start, it waits for a change instead.
    fn run_or_wait<'a>(&'a self, mut schedule: Locked<'a>, worker: &mut Worker) -> Locked<'a> {
        let allowance = schedule.allowance;
        let has_room = schedule.stack.has_room();
        let Some(job) = schedule.stack.startable(self.window) else {
            worker.wait(&mut schedule);
            return schedule;
        };
        job.state = State::Running;
        let Job { level, serial, .. } = **job;
        let has_cursor = worker.visitor.cursor.assign(&job.cursor).is_ok();
        self.unlock(schedule);

        let mut budget = allowance;
        let visit = if has_cursor { worker.visit(&self.query, &mut budget) } else { None };
        // Jobs for subdirectories are posted only if the walk is sure to enter them.
        let posts_children = visit.is_some() && has_room && !self.query.is_selective();
        let children =
            if posts_children { worker.subdirectories(level, &self.query) } else { Jobs::new() };
        let batch = core::mem::take(&mut worker.visitor.batch);
        let state = match visit {
            Some(visit) => State::Done { visit, batch, spent: allowance.minus(&budget) },
            None => State::Failed,
        };

        let mut schedule = self.schedule.lock();
        schedule.stack.finish(serial, state, children);
        schedule.notify_one(Condition::Result);
        schedule
    }
}

impl Worker {
    fn wait(&self, schedule: &mut Locked) {
        if self.is_caller {
            schedule.wait(Condition::Result);
        } else {
            schedule.idle_workers += 1;
            schedule.wait(Condition::Work);
            schedule.idle_workers -= 1;
        }
    }

    /// Visits the directory at the worker's cursor. `None` if anything has failed or changed.
    fn visit(&mut self, query: &Query, budget: &mut Budget) -> Option<Visit> {
        let directory = self.visitor.cursor.directory;
        let access = &mut Access::new(&mut *self.files, budget);
        let visit = self.visitor.visit(query, access, Reading::Start);
        access.files.close_directories();
        let has_failed = visit.failure.is_some()
            || visit.fatal.is_some()
            || access.lacked_descriptors
            || self.visitor.batch.candidates.iter().any(Candidate::is_failure);
        (!has_failed && self.visitor.cursor.directory == directory).then_some(visit)
    }

    /// Jobs for the subdirectories of the directory that the worker has just visited.
    fn subdirectories(&self, level: usize, query: &Query) -> Jobs {
        let cursor = &self.visitor.cursor;
        let parent = Parent { level, directory: cursor.directory, path_len: cursor.path.len() };
        parent.subdirectories(0, &self.visitor, query).unwrap_or_default()
    }
}
