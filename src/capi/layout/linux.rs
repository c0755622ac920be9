//! The structs of the hooks on Linux: where they keep the few fields that rglob reads.
//!
//! On 32-bit glibc each name of `glob` has structs of its own. Offsets as data let one copy of
//! the code serve them all, and let it read single fields of structs that are cut short.

use crate::fs::{FileType, Metadata};
use core::ffi::{CStr, c_char};
use core::mem::offset_of;

/// Room for any target's `struct stat`.
pub type StatBuffer = [u64; 32];

/// The offsets of fields in a `struct dirent` and in a `struct stat`.
#[derive(Clone, Copy)]
pub struct Layout {
    pub d_type: usize,
    pub d_name: usize,
    pub st_mode: usize,
    pub st_dev: usize,
    pub st_ino: usize,
    /// `st_ino` has 32 bits rather than 64.
    pub has_narrow_inode: bool,
    /// False for glibc's older symbol version, whose callers leave `gl_lstat` as garbage.
    pub has_lstat: bool,
}

macro_rules! layout_of {
    ($dirent:ty, $stat:ty, $inode:ty) => {
        Layout {
            d_type: offset_of!($dirent, d_type),
            d_name: offset_of!($dirent, d_name),
            st_mode: offset_of!($stat, st_mode),
            st_dev: offset_of!($stat, st_dev),
            st_ino: offset_of!($stat, st_ino),
            has_narrow_inode: size_of::<$inode>() == 4,
            has_lstat: true,
        }
    };
}

impl Layout {
    pub const PLAIN: Self = layout_of!(libc::dirent, libc::stat, libc::ino_t);
    #[cfg(target_env = "gnu")]
    pub const LARGE_FILE: Self = layout_of!(libc::dirent64, libc::stat64, libc::ino64_t);
    /// glibc's `struct __stat64_t64` begins alike on every architecture.
    #[cfg(all(target_env = "gnu", time32))]
    pub const TIME64: Self = Self { st_dev: 0, st_ino: 8, st_mode: 16, ..Self::LARGE_FILE };

    /// The name and the type in what `gl_readdir` has returned.
    ///
    /// # Safety
    /// `entry` must have this layout, with its type and name set, and outlive `'a`.
    pub unsafe fn entry<'a>(&self, entry: *const u8) -> (&'a [u8], FileType) {
        // SAFETY: the caller vouches for the two fields.
        unsafe {
            let name = CStr::from_ptr(entry.add(self.d_name).cast::<c_char>());
            (name.to_bytes(), FileType::from_d_type(entry.add(self.d_type).read()))
        }
    }

    pub fn metadata(&self, buffer: &StatBuffer) -> Metadata {
        let start = buffer.as_ptr().cast::<u8>();
        // SAFETY: the offsets are within a `struct stat`, and so within the buffer.
        let narrow = |at| unsafe { start.add(at).cast::<u32>().read_unaligned() };
        // SAFETY: the offsets are within a `struct stat`, and so within the buffer.
        let wide = |at| unsafe { start.add(at).cast::<u64>().read_unaligned() };
        let inode =
            if self.has_narrow_inode { narrow(self.st_ino).into() } else { wide(self.st_ino) };
        Metadata::new(FileType::from_mode(narrow(self.st_mode))).with_id(wide(self.st_dev), inode)
    }
}
