//! Resolving a whole path from the base directory, in stretches if it is past PATH_MAX.

use crate::config::Flags;
use crate::error::{Errno, Result};
use crate::fs::path::{PATH_MAX, PathBuf, names, terminate};
use crate::mem::bytes::{after, before, rfind};
use crate::profile;
use crate::sys::descriptor::{Fd, TO_SEARCH};
use core::ffi::{CStr, c_int};

/// A system call on a directory and a path from there.
pub(super) type Call<'a, T> = dyn Fn(c_int, &CStr) -> Result<T, Errno> + 'a;

/// Where paths start, and how far they may go.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// A directory that outlives the search, or `AT_FDCWD`.
    pub base: c_int,
    /// No path may leave `base`.
    confined: profile::Iterators<()>,
    pub flags: Flags,
}

impl Scope {
    pub fn new(base: c_int, confined: bool, flags: Flags) -> Self {
        Self { base, confined: profile::Iterators::with(|| confined.then_some(())), flags }
    }

    pub fn is_confined(self) -> bool {
        self.confined.get().is_some()
    }

    /// Only `**` needs paths past PATH_MAX.
    pub fn allows(self, path: &[u8]) -> bool {
        path.len() < PATH_MAX || self.flags.has(Flags::STAR)
    }

    pub fn open(self, directory: c_int, path: &CStr, flags: c_int) -> Result<Fd, Errno> {
        if self.is_confined() {
            Fd::open_beneath(directory, path, flags)
        } else {
            Fd::open(directory, path, flags)
        }
    }

    pub fn resolve<T>(self, path: &[u8], call: &Call<'_, T>) -> Result<T, Errno> {
        let mut buffer = PathBuf::new();
        if path.len() < PATH_MAX {
            return call(self.base, terminate(path, &mut buffer)?);
        }
        if !self.allows(path) {
            return Err(Errno::ENAMETOOLONG);
        }
        let path = without_padding(path)?;
        let mut attempt = |first_len| {
            let (directory, rest) = self.approach(&path, first_len)?;
            call(directory.as_ref().map_or(self.base, Fd::raw), terminate(rest, &mut buffer)?)
        };
        // Confinement holds for each stretch, and so refuses a `..` that only leaves its own.
        // A path that really leads out does so wherever it is cut.
        match attempt(PATH_MAX) {
            Err(Errno::EXDEV) if self.is_confined() => attempt(PATH_MAX / 2),
            result => result,
        }
    }

    /// Opens directories until the rest of `path` fits the kernel.
    fn approach(self, mut path: &[u8], mut max_len: usize) -> Result<(Option<Fd>, &[u8]), Errno> {
        let (mut directory, mut buffer) = (None, PathBuf::new());
        while path.len() >= PATH_MAX {
            let len = rfind(before(path, max_len), b'/')
                .filter(|&len| len > 0)
                .ok_or(Errno::ENAMETOOLONG)?;
            let (from, stretch) =
                (directory.as_ref().map_or(self.base, Fd::raw), before(path, len));
            directory = Some(self.open(from, terminate(stretch, &mut buffer)?, TO_SEARCH)?);
            (path, max_len) = (after(path, len + 1), PATH_MAX);
        }
        Ok((directory, path))
    }
}

/// `path` without the `.` and empty names before its last.
fn without_padding(path: &[u8]) -> Result<PathBuf> {
    let mut short = PathBuf::new();
    for (index, name) in names(path).enumerate() {
        if name != b"./" && (name != b"/" || index == 0) {
            short.extend(name)?;
        }
    }
    Ok(short)
}
