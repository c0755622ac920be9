//! What the engine needs from a file system.

mod access;
mod listing;
pub(crate) mod path;
mod public;
#[cfg(backend = "linux")]
mod records;

pub(crate) use access::Access;
pub(crate) use listing::{Ending, Entries, Entry, Listing, Sieve};
pub use public::{FileId, FileSystem, FileType, Metadata};

use crate::config::Threads;
use crate::error::{Errno, Fatal, FsError};
use alloc::boxed::Box;
use core::ffi::CStr;
use core::ops::ControlFlow;

pub(crate) type FsResult<T> = Result<T, FsError>;
pub(crate) type PieceVisitor<'a> = dyn FnMut(&[u8]) -> ControlFlow<()> + 'a;

/// A path to look up, and what the walk knows of it.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    /// Empty for the starting directory, and with a final slash for one that the walk is in.
    pub path: &'a [u8],
    pub reach: Reach,
}

/// How a path lies to the directories that the walk is in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    Apart,
    /// It begins with the path of the innermost one.
    Below,
    /// And its next name, at this offset, is listed there as a directory, so that is no link.
    Direct(usize),
}

impl<'a> Place<'a> {
    pub fn apart(path: &'a [u8]) -> Self {
        Self { path, reach: Reach::Apart }
    }

    pub fn below(path: &'a [u8]) -> Self {
        Self { path, reach: Reach::Below }
    }

    /// The spelling that hooks get.
    pub fn spelling(self) -> &'a [u8] {
        path::for_lookup(self.path)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Progress {
    Done,
    /// The directory is still open, and the next call of [`Files::list`] goes on with it.
    Paused,
}

/// The provided methods suit a file system that keeps nothing between calls.
pub(crate) trait Files {
    /// Hands the entries of a directory to `listing`, until that breaks. Under [`Reach::Direct`]
    /// it may refuse a link with ENOTDIR or ELOOP.
    fn list(&mut self, place: Place<'_>, listing: &mut Listing<'_>) -> FsResult<Progress>;

    fn status(&mut self, place: Place<'_>, follow: bool) -> FsResult<Metadata>;

    /// [`Self::status`] for a caller that makes no search, and only asks whether a path is there.
    fn find(&mut self, path: &CStr) -> FsResult<()>
    where
        Self: Sized,
    {
        self.status(Place::apart(path.to_bytes()), false).map(drop)
    }

    /// Whether the directory that is to be listed first is missing, if finding out costs nothing.
    fn lacks(&mut self, _directory: &[u8]) -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Whether a directory is sure to have no subdirectory, and to be readable.
    fn is_leaf(&mut self, _directory: Place<'_>) -> bool {
        false
    }

    /// With threads, or if `always`, it may make system calls that glibc's `glob` does not.
    fn allow_shortcuts(&mut self, _: Threads, _always: bool) {}

    fn read_file(&mut self, _: Place<'_>, _: &mut PieceVisitor<'_>) -> FsResult<()> {
        Err(Fatal::Unsupported.into())
    }

    /// Whether a link that gave ELOOP does so whichever way its directory is reached.
    fn loops(&mut self, _link: Place<'_>) -> Option<bool> {
        None
    }

    /// Visits what may be the absolute path of a directory.
    fn locate(&mut self, _: Place<'_>, _: &mut PieceVisitor<'_>) {}

    /// The walk is back in a directory whose path has `_len` bytes, or in none.
    fn leave(&mut self, _len: Option<usize>) {}

    /// The same file system, for another thread. This one has to outlive it.
    fn twin(&mut self) -> Option<Box<dyn Files + Send>> {
        None
    }

    /// Gives up a descriptor that it can do without once it has no twin, if it has one.
    fn shed(&mut self) -> bool {
        false
    }

    /// Closes what it holds open, before code runs that may need descriptors or never return.
    fn rest(&mut self) {}
}

/// A user's file system, as the engine's.
pub(crate) struct Supplied<F>(pub F);

impl<F: FileSystem> Files for Supplied<F> {
    fn list(&mut self, place: Place<'_>, listing: &mut Listing<'_>) -> FsResult<Progress> {
        self.0.read_dir(place.spelling(), &mut |name, file_type| {
            listing.add(name, file_type).map_continue(drop)
        })?;
        Ok(Progress::Done)
    }

    fn status(&mut self, place: Place<'_>, follow: bool) -> FsResult<Metadata> {
        Ok(self.0.metadata(place.spelling(), follow)?)
    }

    fn read_file(&mut self, place: Place<'_>, visit: &mut PieceVisitor<'_>) -> FsResult<()> {
        self.0.read_file(place.path, visit).map_err(|errno| match errno {
            Errno::ENOSYS => Fatal::Unsupported.into(),
            _ => errno.into(),
        })
    }
}
