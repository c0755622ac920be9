//! The structs are the libc's, so only the adapter reads them.

use crate::fs::{FileType, Metadata};
use crate::sys::adapter;

pub type StatBuffer = [u64; 32];

#[derive(Clone, Copy)]
pub struct Layout {
    pub has_lstat: bool,
}

impl Layout {
    pub const PLAIN: Self = Self { has_lstat: true };

    /// # Safety
    /// `entry` must be the libc's `struct dirent`, and outlive `'a`.
    pub unsafe fn entry<'a>(&self, entry: *const u8) -> (&'a [u8], FileType) {
        // SAFETY: passed on to the caller.
        unsafe { adapter::entry(entry) }
    }

    pub fn metadata(&self, buffer: &StatBuffer) -> Metadata {
        adapter::metadata(buffer)
    }
}
