//! Filling the caller's `struct stat`. 32-bit glibc has three, told apart by their sizes.

use crate::error::Errno;
use crate::sys::ErrnoSlot;
use core::ffi::{CStr, c_int, c_void};

#[cfg(time32)]
unsafe extern "C" {
    #[cfg_attr(target_env = "gnu", link_name = "__fstatat64_time64")]
    fn __fstatat_time64(
        directory: c_int,
        path: *const core::ffi::c_char,
        status: *mut c_void,
        flags: c_int,
    ) -> c_int;
}

/// `fstatat`, for which an empty path stands for `directory` itself. A size that no `struct stat`
/// has is `EINVAL`.
///
/// # Safety
/// `status` must be a writable `struct stat` of `size` bytes.
pub(super) unsafe fn fill(
    directory: c_int,
    path: &CStr,
    follow: bool,
    status: *mut c_void,
    size: usize,
) -> Result<(), Errno> {
    let flags = crate::sys::unix::stat_flags(path, follow);
    let path = path.as_ptr();
    // SAFETY: the path is a C string, and each function writes a struct of the size tested.
    let (code, errno) = ErrnoSlot::of_thread().watch(|| unsafe {
        match size {
            // musl 1.2 put three wide times at the end of the struct, or in its padding.
            #[cfg(all(target_env = "musl", time32))]
            _ if (size_of::<libc::stat>()..=size_of::<libc::stat>() + 48).contains(&size) => {
                let mut whole = [0_u64; 32];
                let code = __fstatat_time64(directory, path, whole.as_mut_ptr().cast(), flags);
                status.cast::<u8>().copy_from_nonoverlapping(whole.as_ptr().cast(), size);
                code
            }
            _ if size == size_of::<libc::stat>() => {
                libc::fstatat(directory, path, status.cast(), flags)
            }
            #[cfg(all(target_env = "gnu", time32))]
            _ if size == size_of::<libc::stat64>() => {
                libc::fstatat64(directory, path, status.cast(), flags)
            }
            // glibc's struct with 64-bit times has 108 bytes, and more where it is padded.
            #[cfg(all(target_env = "gnu", time32))]
            _ if size == 108_usize.next_multiple_of(align_of::<u64>()) => {
                __fstatat_time64(directory, path, status, flags)
            }
            _ => -1,
        }
    });
    if code == 0 { Ok(()) } else { Err(errno.unwrap_or(Errno::EINVAL)) }
}
