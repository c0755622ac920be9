//! Descriptors on any POSIX libc, through `opendir`, `readdir` and `stat`.
//!
//! The C library makes those calls in `adapter.c`, which is compiled with the target's own
//! headers. The Rust crate takes the `libc` crate's word for the types, as `std` does.

#[cfg_attr(feature = "capi", path = "adapter.rs")]
#[cfg_attr(not(feature = "capi"), path = "libc_crate.rs")]
pub(crate) mod calls;

use crate::error::Errno;
use crate::fs::{FileId, Listing, Metadata, PieceVisitor};
use crate::mem::List;
use core::ffi::{CStr, c_int, c_void};

type Result<T> = core::result::Result<T, Errno>;

// `adapter.c` has these too. Those for `stat` are Linux's, which `rglob_stat` relies on.
pub(crate) const CURRENT_DIRECTORY: c_int = -100;
pub(super) const TO_LIST: c_int = 1;
pub(super) const TO_READ: c_int = 2;
pub(super) const TO_SEARCH: c_int = 4;
pub(super) const TO_REFER: c_int = 8;
pub(super) const NO_FOLLOW: c_int = 16;
pub(super) const LSTAT: c_int = 0x100;
pub(super) const ITSELF: c_int = 0x1000;

/// An open file, always close-on-exec.
#[repr(C)]
pub(crate) struct Fd {
    /// Negative in a libc whose directories have no descriptors.
    raw: c_int,
    /// The `DIR` that owns it, if it was opened to be listed.
    stream: *mut c_void,
}

// SAFETY: POSIX lets any thread use a `DIR`.
unsafe impl Send for Fd {}
// SAFETY: reading it takes `&mut self`.
unsafe impl Sync for Fd {}

impl Fd {
    pub(super) fn open(directory: c_int, path: &CStr, flags: c_int) -> Result<Self> {
        calls::open(directory, path, flags)
    }

    /// POSIX has no way to confine a path.
    pub(super) fn open_beneath(_: c_int, _: &CStr, _: c_int) -> Result<Self> {
        Err(Errno::ENOSYS)
    }

    pub(super) fn raw(&self) -> c_int {
        self.raw
    }

    /// Whether paths can start from it.
    pub(super) fn is_anchor(&self) -> bool {
        self.raw >= 0
    }

    pub(super) fn identity(&self) -> Option<FileId> {
        stat(self.raw, c"", ITSELF).ok()?.id
    }

    #[cfg(feature = "std")]
    pub(super) fn into_owned(self) -> std::os::fd::OwnedFd {
        // SAFETY: the descriptor is open, and `self` will not close it.
        unsafe { std::os::fd::FromRawFd::from_raw_fd(core::mem::ManuallyDrop::new(self).raw) }
    }

    /// Passes each entry to `listing`, until it breaks.
    pub(super) fn list(&mut self, _: &mut List<u8>, listing: &mut Listing<'_>) -> Result<()> {
        while let Some((name, file_type)) = calls::next(self)? {
            if listing.add(name.to_bytes(), file_type).is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Offsets are opaque, so a second thread cannot help.
    pub(super) fn list_with_help(
        &mut self,
        buffer: &mut List<u8>,
        listing: &mut Listing<'_>,
        _: &mut dyn FnMut() -> bool,
    ) -> Result<()> {
        self.list(buffer, listing)
    }

    /// Passes each buffer of a file to `visit`, until it breaks.
    pub(super) fn read_bytes(&self, _: &mut List<u8>, visit: &mut PieceVisitor<'_>) -> Result<()> {
        let mut buffer = [0; 2048];
        loop {
            let len = calls::read(self, &mut buffer)?;
            if len == 0 || visit(buffer.get(..len).ok_or(Errno::EIO)?).is_break() {
                return Ok(());
            }
        }
    }
}

impl Drop for Fd {
    fn drop(&mut self) {
        // SAFETY: it is not used again.
        unsafe { calls::close(self) }
    }
}

/// POSIX does not say what a directory's links count.
pub(super) fn device_of_leaf(_: c_int, _: &CStr, _: c_int) -> Result<Option<u64>> {
    Ok(None)
}

pub(super) fn counts_subdirectories(_: &Fd) -> bool {
    false
}

/// POSIX cannot tell the path of an open file.
pub(super) fn locate(_: &Fd, _: &mut PieceVisitor<'_>) {}

pub(super) fn stat(directory: c_int, path: &CStr, flags: c_int) -> Result<Metadata> {
    calls::stat(directory, path, flags)
}

pub(super) fn find(directory: c_int, path: &CStr) -> Result<()> {
    stat(directory, path, LSTAT).map(drop)
}
