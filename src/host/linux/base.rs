//! The directory that an iterator's relative paths start from.

use super::descriptor::Fd;
use super::{Native, Scope, Threads};
use crate::errno::{Errno, Result};
use crate::flags::Flags;
use core::ffi::{CStr, c_int};

pub(crate) struct Base {
    pub native: Native,
    /// Declared after `native`, so that it closes only when the workers have been joined.
    _opened: Option<Fd>,
}

impl Base {
    /// Starts from `path` in `directory`, or from `directory` itself.
    pub fn open(
        directory: c_int,
        path: Option<&CStr>,
        confined: bool,
        flags: Flags,
        threads: Threads,
    ) -> Result<Self> {
        let open_directory = |path| Fd::open(directory, path, libc::O_PATH | libc::O_DIRECTORY);
        let opened = path.map(open_directory).transpose()?;
        let base = opened.as_ref().map_or(directory, Fd::raw);
        if confined {
            // An old kernel or a sandbox must not pass for an empty directory.
            Fd::open_beneath(base, c".", libc::O_PATH)?;
        } else if opened.is_none() {
            Self::check(directory)?;
        }
        let scope = Scope { base, confined, deep: flags.has(Flags::STAR) };
        Ok(Self { native: Native::new(scope, threads), _opened: opened })
    }

    /// Refuses a descriptor that is no directory, in which every look-up would quietly fail.
    pub fn check(directory: c_int) -> Result<()> {
        let is_directory = directory == libc::AT_FDCWD
            || super::descriptor::stat(directory, c"", libc::AT_EMPTY_PATH)?.file_type
                == crate::FileType::Directory;
        if is_directory { Ok(()) } else { Err(Errno::ENOTDIR) }
    }
}
