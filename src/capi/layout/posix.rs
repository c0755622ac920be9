//! The structs of the hooks with the portable back end. They are the libc's own, so only the adapter,
//! which is compiled with that libc's headers, can read them.

use crate::fs::{FileType, Metadata};
use crate::sys::adapter;

/// Room for a `struct stat`. The adapter asserts that this is enough.
pub type StatBuffer = [u64; 32];

#[derive(Clone, Copy)]
pub struct Layout {
    pub has_lstat: bool,
}

impl Layout {
    pub const PLAIN: Self = Self { has_lstat: true };

    /// The name and the type in what `gl_readdir` has returned.
    ///
    /// # Safety
    /// `entry` must be the libc's `struct dirent`, and outlive `'a`.
    pub unsafe fn entry<'a>(&self, entry: *const u8) -> (&'a [u8], FileType) {
        // SAFETY: the caller vouches for the struct.
        unsafe { adapter::entry(entry) }
    }

    pub fn metadata(&self, buffer: &StatBuffer) -> Metadata {
        adapter::metadata(buffer)
    }
}
