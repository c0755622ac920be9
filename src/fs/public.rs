//! A file system, as the library's users see it and can supply it.

use crate::error::Errno;
use core::ops::ControlFlow;

/// The type of a directory entry. The discriminants are the `DT_` values of `<dirent.h>`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[repr(u8)]
pub enum FileType {
    /// The listing did not say.
    #[default]
    Unknown = 0,
    /// A named pipe.
    Fifo = 1,
    /// A character device.
    CharDevice = 2,
    /// A directory.
    Directory = 4,
    /// A block device.
    BlockDevice = 6,
    /// A regular file.
    File = 8,
    /// A symbolic link.
    Symlink = 10,
    /// A socket.
    Socket = 12,
}

impl FileType {
    pub(crate) fn from_d_type(d_type: u8) -> Self {
        match d_type {
            1 => Self::Fifo,
            2 => Self::CharDevice,
            4 => Self::Directory,
            6 => Self::BlockDevice,
            8 => Self::File,
            10 => Self::Symlink,
            12 => Self::Socket,
            _ => Self::Unknown,
        }
    }

    /// The type in an `st_mode`, whose upper bits are the `d_type`.
    #[cfg(not(backend = "bare"))]
    pub(crate) fn from_mode(mode: u32) -> Self {
        Self::from_d_type(((mode >> 12) & 0xf) as u8)
    }

    /// The bit that stands for the type in a set of types.
    pub(crate) const fn bit(self) -> u32 {
        1 << self as u8
    }

    pub(crate) fn may_be_directory(self) -> bool {
        self == Self::Directory || self.is_unresolved()
    }

    /// Whether only a `stat` can tell whether an entry of this type leads to a directory.
    pub(crate) fn is_unresolved(self) -> bool {
        matches!(self, Self::Symlink | Self::Unknown)
    }
}

/// What tells one file from every other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId {
    /// The file system that holds the file.
    pub device: u64,
    /// The file's number in that file system.
    pub inode: u64,
}

/// What a search needs to know about a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// The type of the file.
    pub file_type: FileType,
    /// The identity of the file. Without it, `***` follows no links, since it could not notice a
    /// loop, and [`Glob::one_file_system`](crate::Glob::one_file_system) has no effect.
    pub id: Option<FileId>,
    /// The user who owns the file, if the file system has users.
    pub(crate) owner: Option<u32>,
}

impl Metadata {
    /// A file of this type, without an identity.
    pub const fn new(file_type: FileType) -> Self {
        Self { file_type, id: None, owner: None }
    }

    /// Adds the identity. Inode 0 stands for none.
    #[must_use]
    pub const fn with_id(mut self, device: u64, inode: u64) -> Self {
        self.id = if inode == 0 { None } else { Some(FileId { device, inode }) };
        self
    }
}

type VisitEntry<'a> = &'a mut dyn FnMut(&[u8], FileType) -> ControlFlow<()>;
type VisitPiece<'a> = &'a mut dyn FnMut(&[u8]) -> ControlFlow<()>;

/// A file system to search in place of the operating system's.
///
/// Paths come as the pattern spells them, with `.` for the starting directory, `/` for the root,
/// and otherwise no final slash. All calls come from the thread that drives the search.
/// [`Errno::ENOMEM`] ends the search; any other error concerns its path alone.
pub trait FileSystem {
    /// Calls `visit` with each entry of a directory, until it breaks. `.` and `..` are optional.
    ///
    /// # Errors
    /// [`Errno::ENOTDIR`] if `path` is some other file, or whatever kept it from being read.
    fn read_dir(&mut self, path: &[u8], visit: VisitEntry) -> Result<(), Errno>;

    /// Describes a file, or with `follow`, the file that a link leads to.
    ///
    /// # Errors
    /// [`Errno::ENOENT`] if there is none, or whatever kept it from being found.
    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata, Errno>;

    /// Calls `visit` with each piece of a regular file, until it breaks. Only
    /// [`Flags::GITIGNORE`](crate::Flags::GITIGNORE) needs it.
    ///
    /// # Errors
    /// [`Errno::ENOENT`] if there is no regular file at `path`, or whatever kept it from being read.
    /// [`Errno::ENOSYS`], which is all that the provided method returns, ends the search.
    fn read_file(&mut self, path: &[u8], visit: VisitPiece) -> Result<(), Errno> {
        let _ = (path, visit);
        Err(Errno::ENOSYS)
    }
}

impl<F: FileSystem + ?Sized> FileSystem for &mut F {
    fn read_dir(&mut self, path: &[u8], visit: VisitEntry) -> Result<(), Errno> {
        (**self).read_dir(path, visit)
    }

    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata, Errno> {
        (**self).metadata(path, follow)
    }

    fn read_file(&mut self, path: &[u8], visit: VisitPiece) -> Result<(), Errno> {
        (**self).read_file(path, visit)
    }
}
