//! When workers start and stop.

use super::Threads;
use super::pool::Pool;
use super::resolver::Scope;
use super::threads::{MAX_THREADS, Thread, process_id, suitable_threads, threads_from_environment};
use crate::fallible::TryGrow;
use crate::host::{Announcer, CPath, Reached};
use alloc::vec::Vec;

/// Starting and joining a thread costs about as much as reading this many directories.
const WORTH_A_THREAD: usize = 8;

pub(super) struct ReadAhead {
    scope: Scope,
    /// Resolved when first needed, since most calls read a single directory.
    wanted: Option<Threads>,
    /// The caller's thread is one of them.
    threads: usize,
    /// Empty or one pool: a box that can fail to allocate.
    pool: Vec<Pool>,
    workers: Vec<Thread>,
    /// The process that the workers are in.
    process: libc::pid_t,
    announced: Vec<(CPath, Reached)>,
}

impl ReadAhead {
    pub fn new(scope: Scope, wanted: Threads) -> Self {
        Self {
            scope,
            wanted: Some(wanted),
            threads: 1,
            pool: Vec::new(),
            workers: Vec::new(),
            process: 0,
            announced: Vec::new(),
        }
    }

    pub fn is_enabled(&mut self) -> bool {
        if let Some(wanted) = self.wanted.take() {
            self.threads = match wanted
                .from_environment
                .then(threads_from_environment)
                .flatten()
                .unwrap_or(wanted.count)
            {
                0 => suitable_threads(),
                count => count.min(MAX_THREADS),
            };
        }
        self.threads > 1
    }

    pub fn expect(&mut self, next: &mut Announcer<'_>) {
        // A directory that cannot be announced is read when its turn comes.
        core::iter::from_fn(next).for_each(|path| _ = self.announced.try_push(path));
        if self.announced.is_empty() {
            return;
        }
        self.notice_fork();
        if self.pool.is_empty() && self.is_enabled() {
            let _ = self.pool.try_push(Pool::new(self.scope, self.threads));
        }
        let Some(pool) = self.pool.first() else { return self.announced.clear() };
        let waiting = pool.add(&mut self.announced);
        let wanted = if waiting < WORTH_A_THREAD { 0 } else { (waiting / 2).min(self.threads - 1) };
        while self.workers.len() < wanted && self.workers.try_make_room(1).is_ok() {
            self.process = process_id();
            // SAFETY: the pool is on the heap, and is freed only after `rest` has joined the workers.
            let Some(worker) = (unsafe { Thread::spawn(pool) }) else { break };
            let _ = self.workers.try_push(worker);
        }
    }

    #[inline]
    pub fn take(&mut self, path: &[u8], buffer: &mut Vec<u8>) -> Option<Vec<u8>> {
        self.notice_fork();
        self.pool.first()?.take(path, buffer)
    }

    #[inline]
    pub fn forget(&mut self, directory: &[u8]) {
        self.notice_fork();
        self.pool.iter().for_each(|pool| pool.withdraw(directory));
    }

    /// Joins the workers. Others start when more directories are announced.
    pub fn rest(&mut self) {
        self.notice_fork();
        if let Some(pool) = self.pool.first().filter(|_| !self.workers.is_empty()) {
            pool.dismiss(true);
            self.workers.drain(..).for_each(Thread::join);
            pool.dismiss(false);
        }
    }

    /// Goes on with one thread for good, and tells whether that freed anything.
    pub fn give_up(&mut self) -> bool {
        let had_workers = !self.workers.is_empty();
        self.rest();
        self.threads = 1;
        self.pool.clear();
        had_workers
    }

    /// A child of `fork` has no workers, and one of them may have held the lock. It leaves the
    /// pool as it is and goes on alone.
    #[inline]
    fn notice_fork(&mut self) {
        if !self.workers.is_empty() && self.process != process_id() {
            core::mem::forget(core::mem::take(&mut self.pool));
            self.workers.clear();
            self.threads = 1;
        }
    }
}

impl Drop for ReadAhead {
    fn drop(&mut self) {
        self.rest();
    }
}
