//! What the walkers need from a file system.
//!
//! The simple walker needs only [`SimpleFiles`]. The engine's [`Files`] is told more about each
//! path, so that the kernel's side can keep directories open and drop unwanted entries early.

#[cfg(engine)]
mod access;
#[cfg(engine)]
mod files;
#[cfg(engine)]
mod listing;
pub(crate) mod path;
mod public;
mod report;

#[cfg(engine)]
pub(crate) use access::Access;
#[cfg(engine)]
pub(crate) use files::{Descriptors, Files, PieceVisitor, Place, Progress, Reach, Shareable};
#[cfg(engine)]
pub(crate) use listing::{
    ENDS_BYTES, Entry, EntrySink, Interest, Listing, Prefilter, ends, with_first_byte,
};
pub use public::{FileId, FileSystem, FileType, Metadata};
pub(crate) use report::Report;

use crate::error::{FsError, Result};
use core::ffi::CStr;

pub(crate) type FsResult<T> = Result<T, FsError>;

/// Takes the name and the type of a directory entry. An error ends the listing.
pub(crate) type EntryVisitor<'a> = dyn FnMut(&[u8], FileType) -> Result<()> + 'a;

/// A file system that is asked about whole paths, and keeps nothing between calls.
pub(crate) trait SimpleFiles {
    /// Opens a directory, visits each of its entries, and closes it.
    fn read_directory(&mut self, path: &CStr, visit: &mut EntryVisitor) -> FsResult<()>;

    /// The type that `lstat` gives, or with `follow`, that `stat` gives.
    fn file_type(&mut self, path: &CStr, follow: bool) -> FsResult<FileType>;
}
