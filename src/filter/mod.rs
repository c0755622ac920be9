//! What leaves paths out of a walk, apart from its patterns: exclusions and ignore files.
//!
//! The rules of a filter are a [set](crate::set), which is stepped alongside the walk. So a filter has
//! a *level* for each directory that the walk is in, with the nodes that are active there. For the
//! rules `*.o` and `doc/tmp`:
//!
//! ```text
//! walk is in   active nodes   rejects
//! .            root, **       *.o
//! doc/         doc, **        *.o, tmp
//! doc/api/     **             *.o
//! ```
//!
//! There are two kinds of filter. A [`Lexical`] one goes by the text of a path, and [`GitIgnore`] by
//! the place where the path really leads.

mod base;
mod git;
mod lexical;
mod probe;
mod rules;

pub(crate) use base::Base;
pub use git::Repository;
pub(crate) use git::{AskGit, Bounds, GitIgnore, GitOptions, Markers};
pub(crate) use lexical::{Exclusions, Lexical, Links, compile_exclusions, compile_ignore_files};
pub(crate) use rules::MAX_RULES_BYTES;

use crate::config::Budget;
use crate::error::Result;
use crate::fs::path::split_name;
use crate::fs::{Access, FileType};
use crate::mem::{List, ThreadSafe};
use alloc::boxed::Box;
use probe::{Failure, Probe};

pub(crate) trait Filter: ThreadSafe {
    /// Adds a level, and returns whether any entry of that directory can be wanted.
    fn enter(&mut self, arrival: &Arrival, probe: &mut Probe) -> Result<bool>;

    /// Reads the rules of the innermost directory itself, once that has been listed.
    fn load(&mut self, _path: &[u8], _: Markers, _: &mut Probe) -> Result<()> {
        Ok(())
    }

    /// What the rules say of an entry of the innermost directory, if any of them applies.
    fn verdict(&self, entry: &Entry, budget: &mut Budget) -> Result<Option<Verdict>>;

    /// Drops all but the outermost `levels`.
    fn leave(&mut self, levels: usize);
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    /// The entry is left out, with everything below it.
    Reject,
    /// A rule that begins with `!` lets the entry in.
    Accept,
}

/// How the walk comes to a directory.
pub(crate) struct Arrival<'a> {
    /// The directory's path, with a final slash. The path of the base is empty.
    pub path: &'a [u8],
    /// The last name of the path. The base has none.
    pub name: Option<&'a [u8]>,
    pub is_link: bool,
    /// The directory is in a pattern's *prefix*: the literal directories with which an absolute or
    /// `~` pattern begins.
    pub in_prefix: bool,
    /// From here, the patterns only go on to further directories of their prefixes.
    pub is_only_passing: bool,
}

/// An entry of the innermost directory.
pub(crate) struct Entry<'a> {
    pub name: &'a [u8],
    pub file_type: FileType,
    /// A pattern goes on below the entry.
    pub is_entered: bool,
    /// See [`Arrival::in_prefix`].
    pub in_prefix: bool,
}

/// The filters of one walk.
#[derive(Default)]
pub(crate) struct Filters {
    filters: List<Box<dyn Filter>>,
    /// The files that the filters could not read, which the walk has yet to report.
    pub failures: List<Failure>,
}

impl Filters {
    /// Adds a filter, which gives way to those added before it.
    pub fn add(&mut self, filter: Box<dyn Filter>) -> Result<()> {
        self.filters.push(filter)
    }

    /// See [`Filter::enter`].
    pub fn enter(&mut self, arrival: &Arrival, access: &mut Access) -> Result<bool> {
        let probe = &mut Probe { access, failures: &mut self.failures };
        let mut is_wanted = true;
        for filter in self.filters.iter_mut() {
            is_wanted &= filter.enter(arrival, probe)?;
        }
        Ok(is_wanted)
    }

    /// See [`Filter::load`].
    pub fn load(&mut self, path: &[u8], markers: Markers, access: &mut Access) -> Result<()> {
        let probe = &mut Probe { access, failures: &mut self.failures };
        for filter in self.filters.iter_mut() {
            filter.load(path, markers, probe)?;
        }
        Ok(())
    }

    /// Whether an entry is left out. The first filter that has a verdict decides.
    pub fn rejects(&self, entry: &Entry, budget: &mut Budget) -> Result<bool> {
        for filter in self.filters.iter() {
            if let Some(verdict) = filter.verdict(entry, budget)? {
                return Ok(verdict == Verdict::Reject);
            }
        }
        Ok(false)
    }

    /// Drops all but the outermost `levels`.
    pub fn leave(&mut self, levels: usize) {
        for filter in self.filters.iter_mut() {
            filter.leave(levels);
        }
    }

    /// Whether a pattern's prefix may end in the subdirectory `path`. The walk is in `levels`
    /// directories.
    pub fn would_enter(&mut self, levels: usize, path: &[u8], access: &mut Access) -> Result<bool> {
        let (_, name) = split_name(path);
        let arrival = Arrival {
            path,
            name: Some(name),
            is_link: false,
            in_prefix: true,
            is_only_passing: false,
        };
        let earlier_failures = self.failures.len();
        let is_wanted = self.enter(&arrival, access);
        self.leave(levels);
        // The walk will meet any failure again when it goes there.
        self.failures.truncate(earlier_failures);
        is_wanted
    }
}
