//! What prunes a walk from outside its patterns: exclusions and ignore files.
//!
//! Each is a [set](crate::set) that is stepped alongside the walk, with a level for each directory
//! that it is in. [`spelled`] goes by the text of a path, and [`gitignore`] by where it really leads.

mod gitignore;
mod repository;
mod rules;
mod spelled;

pub(crate) use gitignore::{Git, GitIgnore};
pub use repository::Repository;
pub(crate) use rules::MAX_RULES_BYTES;
pub(crate) use spelled::{Base, Spelled};

use crate::config::Budget;
use crate::error::{Errno, Result};
use crate::fs::path::{for_lookup, split_name};
use crate::fs::{Access, FileType, Metadata, Place};
use crate::mem::{List, ThreadSafe};
use alloc::boxed::Box;

pub(crate) trait Filter: ThreadSafe {
    /// Adds a level, and tells whether any entry of that directory can be wanted.
    fn enter(&mut self, arrival: &Arrival, probe: &mut Probe) -> Result<bool>;

    /// Reads the innermost directory's own rules.
    fn load(&mut self, _path: &[u8], _: Markers, _: &mut Probe) -> Result<()> {
        Ok(())
    }

    /// Whether to leave out an entry of the innermost directory and all below it, if any rule tells.
    fn verdict(&self, entry: &Entry, budget: &mut Budget) -> Result<Option<bool>>;

    /// Drops all but the outermost `levels`.
    fn leave(&mut self, levels: usize);
}

/// The filters of one walk.
#[derive(Default)]
pub(crate) struct Filters {
    /// In falling precedence.
    pub all: List<Box<dyn Filter>>,
    pub failures: Failures,
}

impl Filters {
    pub fn enter(&mut self, arrival: &Arrival, access: &mut Access) -> Result<bool> {
        let probe = &mut Probe { access, failures: &mut self.failures };
        self.all.iter_mut().try_fold(true, |all, filter| Ok(all & filter.enter(arrival, probe)?))
    }

    pub fn load(&mut self, path: &[u8], markers: Markers, access: &mut Access) -> Result<()> {
        let probe = &mut Probe { access, failures: &mut self.failures };
        self.all.iter_mut().try_for_each(|filter| filter.load(path, markers, probe))
    }

    /// The first that has a verdict decides.
    pub fn rejects(&self, entry: &Entry, budget: &mut Budget) -> Result<bool> {
        let verdict = self.all.iter().find_map(|filter| filter.verdict(entry, budget).transpose());
        verdict.unwrap_or(Ok(false))
    }

    pub fn leave(&mut self, levels: usize) {
        self.all.iter_mut().for_each(|filter| filter.leave(levels));
    }

    /// Whether they would let a pattern's prefix end in the directory `path`. The walk is in `levels`
    /// directories, and meets any failure itself when it goes there.
    pub fn would_enter(&mut self, levels: usize, path: &[u8], access: &mut Access) -> Result<bool> {
        let (name, known) = (Some(split_name(path).1), self.failures.len());
        let arrival = Arrival { path, name, is_link: false, in_prefix: true, only_passing: false };
        let enters = self.enter(&arrival, access);
        self.leave(levels);
        self.failures.truncate(known);
        enters
    }
}

/// How the walk comes to a directory.
pub(crate) struct Arrival<'a> {
    /// With a final slash. It is empty for the base, which has no name.
    pub path: &'a [u8],
    pub name: Option<&'a [u8]>,
    pub is_link: bool,
    /// It is among the literal directories with which an absolute or `~` pattern begins.
    pub in_prefix: bool,
    /// And the patterns only go on to more of those.
    pub only_passing: bool,
}

pub(crate) struct Entry<'a> {
    pub name: &'a [u8],
    pub file_type: FileType,
    /// A pattern goes on below it.
    pub is_entered: bool,
    pub in_prefix: bool,
}

/// Which of git's files a listing has shown.
#[derive(Clone, Copy, Default)]
pub(crate) struct Markers {
    git: bool,
    gitignore: bool,
}

impl Markers {
    /// For a directory that has not been listed to its end.
    pub const POSSIBLE: Self = Self { git: true, gitignore: true };

    pub fn note(&mut self, name: &[u8]) {
        if name.starts_with(b".") {
            self.git |= name == b".git";
            self.gitignore |= name == b".gitignore";
        }
    }
}

/// The files that could not be read, and why.
type Failures = List<(List<u8>, Errno)>;

/// Looks at files for the rules' sake, and keeps the failures that have to be reported.
pub(crate) struct Probe<'a, 'f> {
    access: &'a mut Access<'f>,
    failures: &'a mut Failures,
}

impl Probe<'_, '_> {
    fn fail<T>(&mut self, path: &[u8], errno: Errno) -> Result<Option<T>> {
        self.failures.push((List::of(for_lookup(path))?, errno)).map(|()| None)
    }

    /// `None` if there is nothing to see.
    fn status(&mut self, place: Place, follow: bool) -> Result<Option<Metadata>> {
        match self.access.status(place, follow)? {
            Err(errno) if !errno.means_absence() && errno != Errno::EXDEV => {
                self.fail(place.path, errno)
            }
            found => Ok(found.ok()),
        }
    }

    /// The regular file at `place`, if there is one.
    fn file(&mut self, place: Place, follow: bool) -> Result<Option<Metadata>> {
        Ok(self.status(place, follow)?.filter(|found| found.file_type == FileType::File))
    }

    fn read(&mut self, place: Place, limit: usize) -> Result<Option<List<u8>>> {
        match self.access.read(place, limit)? {
            Err(errno) if errno != Errno::ENOENT => self.fail(place.path, errno),
            text => Ok(text.ok()),
        }
    }

    fn real_path(&mut self, path: &[u8]) -> Result<Option<List<u8>>> {
        self.access.call(Place::apart(path), |files, _| files.real_path(path)).map(Result::ok)
    }
}
