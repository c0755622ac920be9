//! The thread pool.
//!
//! Workers [visit](super::visit) the directories that the walk is about to enter. A visit in which
//! anything fails is thrown away, and the walk makes it again itself. So every failure is one that
//! the walk has met, in its own turn.

use super::Query;
use super::batch::{Batch, Role};
use super::directory::{Cursor, Directory};
use super::enter::{Job, ReadAhead};
use super::queue::{Done, Queue, Siblings};
use super::visit::{Site, Visit, Visitor};
use crate::config::Budget;
use crate::fs::{Access, Files};
use crate::mem::{List, Shared, boxed};
use crate::sys::Locale;
use crate::sys::threads::{Condvar, Guard, Mutex, Thread};
use alloc::boxed::Box;

/// Starting and joining a thread costs about as much as reading this many directories.
const WORTH_A_THREAD: usize = 8;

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
    queue: Mutex<Queue>,
    has_work: Condvar,
    has_result: Condvar,
}

/// What one thread needs for its jobs.
struct Worker {
    files: Box<dyn Files + Send + Sync>,
    visitor: Visitor,
    cursor: Cursor,
}

impl Pool {
    pub fn start(
        query: &Shared<Query>,
        threads: usize,
        access: &mut Access<'_>,
    ) -> Option<Box<dyn ReadAhead>> {
        let (locale, query) = (query.set.locale()?.snapshot().ok()?, query.clone());
        let (queue, has_work, has_result) =
            (Mutex::new(Queue::default()), Condvar::new(), Condvar::new());
        let board = Shared::new(Board {
            query,
            locale,
            window: 32 + 4 * threads,
            queue,
            has_work,
            has_result,
        })
        .ok()?;
        let helper = Worker::new(access.files.for_worker()?);
        Some(boxed(Self { board, threads: List::new(), most: threads - 1, helper }).ok()?)
    }

    /// In a child of `fork` the threads are gone, and one of them may have held the lock. The
    /// board must not be used there, and is never freed.
    fn is_orphaned(&self) -> bool {
        self.threads.first().is_some_and(Thread::is_lost)
    }

    fn start_workers(&mut self, waiting: usize, access: &mut Access<'_>) {
        while waiting >= WORTH_A_THREAD && self.threads.len() < self.most.min(waiting / 2) {
            let (board, files) = (self.board.clone(), access.files.for_worker());
            let thread = files
                .filter(|_| self.threads.reserve(1).is_ok())
                .and_then(|files| Thread::spawn(move || board.locale.within(|| board.work(files))));
            if thread.is_none_or(|thread| self.threads.push(thread).is_err()) {
                self.most = self.threads.len();
            }
        }
    }
}

impl ReadAhead for Pool {
    fn post(
        &mut self,
        level: usize,
        frame: (&[u8], Directory, usize),
        batch: &Batch,
        access: &mut Access<'_>,
    ) -> u64 {
        let Some(siblings) = Siblings::new(frame, batch).filter(|_| !self.is_orphaned()) else {
            return 0;
        };
        let mut queue = self.board.lock(access.budget);
        let ticket = queue.post(None, level, siblings);
        let waiting = self.board.unlock(queue);
        self.start_workers(waiting, access);
        ticket
    }

    fn take(
        &mut self,
        job: Job,
        batch: &mut Batch,
        access: &mut Access<'_>,
    ) -> Option<(Visit, u64)> {
        let mut queue = (!self.is_orphaned()).then(|| self.board.lock(access.budget))?;
        let done = loop {
            match queue.claim(job) {
                Some(done) => break done,
                None => queue = self.board.run_or_wait(queue, &mut self.helper, false),
            }
        };
        let waiting = self.board.unlock(queue);
        self.start_workers(waiting, access);
        let (done, first) = (done?, batch.candidates.len());
        let is_taken =
            batch.append(&done.batch, 0, |_| true).is_ok() && access.budget.absorb(&done.spent);
        if !is_taken {
            batch.candidates.truncate(first);
        }
        is_taken.then_some((done.visit, done.ticket))
    }

    fn join(&mut self) {
        if !self.is_orphaned() {
            self.board.queue.lock().dismissed = true;
            self.board.has_work.notify_one();
            self.threads.clear();
            self.board.queue.lock().dismissed = false;
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.join();
    }
}

impl Board {
    /// For the caller's thread, which knows the budget.
    fn lock(&self, budget: &Budget) -> Guard<'_, Queue> {
        let allowance = budget.share(2 * self.window);
        let mut queue = self.queue.lock();
        queue.allowance = allowance;
        queue
    }

    /// Returns how many directories are waiting.
    fn unlock(&self, queue: Guard<'_, Queue>) -> usize {
        // Waking a thread costs as much as a job, so it waits until there is room for several.
        if queue.idle_workers > 0 && queue.startable(self.window * 3 / 4).is_some() {
            self.has_work.notify_one();
        }
        queue.waiting
    }

    fn work(&self, files: Box<dyn Files + Send + Sync>) {
        let (mut worker, mut queue) = (Worker::new(files), self.queue.lock());
        while !queue.dismissed {
            queue = self.run_or_wait(queue, &mut worker, true);
        }
        self.has_work.notify_one();
    }

    /// Runs one job with the lock released, or if none can start, waits for a change.
    fn run_or_wait<'a>(
        &'a self,
        mut queue: Guard<'a, Queue>,
        worker: &mut Worker,
        is_worker: bool,
    ) -> Guard<'a, Queue> {
        let enter = |siblings: &Siblings| {
            worker.cursor.path.assign(&siblings.path)?;
            siblings.directory.enter(
                siblings.batch.group(siblings.next),
                &siblings.batch,
                &self.query.set,
                &mut worker.cursor,
            )
        };
        let Some((job, directory)) =
            queue.startable(self.window).and_then(|index| queue.start(index, enter))
        else {
            queue.idle_workers += usize::from(is_worker);
            if is_worker { &self.has_work } else { &self.has_result }.wait(&mut queue);
            queue.idle_workers -= usize::from(is_worker);
            return queue;
        };
        let allowance = queue.allowance;
        self.unlock(queue);
        let (done, children) = directory
            .ok()
            .and_then(|directory| worker.visit(directory, &self.query, allowance))
            .unzip();
        let mut queue = self.queue.lock();
        queue.finish(job, done, children.flatten());
        self.has_result.notify_one();
        queue
    }
}

impl Worker {
    fn new(files: Box<dyn Files + Send + Sync>) -> Self {
        Self { files, visitor: Visitor::default(), cursor: Cursor::default() }
    }

    /// The visit if nothing failed, and the subdirectories if the walk is sure to enter them.
    fn visit(
        &mut self,
        mut directory: Directory,
        query: &Query,
        allowance: Budget,
    ) -> Option<(Box<Done>, Option<Box<Siblings>>)> {
        let Self { files, visitor, cursor } = self;
        // The walk pays for this much itself.
        directory.pass_through(query, cursor, &mut { allowance }).ok()?;
        let mut done = boxed(Done {
            visit: Visit::default(),
            batch: Batch::default(),
            ticket: 0,
            spent: [allowance; 2],
        })
        .ok()?;
        let (Done { visit, batch, spent: [_, budget], .. }, was_link) =
            (&mut *done, directory.is_link);
        let access = &mut Access::new(&mut **files, budget);
        *visit = visitor.visit(
            &mut Site { query, access, cursor, directory: &mut directory, batch, may_list: true },
            false,
        );
        access.files.leave(None);
        let has_failed = visit.failure.is_some()
            || visit.fatal.is_some()
            || batch.candidates.iter().any(|candidate| candidate.role == Role::Failure);
        if has_failed || access.starved || directory.is_link != was_link {
            return None;
        }
        let is_sure = !query.options.filtered && !query.options.prunes && !query.set.follows_links;
        let children =
            is_sure.then(|| Siblings::new((&cursor.path, directory, 0), batch)).flatten();
        Some((done, children))
    }
}
