//! The walk: depth-first, with an explicit stack, and able to stop after any match.
//!
//! Each directory that it is in has a frame, and sorted candidates in the [batch](batch::Batch).
//! Taking those in turn yields whole paths in byte order, with no sort across directories. A thread
//! [`pool`] may [`visit`] directories before the walk comes to them.

mod batch;
mod cursor;
mod cycles;
mod enter;
mod judge;
#[cfg(known_libc)]
mod pool;
mod visit;

pub(crate) use batch::Candidate;

use crate::config::{Budget, Options, Threads};
use crate::error::{Errno, Fatal, Result};
use crate::filter::Filters;
use crate::fs::Access;
use crate::mem::{List, Shared, before, prefetch};
use crate::set::Set;
use alloc::boxed::Box;
use batch::Role;
use cursor::Directory;
use cycles::Ancestors;
use enter::ReadAhead;
use visit::Visitor;

/// All that stays the same throughout a search.
pub(crate) struct Query {
    pub set: Set,
    pub options: Options,
}

impl Query {
    /// Whether the walk may drop some of the candidates that a visit has found.
    fn screens(&self) -> bool {
        self.options.filtered || self.options.prunes || self.set.follows_links
    }
}

/// A path that has matched.
pub(crate) struct Match<'a> {
    /// With a final slash, unless it is the base.
    pub directory: &'a [u8],
    /// With its mark.
    pub name: &'a [u8],
    /// One for each leaf. Unless alternatives are merged, they come one at a time.
    pub candidates: &'a [Candidate],
}

/// Why the walk has returned.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Event {
    /// The sink wanted no more matches for now.
    Paused,
    /// [`Walk::failed_path`] could not be read. The search can go on without it.
    Failure(Errno),
    End,
}

/// A directory that the walk is in.
#[derive(Default)]
struct Frame {
    /// How many frames are above it.
    level: usize,
    directory: Directory,
    /// The length of its path, and where its names and candidates begin in the batch.
    path_len: usize,
    first_name: usize,
    first: usize,
    /// The candidate that is due.
    next: usize,
    failure: Option<Errno>,
    /// If its listing has paused, where the names and candidates of the latest part begin.
    part: Option<(usize, usize)>,
    /// The memory that its filters have been charged.
    held: usize,
}

#[derive(Default)]
pub(crate) struct Walk {
    /// It comes first, so that the workers are joined before anything else is dropped.
    pool: Option<Box<dyn ReadAhead>>,
    /// The caller has had control since the workers were last found to be in this process.
    may_have_forked: bool,
    pub threads: Threads,
    pub filters: Filters,
    /// The directories not to enter, in order, each with its slash. The base is empty.
    skips: List<List<u8>>,
    frames: List<Frame>,
    visitor: Visitor,
    /// How much of the memory of the frames and the batch has been charged.
    charged: usize,
    ancestors: Ancestors,
    /// The file that the filters could not read, if that has just been reported.
    reported: Option<List<u8>>,
    started: bool,
    /// Why no further directory is entered.
    stopped: Option<Fatal>,
}

impl Walk {
    /// That of a directory may have a final slash.
    pub fn failed_path(&self) -> &[u8] {
        self.reported.as_deref().unwrap_or(&self.visitor.cursor.path)
    }

    /// Reads nothing more. The matches already found are still yielded, but no failures.
    pub fn abort(&mut self) {
        self.stopped = Some(Fatal::Aborted);
    }

    /// Joins the workers. Others start when they are needed.
    pub fn rest(&mut self) {
        self.pool.iter_mut().for_each(|pool| pool.join());
    }

    /// Goes on alone for good, and tells whether that may have freed anything.
    pub fn dismiss_workers(&mut self) -> bool {
        self.threads = Threads::ONE;
        self.pool.take().is_some()
    }

    /// Frees the workers and the candidates, once it will not run again.
    pub fn end(&mut self) {
        (self.pool, self.visitor.batch) = Default::default();
    }

    /// Keeps out of a directory. What is already known of it is still yielded.
    pub fn skip(&mut self, directory: List<u8>) -> Result<()> {
        self.find_skip(&directory).err().map_or(Ok(()), |place| self.skips.insert(place, directory))
    }

    fn find_skip(&self, directory: &[u8]) -> Result<usize, usize> {
        self.skips.binary_search_by(|other| (**other).cmp(directory))
    }

    /// Whether `path` lies below a directory that is skipped. With its slash, that itself counts.
    pub fn is_skipped(&self, path: &[u8]) -> bool {
        let mut ends = (0..=path.len()).filter(|&end| end == 0 || path.get(end - 1) == Some(&b'/'));
        !self.skips.is_empty() && ends.any(|end| self.find_skip(before(path, end)).is_ok())
    }

    /// Feeds matches to `sink`, which tells whether it wants more. An error is final: the search
    /// is incomplete.
    pub fn run(
        &mut self,
        query: &Shared<Query>,
        access: &mut Access,
        sink: &mut impl FnMut(Match, &mut Budget) -> Result<bool>,
    ) -> Result<Event> {
        self.may_have_forked = true;
        loop {
            self.reported = None;
            // A step that fails has taken nothing, so it can be tried again.
            match self.step(query, access, sink) {
                Err(Fatal::NoMemory) if self.dismiss_workers() => {}
                Ok(Some(Event::Failure(_))) if self.stopped == Some(Fatal::Aborted) => {}
                Ok(None) => {}
                Ok(Some(event)) => return Ok(event),
                Err(fatal) => return Err(fatal),
            }
        }
    }

    fn step(
        &mut self,
        query: &Shared<Query>,
        access: &mut Access,
        sink: &mut impl FnMut(Match, &mut Budget) -> Result<bool>,
    ) -> Result<Option<Event>> {
        if let Some((path, errno)) = self.filters.failures.pop() {
            self.reported = Some(path);
            return Ok(Some(Event::Failure(errno)));
        }
        let Some(frame) = self.frames.last_mut() else {
            return match self.started {
                true => self.stopped.map_or(Ok(Some(Event::End)), Err),
                false => self.enter(query, access).map(|()| None),
            };
        };
        let Visitor { cursor, batch, .. } = &mut self.visitor;
        cursor.path.truncate(frame.path_len);
        if let Some(errno) = frame.failure.take() {
            return Ok(Some(Event::Failure(errno)));
        }
        let is_match = |first: &&Candidate| matches!(first.role, Role::Match | Role::Marked);
        let (directory, all) = (&cursor.path[..], &batch.candidates[..]);
        while let Some(first) = all.get(frame.next).filter(is_match) {
            prefetch(all, frame.next, |later| batch.key(later));
            let alone = core::slice::from_ref(first);
            let candidates = if query.options.merges { batch.group(frame.next) } else { alone };
            let found = Match { directory, name: batch.key(first), candidates };
            let goes_on = sink(found, access.budget)?;
            frame.next += candidates.len();
            if !goes_on {
                return Ok(Some(Event::Paused));
            }
        }
        match all.get(frame.next) {
            _ if frame.part.is_some() => self.resume(query, access),
            None => self.leave(access),
            Some(failed) if failed.role == Role::Failure => {
                cursor.place_of(frame.path_len, batch.name(failed))?;
                frame.next += batch.group(frame.next).len();
                return Ok(Some(Event::Failure(Errno::from_raw(failed.node as i32))));
            }
            Some(_) => self.enter(query, access)?,
        }
        Ok(None)
    }
}
