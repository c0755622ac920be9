//! The thread pool.
//!
//! Workers [visit](super::visit) the directories that the walk is about to enter. Those form a
//! stack, since the walk is depth-first: the top is the next one needed. A visit in which anything
//! fails is thrown away, and the walk makes it again itself. So every failure is one that the walk
//! has met, in its own turn.

use super::batch::{Batch, Role};
use super::cursor::Cursor;
use super::enter::ReadAhead;
use super::visit::{Reading, Visit, Visitor};
use super::{Frame, Query};
use crate::config::Budget;
use crate::error::{Limit, Result};
use crate::fs::path::PATH_MAX;
use crate::fs::{Access, Files};
use crate::mem::{List, Shared, before, boxed};
use crate::sys::Locale;
use crate::sys::monitor::{Condition, Guard, Monitor};
use crate::sys::threads::Thread;
use alloc::boxed::Box;

/// Starting and joining a thread costs about as much as reading this many directories.
const WORTH_A_THREAD: usize = 8;
/// Of the subdirectories of one directory, this many are posted at a time.
const MAX_POSTED: usize = 256;
/// No job is posted while the others take this much, and none starts at twice as much.
const MAX_HELD_BYTES: usize = 3 << 20;

#[derive(Default)]
struct Job {
    /// How many frames the walk has above it, and a number that no other job has.
    level: usize,
    serial: u64,
    cursor: Cursor,
    state: State,
}

#[derive(Default)]
enum State {
    #[default]
    Waiting,
    Running,
    Failed,
    /// With what it has spent.
    Done(Visit, Batch, Budget),
}

type Jobs = List<Box<Job>>;

impl Job {
    fn size(&self) -> usize {
        let found = if let State::Done(_, batch, _) = &self.state { batch.footprint() } else { 0 };
        size_of::<Self>() + self.cursor.path.footprint() + self.cursor.entered.footprint() + found
    }
}

#[derive(Default)]
struct Stack {
    jobs: Jobs,
    serial: u64,
    held_bytes: usize,
    /// What one job may spend.
    allowance: Budget,
    idle_workers: usize,
    dismissed: bool,
}

impl Stack {
    /// Puts jobs at `index`, with the first one highest. Without memory, only speed is lost.
    fn post(&mut self, index: usize, mut jobs: Jobs) {
        jobs.reverse();
        while let Some(mut job) = jobs.pop().filter(|_| self.jobs.reserve(1).is_ok()) {
            self.serial += 1;
            job.serial = self.serial;
            self.held_bytes += job.size();
            let _ = self.jobs.insert(index, job);
        }
    }

    fn pop_if(&mut self, is_due: impl FnOnce(&Job) -> bool) -> Option<Box<Job>> {
        self.jobs.pop_if(|job| is_due(job)).inspect(|job| self.held_bytes -= job.size())
    }

    /// Keeps what came of a job, unless the walk has passed that by.
    fn finish(&mut self, serial: u64, state: State, children: Jobs) {
        let mut jobs = self.jobs.iter_mut().enumerate();
        let Some((index, job)) = jobs.rfind(|(_, job)| job.serial == serial) else { return };
        self.held_bytes -= job.size();
        job.state = state;
        self.held_bytes += job.size();
        self.post(index, children);
    }

    /// The next job to start, if it is within `window` of the top.
    fn startable(&mut self, window: usize) -> Option<&mut Box<Job>> {
        let window = if self.held_bytes < 2 * MAX_HELD_BYTES { window } else { 0 };
        self.jobs.iter_mut().rev().take(window).find(|job| matches!(job.state, State::Waiting))
    }
}

/// Jobs for the subdirectories of a frame, from its next candidate on.
fn subdirectories(frame: &Frame, visitor: &Visitor, query: &Query) -> Result<Jobs> {
    let (Visitor { cursor, batch, .. }, mut next, mut jobs) = (visitor, frame.next, Jobs::new());
    // Only the walk, with its open directories, gets past PATH_MAX in linear time.
    let most = if frame.path_len < PATH_MAX { MAX_POSTED } else { 0 };
    while let Some(candidate) = batch.candidates.get(next).filter(|_| jobs.len() < most) {
        let group = if candidate.role == Role::Enter { batch.group(next) } else { &[] };
        next += group.len().max(1);
        if !group.is_empty() {
            let mut job = boxed(Job { level: frame.level + 1, ..Job::default() })?;
            job.cursor.path.extend(before(&cursor.path, frame.path_len))?;
            job.cursor.directory = frame.directory;
            job.cursor.enter(group, batch, &query.set)?;
            // The walk pays for this much itself.
            let budget = &mut Budget::default();
            budget.set(Limit::Work, PATH_MAX as u64);
            job.cursor.pass_through(query, budget)?;
            jobs.push(job)?;
        }
    }
    Ok(jobs)
}

pub(super) struct Pool {
    board: Shared<Board>,
    threads: List<Thread>,
    /// How many threads there may be besides the caller's.
    most: usize,
    /// For the caller's thread, which helps while it waits.
    helper: Worker,
}

/// What the threads share.
struct Board {
    query: Shared<Query>,
    /// That of the caller, for the workers to adopt.
    locale: Locale,
    /// Only this many jobs from the top may have started.
    window: usize,
    stack: Monitor<Stack>,
}

/// What one thread needs for its jobs.
struct Worker {
    files: Box<dyn Files + Send + Sync>,
    visitor: Visitor,
    is_caller: bool,
}

type Locked<'a> = Guard<'a, Stack>;

impl Pool {
    pub fn start(query: &Shared<Query>, count: usize, access: &mut Access) -> Option<Box<Self>> {
        let (locale, query) = (query.set.locale()?.snapshot().ok()?, query.clone());
        let stack = Monitor::new(Stack::default()).ok()?;
        let board = Board { query, locale, window: 32 + 4 * count, stack };
        let (board, threads) = (Shared::new(board).ok()?, List::new());
        let files = access.files.for_worker()?;
        let helper = Worker { files, visitor: Visitor::default(), is_caller: true };
        boxed(Self { board, threads, most: count - 1, helper }).ok()
    }

    fn start_workers(&mut self, waiting: usize, access: &mut Access) {
        while waiting >= WORTH_A_THREAD && self.threads.len() < self.most.min(waiting / 2) {
            let board = self.board.clone();
            let files = access.files.for_worker().filter(|_| self.threads.reserve(1).is_ok());
            let thread = files.and_then(|files| Thread::spawn(move || board.work(files)));
            if thread.is_none_or(|thread| self.threads.push(thread).is_err()) {
                self.most = self.threads.len();
            }
        }
    }
}

impl ReadAhead for Pool {
    fn take(&mut self, from: &Frame, visitor: &mut Visitor, access: &mut Access) -> Option<Visit> {
        let (board, level, own) = (&*self.board, from.level + 1, &visitor.cursor);
        let mut stack = board.stack.lock();
        stack.allowance = access.budget.share(2 * board.window);
        // The walk has passed these by.
        while stack.pop_if(|top| top.level >= level && *top.cursor.path != *own.path).is_some() {}
        let is_running = |top: &Job| top.level >= level && matches!(top.state, State::Running);
        while stack.jobs.last().is_some_and(|top| is_running(top)) {
            stack = board.run_or_wait(stack, &mut self.helper);
        }
        let job = stack.pop_if(|top| top.level >= level);
        if job.is_none() && stack.held_bytes < MAX_HELD_BYTES {
            let next = from.next + visitor.batch.group(from.next).len();
            let later = subdirectories(&Frame { next, ..*from }, visitor, &board.query);
            let top = stack.jobs.len();
            stack.post(top, later.unwrap_or_default());
        }
        let waiting = board.unlock(stack);
        self.start_workers(waiting, access);

        let Job { cursor, state: State::Done(visit, batch, spent), .. } = &*job? else {
            return None;
        };
        let first = visitor.batch.candidates.len();
        // `***` may have changed the walk's cursor.
        let is_taken = *cursor.entered == *own.entered
            && cursor.directory == own.directory
            && visitor.batch.append(batch).is_ok()
            && access.budget.try_spend_all(spent);
        if !is_taken {
            visitor.batch.candidates.truncate(first);
        }
        is_taken.then_some(*visit)
    }

    /// The lost threads still own the board, so it is never freed.
    fn is_orphaned(&self) -> bool {
        self.threads.first().is_some_and(Thread::is_lost)
    }

    fn join(&mut self) {
        if !self.is_orphaned() {
            let mut stack = self.board.stack.lock();
            stack.dismissed = true;
            stack.notify_one(Condition::Work);
            drop(stack);
            self.threads.clear();
            self.board.stack.lock().dismissed = false;
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.join();
    }
}

impl Board {
    /// Returns how many jobs there are.
    fn unlock(&self, mut stack: Locked) -> usize {
        // Waking a thread costs as much as a job, so it waits until there is room for several.
        if stack.idle_workers > 0 && stack.startable(self.window * 3 / 4).is_some() {
            stack.notify_one(Condition::Work);
        }
        stack.jobs.len()
    }

    fn work(&self, files: Box<dyn Files + Send + Sync>) {
        let worker = &mut Worker { files, visitor: Visitor::default(), is_caller: false };
        let mut stack = self.stack.lock();
        while !stack.dismissed {
            stack = self.locale.within(|| self.run_or_wait(stack, worker));
        }
        stack.notify_one(Condition::Work);
    }

    /// Runs one job with the lock released, or if none can start, waits for a change.
    fn run_or_wait<'a>(&'a self, mut stack: Locked<'a>, worker: &mut Worker) -> Locked<'a> {
        let (allowance, has_room) = (stack.allowance, stack.held_bytes < MAX_HELD_BYTES);
        let Worker { files, visitor, is_caller } = worker;
        let Some(job) = stack.startable(self.window) else {
            stack.idle_workers += usize::from(!*is_caller);
            stack.wait(if *is_caller { Condition::Result } else { Condition::Work });
            stack.idle_workers -= usize::from(!*is_caller);
            return stack;
        };
        job.state = State::Running;
        let (level, serial, copied) = (job.level, job.serial, visitor.cursor.assign(&job.cursor));
        self.unlock(stack);
        let (query, mut budget) = (&*self.query, allowance);
        let access = &mut Access::new(&mut **files, &mut budget);
        let visit = copied.ok().and_then(|()| visit_ahead(visitor, query, access));
        let children = visit.filter(|_| has_room).and_then(|_| children(level, visitor, query));
        let batch = core::mem::take(&mut visitor.batch);
        let done = |visit| State::Done(visit, batch, allowance.minus(&budget));
        let mut stack = self.stack.lock();
        stack.finish(serial, visit.map_or(State::Failed, done), children.unwrap_or_default());
        stack.notify_one(Condition::Result);
        stack
    }
}

/// `None` if anything has failed.
fn visit_ahead(visitor: &mut Visitor, query: &Query, access: &mut Access) -> Option<Visit> {
    let directory = visitor.cursor.directory;
    let visit = visitor.visit(query, access, Reading::Start);
    access.files.leave(None);
    let has_failed = visit.failure.is_some()
        || visit.fatal.is_some()
        || visitor.batch.candidates.iter().any(|candidate| candidate.role == Role::Failure);
    (!has_failed && !access.starved && visitor.cursor.directory == directory).then_some(visit)
}

/// Jobs for the subdirectories that a worker has found, if the walk is sure to enter them.
fn children(level: usize, visitor: &Visitor, query: &Query) -> Option<Jobs> {
    let (directory, path_len) = (visitor.cursor.directory, visitor.cursor.path.len());
    let frame = Frame { level, directory, path_len, ..Frame::default() };
    (!query.screens()).then(|| subdirectories(&frame, visitor, query))?.ok()
}
