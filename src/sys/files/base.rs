//! The directory that an iterator's relative paths start from, whatever the program does between
//! two calls.

use crate::error::{Errno, Fatal, Result};
use crate::fs::{FileId, FileType};
use crate::sys::descriptor::{self, CURRENT_DIRECTORY, Fd, ITSELF, TO_SEARCH};
use core::ffi::{CStr, c_int};

pub(super) enum Base {
    /// The caller keeps it open.
    Given(c_int),
    Opened(Fd),
    /// The current directory, which no path has needed yet.
    Current,
    /// It has been opened, so that `chdir` does no harm.
    Pinned(Fd),
    /// There is no descriptor to spare for it, so a `chdir` can only be noticed.
    Watched(Option<FileId>),
}

fn current_identity() -> Option<FileId> {
    descriptor::stat(CURRENT_DIRECTORY, c"", ITSELF).ok()?.id
}

impl Base {
    /// `path` in `directory`, or that itself.
    pub fn open(directory: c_int, path: Option<&CStr>) -> Result<Self, Errno> {
        match path {
            Some(path) => Fd::open(directory, path, TO_SEARCH).map(Self::Opened),
            None if directory == CURRENT_DIRECTORY => Ok(Self::Current),
            // In any other file, every look-up would quietly fail.
            None => match descriptor::stat(directory, c"", ITSELF)?.file_type {
                FileType::Directory => Ok(Self::Given(directory)),
                _ => Err(Errno::ENOTDIR),
            },
        }
    }

    pub fn descriptor(&self) -> c_int {
        match self {
            Self::Given(fd) => *fd,
            Self::Opened(fd) | Self::Pinned(fd) => fd.raw(),
            Self::Current | Self::Watched(_) => CURRENT_DIRECTORY,
        }
    }

    fn pin(&mut self) {
        if matches!(self, Self::Current) {
            let opened = Fd::open(CURRENT_DIRECTORY, c".", TO_SEARCH);
            *self = opened.map_or_else(|_| Self::Watched(current_identity()), Self::Pinned);
        }
    }

    /// The descriptor to resolve `path` from.
    pub fn for_path(&mut self, path: &[u8]) -> Result<c_int> {
        self.pin();
        match self {
            Self::Watched(id) if !path.starts_with(b"/") && *id != current_identity() => {
                Err(Fatal::Moved)
            }
            _ => Ok(self.descriptor()),
        }
    }

    /// A descriptor that stays the same until [`Self::shed`].
    pub fn for_workers(&mut self) -> Option<c_int> {
        self.pin();
        (!matches!(self, Self::Watched(_))).then(|| self.descriptor())
    }

    /// Closes the current directory, if it is open.
    pub fn shed(&mut self) -> bool {
        let Self::Pinned(fd) = self else { return false };
        *self = Self::Watched(fd.identity());
        true
    }
}
