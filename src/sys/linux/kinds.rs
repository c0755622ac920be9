//! What some kinds of file system promise beyond POSIX. Any other is taken to promise nothing.

use super::{Fd, Result, raw_stat};
use core::ffi::{CStr, c_int};
use core::mem::MaybeUninit;

const EXT4: u32 = 0xef53;
const TMPFS: u32 = 0x0102_1994;
const XFS: u32 = 0x5846_5342;

fn kind(fd: &Fd) -> Option<u32> {
    let mut status = MaybeUninit::<libc::statfs>::zeroed();
    // SAFETY: the struct holds only integers, and was zeroed.
    unsafe {
        (libc::fstatfs(fd.raw(), status.as_mut_ptr()) == 0)
            .then(|| status.assume_init().f_type as u32)
    }
}

pub(super) fn is_ext4(fd: &Fd) -> bool {
    kind(fd) == Some(EXT4)
}

/// Whether a directory there has two links, and one more for each subdirectory.
pub(in crate::sys) fn counts_subdirectories(fd: &Fd) -> bool {
    matches!(kind(fd), Some(EXT4 | TMPFS | XFS))
}

/// The device of the directory at `path`, if that has two links and lets anyone list it.
#[allow(clippy::unnecessary_cast, reason = "the fields' types differ between targets")]
pub(in crate::sys) fn device_of_leaf(
    directory: c_int,
    path: &CStr,
    flags: c_int,
) -> Result<Option<u64>> {
    let status = raw_stat(directory, path, flags)?;
    let is_leaf =
        status.st_nlink == 2 && status.st_mode & (libc::S_IFMT | 0o555) == libc::S_IFDIR | 0o555;
    Ok(is_leaf.then_some(status.st_dev as u64))
}
