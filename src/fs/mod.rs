//! What the engine needs from a file system.

mod access;
mod listing;
pub(crate) mod path;
mod public;

pub(crate) use access::Access;
pub(crate) use listing::{
    ENDS_BYTES, Entry, EntrySink, Interest, Listing, Prefilter, ends, with_first_byte,
};
pub use public::{FileId, FileSystem, FileType, Metadata};

use crate::error::{Errno, Fatal, FsError};
use crate::mem::List;
use alloc::boxed::Box;
use core::ffi::CStr;
use core::ops::ControlFlow;

pub(crate) type FsResult<T> = Result<T, FsError>;
/// Takes a file piece by piece, until it fails.
pub(crate) type PieceVisitor<'a> = dyn FnMut(&[u8]) -> FsResult<()> + 'a;

/// A path to look up, and what the walk knows of it.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    /// Empty for the base directory, and with a final slash for one that the walk is in.
    pub path: &'a [u8],
    pub reach: Reach,
}

/// How a path lies to the directories that the walk is in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    Apart,
    /// No pattern leads there, so confinement does not bound it.
    Unconfined,
    /// It begins with the path of the innermost one, and from this offset on, only its last name
    /// can be a link.
    Below(usize),
    /// And that is listed as a directory, so it is none either.
    Direct(usize),
    /// It is the directory whose listing has paused.
    Paused,
}

impl<'a> Place<'a> {
    pub fn apart(path: &'a [u8]) -> Self {
        Self { path, reach: Reach::Apart }
    }

    pub fn unconfined(path: &'a [u8]) -> Self {
        Self { path, reach: Reach::Unconfined }
    }

    pub fn below(path: &'a [u8]) -> Self {
        Self { path, reach: Reach::Below(path::split_name(path).0.len()) }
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
    /// Hands the entries of a directory to `listing`, until that fails. Under [`Reach::Direct`]
    /// it may refuse a link with ENOTDIR or ELOOP.
    fn list(&mut self, place: Place, listing: &mut Listing) -> FsResult<Progress>;

    fn status(&mut self, place: Place, follow: bool) -> FsResult<Metadata>;

    /// An `lstat` whose result is not needed, for a caller that makes no search.
    fn find(&mut self, path: &CStr) -> FsResult<()> {
        self.status(Place::apart(path.to_bytes()), false).map(drop)
    }

    /// Whether the directory that is to be listed first is missing, if finding out costs nothing.
    fn lacks(&mut self, _directory: &[u8]) -> bool {
        false
    }

    fn read_file(&mut self, _: Place, _: &mut PieceVisitor) -> FsResult<()> {
        Err(Fatal::Unsupported.into())
    }

    /// Whether a link that gave ELOOP does so whichever way its directory is reached.
    fn loops(&mut self, _link: Place) -> Option<bool> {
        None
    }

    /// What `realpath` makes of a path, if the file system can tell.
    fn real_path(&mut self, _path: &[u8]) -> FsResult<List<u8>> {
        Err(Errno::ENOSYS.into())
    }

    /// The steps that resolving paths has taken since the last time that this was asked.
    fn take_work(&mut self) -> usize {
        0
    }

    /// The walk is back in a directory whose path has `_len` bytes. With `None` it is in none, and
    /// what is held open has to be closed.
    fn leave(&mut self, _len: Option<usize>) {}

    /// The same file system, for another thread. This one has to outlive it.
    fn for_worker(&mut self) -> Option<Box<dyn Files + Send + Sync>> {
        None
    }

    /// Gives up a descriptor that it can do without once there are no workers, if it has one.
    fn shed(&mut self) -> bool {
        false
    }
}

/// Keeps the first failure of `step`, since the user's code may fail to stop when it is told to.
fn until_error(result: &mut FsResult<()>, step: impl FnOnce() -> FsResult<()>) -> ControlFlow<()> {
    *result = result.and_then(|()| step());
    if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

impl<F: FileSystem> Files for F {
    fn list(&mut self, place: Place, listing: &mut Listing) -> FsResult<Progress> {
        let mut taken = Ok(());
        let read = self.read_dir(place.spelling(), &mut |name, file_type| {
            until_error(&mut taken, || Ok(listing.add(name, file_type).map(drop)?))
        });
        taken.and_then(|()| Ok(read.map(|()| Progress::Done)?))
    }

    fn status(&mut self, place: Place, follow: bool) -> FsResult<Metadata> {
        Ok(self.metadata(place.spelling(), follow)?)
    }

    fn read_file(&mut self, place: Place, visit: &mut PieceVisitor) -> FsResult<()> {
        let mut taken = Ok(());
        let take = &mut |piece: &[u8]| until_error(&mut taken, || visit(piece));
        match FileSystem::read_file(self, place.path, take) {
            Err(Errno::ENOSYS) => Err(Fatal::Unsupported.into()),
            read => taken.and_then(|()| Ok(read?)),
        }
    }
}
