//! The engine's view of a file system.
//!
//! [`Files`] reads. [`Descriptors`] is about what a file system holds open between calls, and
//! [`Shareable`] is about threads. Only the kernel's file system does much with the last two.

use super::{FileSystem, FsResult, Listing, Metadata, path};
use crate::config::{Budget, cost};
use crate::error::{Errno, Fatal};
use crate::mem::List;
use alloc::boxed::Box;
use core::ops::ControlFlow;

/// Takes a file's contents piece by piece. An error ends the reading.
pub(crate) type PieceVisitor<'a> = dyn FnMut(&[u8], &mut Budget) -> FsResult<()> + 'a;

/// A path to look up, and what the walk knows about it.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    /// The path of a directory that the walk is in has a final slash, or is empty for the base.
    pub path: &'a [u8],
    pub reach: Reach,
}

/// How a path is related to the directories that the walk is in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// The path has nothing to do with them.
    Unrelated,
    /// Like `Unrelated`, but confinement does not apply, since no pattern has led there.
    Unconfined,
    /// The path begins with that of the innermost directory. From this offset on, only its last
    /// component can be a symlink.
    Below(usize),
    /// Like `Below`, but the last component is known not to be a symlink.
    Direct(usize),
    /// The path is that of the directory whose listing has paused.
    Paused,
}

impl<'a> Place<'a> {
    pub fn unrelated(path: &'a [u8]) -> Self {
        Self { path, reach: Reach::Unrelated }
    }

    pub fn unconfined(path: &'a [u8]) -> Self {
        Self { path, reach: Reach::Unconfined }
    }

    /// An entry of the innermost directory, or that directory itself.
    pub fn below(path: &'a [u8]) -> Self {
        let (directory, _) = path::split_name(path);
        Self { path, reach: Reach::Below(directory.len()) }
    }

    /// The path as hooks get it.
    pub fn spelling(self) -> &'a [u8] {
        path::for_lookup(self.path)
    }
}

/// How far a listing has come.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Progress {
    Done,
    /// The directory is still open, and the next call of [`Files::list`] goes on with it.
    Paused,
}

/// Reading a file system.
pub(crate) trait Files: Descriptors + Shareable {
    /// The work that every call is charged for each byte of its path.
    fn path_byte_cost(&self) -> usize {
        cost::CALLERS_PATH_BYTE
    }

    /// Adds the entries of a directory to `listing`. Under [`Reach::Direct`] it may refuse a
    /// symlink with `ENOTDIR` or `ELOOP`.
    fn list(&mut self, place: Place, listing: &mut Listing) -> FsResult<Progress>;

    /// `lstat`, or with `follow`, `stat`.
    fn status(&mut self, place: Place, follow: bool, budget: &mut Budget) -> FsResult<Metadata>;

    fn read_file(&mut self, _: Place, _: &mut Budget, _: &mut PieceVisitor) -> FsResult<()> {
        Err(Fatal::Unsupported.into())
    }

    /// For a symlink that gave `ELOOP`, whether it is a loop in itself, rather than one link too
    /// many on a long path. `None` if the file system cannot tell.
    fn is_link_loop(&mut self, _link: Place, _: &mut Budget) -> FsResult<Option<bool>> {
        Ok(None)
    }

    /// `realpath`, or `ENOSYS` if the file system has no such thing.
    fn real_path(&mut self, _path: &[u8], _: &mut Budget) -> FsResult<List<u8>> {
        Err(Errno::ENOSYS.into())
    }
}

/// What a file system holds open between calls. By default it holds nothing.
pub(crate) trait Descriptors {
    /// Tells that the walk has gone back up to a directory whose path has `_len` bytes.
    fn return_to(&mut self, _len: usize) {}

    /// Closes every directory that the walk is in.
    fn close_directories(&mut self) {}

    /// Closes a descriptor that is only a convenience, and returns whether there was one. No worker
    /// may be running.
    fn release_descriptor(&mut self) -> bool {
        false
    }
}

/// Using a file system from several threads. By default that is not possible.
pub(crate) trait Shareable {
    /// The same file system for a worker. The original has to outlive the copy.
    fn for_worker(&mut self) -> Option<Box<dyn Files + Send + Sync>> {
        None
    }
}

/// Runs `step` unless an earlier one has failed, and keeps the first failure in `result`. A user's
/// file system may go on calling after it has been told to stop.
fn until_error(result: &mut FsResult<()>, step: impl FnOnce() -> FsResult<()>) -> ControlFlow<()> {
    if result.is_ok() {
        *result = step();
    }
    if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

impl<F: FileSystem> Descriptors for F {}
impl<F: FileSystem> Shareable for F {}

impl<F: FileSystem> Files for F {
    fn list(&mut self, place: Place, listing: &mut Listing) -> FsResult<Progress> {
        let mut added = Ok(());
        let read = self.read_dir(place.spelling(), &mut |name, file_type| {
            until_error(&mut added, || Ok(listing.add(name, file_type).map(drop)?))
        });
        added?;
        read?;
        Ok(Progress::Done)
    }

    fn status(&mut self, place: Place, follow: bool, _: &mut Budget) -> FsResult<Metadata> {
        Ok(self.metadata(place.spelling(), follow)?)
    }

    fn read_file(
        &mut self,
        place: Place,
        budget: &mut Budget,
        visit: &mut PieceVisitor,
    ) -> FsResult<()> {
        let mut visited = Ok(());
        let take = &mut |piece: &[u8]| until_error(&mut visited, || visit(piece, budget));
        let read = FileSystem::read_file(self, place.path, take);
        if read == Err(Errno::ENOSYS) {
            return Err(Fatal::Unsupported.into());
        }
        visited?;
        Ok(read?)
    }
}
