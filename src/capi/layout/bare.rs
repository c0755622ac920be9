//! Without `<dirent.h>`, both kinds of hook use `struct glob_entry` from `glob.h`.

use crate::fs::{FileType, Metadata};
use core::ffi::{CStr, c_char};

#[repr(C)]
struct Entry {
    name: *const c_char,
    file_type: u8,
}

pub type StatBuffer = [u64; 2];

#[derive(Clone, Copy)]
pub struct Layout {
    pub has_lstat: bool,
}

impl Layout {
    pub const PLAIN: Self = Self { has_lstat: true };

    /// # Safety
    /// `entry` must be a `struct glob_entry` whose name is null or outlives `'a`.
    pub unsafe fn entry<'a>(&self, entry: *const u8) -> (&'a [u8], FileType) {
        // SAFETY: passed on to the caller.
        unsafe {
            let Entry { name, file_type } = entry.cast::<Entry>().read();
            let name = if name.is_null() { c"" } else { CStr::from_ptr(name) };
            (name.to_bytes(), FileType::from_d_type(file_type))
        }
    }

    pub fn metadata(&self, buffer: &StatBuffer) -> Metadata {
        // SAFETY: the buffer is large and aligned enough, and any bytes make an `Entry`.
        let entry = unsafe { buffer.as_ptr().cast::<Entry>().read() };
        Metadata::new(FileType::from_d_type(entry.file_type))
    }
}
