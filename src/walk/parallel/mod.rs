//! The parallel driver: when workers start and stop.
//!
//! Workers [visit](super::visit) the directories that the walk is about to enter. A visit in which
//! anything fails is thrown away, and the walk makes it again itself. So every failure is one that
//! the serial driver has met, in its own turn.

mod pool;
mod queue;

use super::directory::Directory;
use super::plan::Plan;
use super::visit::Visit;
use crate::config::Threads;
use crate::fs::Access;
use crate::mem::{Boxed, List, Shared};
use crate::scan::Batch;
use crate::sys::threads::Thread;
use pool::{Pool, Worker};
use queue::Group;

/// Starting and joining a thread costs about as much as reading this many directories.
const WORTH_A_THREAD: usize = 8;

struct Team {
    pool: Shared<Pool>,
    threads: List<Thread>,
}

impl Team {
    fn spawn(&mut self, files: alloc::boxed::Box<dyn crate::fs::Files + Send>) -> Option<()> {
        self.threads.reserve(1).ok()?;
        let pool = self.pool.clone();
        self.threads.push(Thread::spawn(move || pool.work(files))?).ok()
    }

    fn is_orphaned(&self) -> bool {
        self.threads.first().is_some_and(Thread::is_lost)
    }

    fn join(&mut self) {
        if !self.is_orphaned() {
            self.pool.dismiss(true);
            self.threads.clear();
            self.pool.dismiss(false);
        }
    }
}

impl Drop for Team {
    fn drop(&mut self) {
        self.join();
    }
}

pub(super) struct Crew {
    threads: Threads,
    /// The pool, and what the caller's thread needs to help in it.
    team: Option<(Team, Boxed<Worker>)>,
}

impl Crew {
    pub fn new(threads: Threads) -> Self {
        Self { threads, team: None }
    }

    /// Whether there can be any workers.
    pub fn may_work(&self) -> bool {
        self.team.is_some() || !matches!(self.threads, Threads::Exactly(1))
    }

    /// Offers the workers the subdirectories in `batch` that are `wanted`. Returns the ticket to
    /// [take](Self::take) them by, which is zero if they have not been posted.
    pub fn post(
        &mut self,
        level: usize,
        parent: (&[u8], Directory),
        batch: &Batch,
        wanted: &mut dyn FnMut(&[u8]) -> bool,
        plan: &Plan,
        access: &mut Access<'_>,
    ) -> u64 {
        self.notice_fork();
        if self.team.is_none() && self.threads.count() > 1 {
            self.team = self.hire(plan, access);
            self.threads = if self.team.is_some() { self.threads } else { Threads::ONE };
        }
        let Some((team, _)) = &mut self.team else { return 0 };
        let Some(group) = Group::new(parent, batch, wanted) else { return 0 };
        let (ticket, waiting) = team.pool.post(level + 1, group, access.budget);
        self.start_workers(waiting, access);
        ticket
    }

    #[inline(never)] // A search without threads should not pay for this frame.
    fn hire(&mut self, plan: &Plan, access: &mut Access<'_>) -> Option<(Team, Boxed<Worker>)> {
        let helper = Boxed::new(Worker::new(access.files.for_worker()?)).ok()?;
        // The workers get a copy of the plan, which must be a small part of any limit.
        access.budget.afford(16 * plan.set.footprint()).ok()?;
        let pool = Shared::new(Pool::new(plan.try_clone().ok()?, self.threads.count())).ok()?;
        Some((Team { pool, threads: List::new() }, helper))
    }

    fn start_workers(&mut self, waiting: usize, access: &mut Access<'_>) {
        let Some((team, _)) = &mut self.team else { return };
        let wanted =
            if waiting < WORTH_A_THREAD { 0 } else { (waiting / 2).min(self.threads.count() - 1) };
        while team.threads.len() < wanted {
            if access.files.for_worker().and_then(|files| team.spawn(files)).is_none() {
                self.threads = Threads::Exactly(team.threads.len() + 1);
                break;
            }
        }
    }

    /// Sets `visit` to that of the directory at `level` which `job` names by its parent's ticket and
    /// how many hits that has left, and returns its own ticket. `None` leaves it to the caller.
    #[inline(never)] // As `hire`.
    pub fn take(
        &mut self,
        level: usize,
        job: (u64, usize),
        visit: &mut Visit,
        access: &mut Access<'_>,
    ) -> Option<u64> {
        self.notice_fork();
        let (team, helper) = self.team.as_mut()?;
        let (taken, waiting) = team.pool.take(level, job, helper, access.budget);
        self.start_workers(waiting, access);
        let ticket;
        (*visit, ticket) = taken?;
        Some(ticket)
    }

    pub fn rest(&mut self) {
        self.notice_fork();
        self.team.iter_mut().for_each(|(team, _)| team.join());
    }

    /// Goes on with one thread for good, and tells whether that freed anything.
    pub fn dismiss(&mut self) -> bool {
        self.threads = Threads::ONE;
        self.team.take().is_some()
    }

    /// A child of `fork` has no workers, and goes on alone.
    fn notice_fork(&mut self) {
        if self.team.as_ref().is_some_and(|(team, _)| team.is_orphaned()) {
            self.dismiss();
        }
    }
}
