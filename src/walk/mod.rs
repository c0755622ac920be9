//! The walk: a depth-first pull iterator with an explicit stack.
//!
//! Each directory that the walk is in has a frame, with the sorted [batch](crate::scan::Batch) of
//! its hits. Taking those in turn yields whole paths in byte order, with no sort across
//! directories. This is the serial driver; [`parallel`] has workers visit directories before it
//! comes to them.

mod cycles;
mod directory;
mod enter;
#[cfg_attr(not(known_libc), path = "parallel/absent.rs")]
mod parallel;
mod plan;
mod prospect;
mod ready;
mod settle;
mod skips;
mod visit;

pub(crate) use plan::Plan;
pub(crate) use ready::{Ready, Taker};

use crate::config::Threads;
use crate::error::{Errno, Fatal, Result};
use crate::filter::Filters;
use crate::fs::path::PathBuf;
use crate::fs::{Access, FileType, Place};
use crate::mem::List;
use crate::profile::{self, CHUNK_BYTES, inline};
use crate::scan::{Batch, Head, Role};
use crate::set::Nodes;
use cycles::Ancestors;
use directory::Directory;
use parallel::Crew;
use skips::Skips;
use visit::{Visit, Visitor};

/// What the walk has come to. [`Walk::path`] tells where.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    Match(FileType),
    /// The path could not be read. The search can go on without it.
    Failure(Errno),
}

/// A directory that the walk is in.
struct Frame {
    path_len: usize,
    directory: Directory,
    visit: Visit,
    /// What names its subdirectories to the workers.
    ticket: u64,
    /// The batch is the last part of a listing.
    is_draining: bool,
}

#[derive(Default)]
pub(crate) struct Walk {
    /// It comes first, so that the workers are joined before anything else is dropped.
    crew: profile::Workers<Crew>,
    pub filters: Filters,
    /// They are not read any further. What is already known of them may still be yielded.
    pub skips: profile::Iterators<Skips>,
    /// The innermost directory, and after an event, the name that it concerns.
    path: PathBuf,
    /// The leaves of the latest match, or the nodes of the directory being entered.
    nodes: Nodes,
    frames: List<Frame, { inline(3) }>,
    visitor: Visitor,
    ancestors: profile::Recursion<Ancestors>,
    /// The subdirectories from the parts of a listing that is still open.
    waiting: profile::Iterators<Batch>,
    /// The path of the latest failure, if it is a filter's.
    elsewhere: profile::Ignores<List<u8>>,
    started: bool,
    /// Why no further directory is entered.
    stopped: Option<Fatal>,
}

impl Walk {
    pub fn allow_threads(&mut self, threads: Threads) {
        self.crew = profile::Workers::with(|| Some(Crew::new(threads)));
    }

    /// The path of the latest event. That of a directory that failed may have a final slash.
    pub fn path(&self) -> &[u8] {
        self.elsewhere.get().map_or(&self.path, |path| path)
    }

    /// The leaves that the latest match has reached.
    pub fn leaves(&mut self) -> &mut Nodes {
        &mut self.nodes
    }

    /// Reads nothing more. The matches already found are still yielded, but no failures.
    pub fn abort(&mut self) {
        self.stopped = Some(Fatal::Aborted);
    }

    /// Joins the workers. Others start when they are needed.
    pub fn rest(&mut self) {
        self.crew.get_mut().into_iter().for_each(Crew::rest);
    }

    /// Goes on alone for good, and tells whether that may have freed anything.
    #[inline(always)] // A build without workers then has no second tries.
    pub fn dismiss_workers(&mut self) -> bool {
        self.crew.get_mut().is_some_and(Crew::dismiss)
    }

    /// An error is final: the search is incomplete. `taker` is offered each run of matches first,
    /// so the plan must have nothing to check of them.
    pub fn next(
        &mut self,
        plan: &Plan,
        access: &mut Access<'_>,
        mut taker: Option<&mut Taker<'_>>,
    ) -> Result<Option<Event>> {
        loop {
            // A step that fails has taken nothing, so it can be tried again.
            match self.step(plan, access, taker.as_deref_mut()) {
                Err(Fatal::NoMemory) if self.stopped.is_none() && self.dismiss_workers() => {}
                Ok(Some(Event::Failure(_))) if self.stopped == Some(Fatal::Aborted) => {}
                result => return result,
            }
        }
    }

    fn step(
        &mut self,
        plan: &Plan,
        access: &mut Access<'_>,
        mut taker: Option<&mut Taker<'_>>,
    ) -> Result<Option<Event>> {
        self.elsewhere = profile::Ignores::empty();
        loop {
            if let Some((path, errno)) = self.filters.take_failure() {
                *self.elsewhere.room().ok_or(Fatal::Bug)? = Some(path);
                return Ok(Some(Event::Failure(errno)));
            }
            let Some(frame) = self.frames.last_mut() else {
                if core::mem::replace(&mut self.started, true) {
                    return self.stopped.map_or(Ok(None), Err);
                }
                self.enter(plan, access);
                continue;
            };
            self.path.truncate(frame.path_len);
            if let Some(errno) = frame.visit.failure.take() {
                return Ok(Some(Event::Failure(errno)));
            }
            if let Some(taker) = taker.as_mut().filter(|_| frame.visit.batch.is_at_match()) {
                taker(Ready {
                    directory: &self.path,
                    batch: &mut frame.visit.batch,
                    set: &plan.set,
                });
            }
            let Some(hit) = frame.visit.batch.peek() else {
                self.go_on(plan, access);
                continue;
            };
            let (head, errno) = (hit.head(), (hit.role() == Role::Failure).then(|| hit.errno()));
            // What cannot be looked up is of no interest if it would be left out as a directory.
            let is_directory = head.file_type == FileType::Directory
                || !matches!(head.role, Role::Match | Role::Marked);
            let mut is_skipped = false;
            if let Some(skips) = self.skips.get().filter(|_| head.role == Role::Enter) {
                self.path.extend(hit.name)?;
                self.path.push(b'/')?;
                is_skipped = skips.covers(&self.path);
                self.path.truncate(frame.path_len);
            }
            if is_skipped
                || plan.is_filtered()
                    && self.filters.rejects(
                        hit.name,
                        is_directory,
                        &plan.locale.charset(),
                        access.budget,
                    )?
            {
                frame.visit.batch.advance();
                continue;
            }
            let waiting = self.waiting.room().filter(|_| frame.visit.paused || frame.is_draining);
            if head.role == Role::Enter && waiting.is_none() {
                self.enter(plan, access);
                continue;
            }
            self.nodes.clear();
            hit.append_nodes(&mut self.nodes)?;
            if let Some(waiting) = waiting.filter(|_| head.role == Role::Enter) {
                waiting.get_or_insert_default().add(head, hit.name, &self.nodes, CHUNK_BYTES)?;
                frame.visit.batch.advance();
                continue;
            }
            self.path.extend(hit.name)?;
            if head.role == Role::Marked {
                self.path.push(b'/')?;
            }
            frame.visit.batch.advance();
            let linked = frame.directory.linked;
            let failure = match errno {
                None if head.role == Role::Marked && plan.set.follows_links => {
                    self.shun_ancestors(head, linked, plan, access)?
                }
                other => other,
            };
            match failure {
                Some(errno) => return Ok(Some(Event::Failure(errno))),
                None if self.nodes.is_empty() => {}
                None => return Ok(Some(Event::Match(head.file_type))),
            }
        }
    }

    /// `***/` lists only the directories that it would enter.
    fn shun_ancestors(
        &mut self,
        head: Head,
        linked: bool,
        plan: &Plan,
        access: &mut Access<'_>,
    ) -> Result<Option<Errno>> {
        let is_link = head.file_type == FileType::Symlink;
        let is_exposed = |id| {
            plan.set
                .node(id)
                .is_ok_and(|node| node.follows_links() && node.leaf.is_some_and(|leaf| leaf.slash))
        };
        let is_at_risk = (is_link || linked) && self.nodes.iter().any(|&id| is_exposed(id));
        let Some(ancestors) = self.ancestors.get().filter(|_| is_at_risk) else { return Ok(None) };
        let found = access.status(Place::below(&self.path), true)?;
        let is_new = |id| found.map_or(!is_link, |found| ancestors.admits(id, found, is_link));
        self.nodes.retain(|id| !is_exposed(id) || is_new(id));
        Ok(found.err().filter(|errno| !errno.means_absence()))
    }
}
