//! The engine's walk: depth-first, with an explicit stack, and able to stop after any match.
//!
//! On entering a directory the walk [`visit`]s it, which finds its *candidates*: the names that are
//! matches, and those that are directories to enter. Candidates are sorted as if each directory had
//! a slash after its name. For `**/*.c`, a directory might have these:
//!
//! ```text
//! a.c    match
//! a/     enter     all paths below sort between their neighbours: a.c < a/x.c < a0.c
//! a0.c   match
//! ```
//!
//! Taking the candidates in turn therefore yields whole paths in byte order, with no sort across
//! directories. Each directory that the walk is in has a [`Frame`], and its candidates on a stack,
//! the [`batch`]. A thread [`pool`] may visit directories before the walk comes to them.

mod batch;
mod cursor;
mod cycles;
mod enter;
mod judge;
#[cfg(known_libc)]
mod pool;
mod select;
mod skips;
mod visit;

pub(crate) use batch::Candidate;

use crate::config::{Budget, Options, Threads};
use crate::error::{Errno, Fatal, Result};
use crate::filter::Filters;
use crate::fs::Access;
use crate::mem::{Callback, List, Shared, prefetch};
use crate::set::Set;
use alloc::boxed::Box;
use batch::{Batch, Mark, Role};
use cursor::Directory;
use cycles::Ancestors;
use enter::ReadAhead;
use skips::Skips;
use visit::Visitor;

/// Takes a path that a filter has rejected. That of a directory has a final slash.
pub(crate) type OnLeftOut = Callback<dyn Fn(&[u8]) + Send + Sync>;

/// How the matches of different alternatives relate.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grouping {
    /// As in `glob`, each alternative has its own matches, and a path may come once for each.
    ByAlternative,
    /// As in the iterators, all matches form one sequence, in which each path comes once.
    Merged,
}

/// All that stays the same throughout a search. The workers share it.
pub(crate) struct Query {
    pub set: Set,
    pub options: Options,
    pub grouping: Grouping,
    pub has_filters: bool,
    /// The candidates of each directory have to be in byte order.
    pub sorts: bool,
}

/// A path that has matched.
pub(crate) struct Match<'a> {
    /// The directory has a final slash, unless it is the base, which is empty.
    pub directory: &'a [u8],
    /// The name, with a slash if it is marked.
    pub name: &'a [u8],
    /// A candidate for each leaf that has matched. Unless alternatives are merged, there is only one.
    pub candidates: &'a [Candidate],
}

/// Why the walk has returned.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Event {
    /// The sink wants no more matches for now.
    Paused,
    /// [`Walk::failed_path`] could not be read. The search can go on without it.
    Failure(Errno),
    End,
}

/// A directory that the walk is in.
#[derive(Default)]
struct Frame {
    directory: Directory,
    path_len: usize,
    /// Where the directory's names and candidates begin in the batch.
    start: Mark,
    /// The index in the batch of the candidate that comes next.
    next: usize,
    /// Why the directory could not be read, until that has been reported.
    failure: Option<Errno>,
    /// If the listing has paused, where its latest part begins in the batch.
    paused_part: Option<Mark>,
    /// The memory that the filters have been charged for this directory.
    filter_bytes: usize,
}

#[derive(Default)]
pub(crate) struct Walk {
    /// The pool comes first, so that the workers are joined before anything else is dropped.
    pool: Option<Box<dyn ReadAhead>>,
    /// The caller has had control since the workers were last found to be in this process.
    may_have_forked: bool,
    pub threads: Threads,
    pub filters: Filters,
    pub on_left_out: OnLeftOut,
    pub skips: Skips,
    frames: List<Frame>,
    visitor: Visitor,
    /// How much of the memory of the frames and the batch has been charged to the budget.
    charged_bytes: usize,
    ancestors: Ancestors,
    /// If the latest failure is that of a filter, the file that it could not read.
    filter_failure: Option<List<u8>>,
    has_started: bool,
    /// If no further directory is to be entered, the reason.
    stopped_by: Option<Fatal>,
}

impl Walk {
    /// The path of the latest failure. A directory's path may have a final slash.
    pub fn failed_path(&self) -> &[u8] {
        self.filter_failure.as_deref().unwrap_or(&self.visitor.cursor.path)
    }

    /// Reads nothing more. The matches already found are still yielded, but no failures are.
    pub fn abort(&mut self) {
        self.stopped_by = Some(Fatal::Aborted);
    }

    /// Joins the workers. New ones start when they are needed.
    pub fn join_workers(&mut self) {
        if let Some(pool) = &mut self.pool {
            pool.join();
        }
    }

    /// Goes on without workers for good, and returns whether that may have freed anything.
    pub fn dismiss_workers(&mut self) -> bool {
        self.threads = Threads::ONE;
        self.pool.take().is_some()
    }

    /// Frees the workers and the candidates. The walk must not run again.
    pub fn end(&mut self) {
        self.pool = None;
        self.visitor.batch = Batch::default();
    }

    /// Passes matches to `sink`, which returns whether it wants more. An error is final, and means
    /// that the search is incomplete.
    pub fn run(
        &mut self,
        query: &Shared<Query>,
        access: &mut Access,
        sink: &mut impl FnMut(Match, &mut Budget) -> Result<bool>,
    ) -> Result<Event> {
        self.may_have_forked = true;
        loop {
            match self.step(query, access, sink) {
                // A step that fails has consumed nothing, so it can be tried again.
                Err(Fatal::NoMemory) if self.dismiss_workers() => {}
                Ok(Some(Event::Failure(_))) if self.stopped_by == Some(Fatal::Aborted) => {}
                Ok(None) => {}
                Ok(Some(event)) => return Ok(event),
                Err(fatal) => return Err(fatal),
            }
        }
    }

    /// Yields a run of matches, and then enters or leaves a directory, or comes to an event.
    fn step(
        &mut self,
        query: &Shared<Query>,
        access: &mut Access,
        sink: &mut impl FnMut(Match, &mut Budget) -> Result<bool>,
    ) -> Result<Option<Event>> {
        self.filter_failure = None;
        if let Some(failure) = self.filters.failures.pop() {
            self.filter_failure = Some(failure.path);
            return Ok(Some(Event::Failure(failure.errno)));
        }
        let Some(frame) = self.frames.last_mut() else {
            if self.has_started {
                return self.stopped_by.map_or(Ok(Some(Event::End)), Err);
            }
            self.enter(query, access)?;
            return Ok(None);
        };
        let Visitor { cursor, batch, .. } = &mut self.visitor;
        cursor.path.truncate(frame.path_len);
        if let Some(errno) = frame.failure.take() {
            return Ok(Some(Event::Failure(errno)));
        }
        let directory = &cursor.path[..];
        let all = &batch.candidates[..];
        while let Some(first) = all.get(frame.next).filter(|candidate| candidate.is_match()) {
            prefetch(all, frame.next, |later| batch.key(later));
            let candidates = match query.grouping {
                Grouping::Merged => batch.group(frame.next),
                Grouping::ByAlternative => core::slice::from_ref(first),
            };
            let wants_more =
                sink(Match { directory, name: batch.key(first), candidates }, access.budget)?;
            frame.next += candidates.len();
            if !wants_more {
                return Ok(Some(Event::Paused));
            }
        }
        match all.get(frame.next) {
            _ if frame.paused_part.is_some() => self.resume(query, access),
            None => self.leave(access),
            Some(failed @ &Candidate { role: Role::Failure(errno), .. }) => {
                cursor.place_of(frame.path_len, batch.name(failed))?;
                frame.next += batch.group(frame.next).len();
                return Ok(Some(Event::Failure(errno)));
            }
            Some(_) => self.enter(query, access)?,
        }
        Ok(None)
    }
}
