//! The structs of the hooks on bare metal. There is no `<dirent.h>` or `<sys/stat.h>` to rely on, so
//! `gl_readdir` and `gl_stat` both use the `struct glob_entry` of rglob's `<glob.h>`.

use crate::fs::{FileType, Metadata};
use core::ffi::{CStr, c_char};

#[repr(C)]
struct Entry {
    name: *const c_char,
    file_type: u8,
}

/// Room for a `struct glob_entry`.
pub type StatBuffer = [usize; 2];

#[derive(Clone, Copy)]
pub struct Layout {
    pub has_lstat: bool,
}

impl Layout {
    pub const PLAIN: Self = Self { has_lstat: true };

    /// The name and the type in what `gl_readdir` has returned.
    ///
    /// # Safety
    /// `entry` must be a `struct glob_entry` whose name is null or outlives `'a`.
    pub unsafe fn entry<'a>(&self, entry: *const u8) -> (&'a [u8], FileType) {
        // SAFETY: the caller vouches for the struct and its name.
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
