//! Safe wrappers for the few system calls on files.

use super::syscall;
use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::host::{FileType, Metadata};
use alloc::vec::Vec;
use core::ffi::{CStr, c_int, c_long};
use core::mem::MaybeUninit;
use core::ops::ControlFlow;

/// The room offered to one read. It is glibc's too, and holds about a thousand entries.
const READ_BYTES: usize = 32 << 10;
const FIRST_READ_BYTES: usize = 2 << 10;

type Visitor<'a> = dyn FnMut(&[u8]) -> ControlFlow<()> + 'a;

/// An open descriptor, always close-on-exec.
pub(crate) struct Fd(c_int);

impl Fd {
    pub fn open(directory: c_int, path: &CStr, flags: c_int) -> Result<Self> {
        let flags = flags | libc::O_CLOEXEC | libc::O_LARGEFILE;
        let arguments = [directory as usize, path.as_ptr() as usize, flags as usize, 0];
        // SAFETY: the path is a C string, and without O_CREAT there is no mode.
        unsafe { syscall::retrying(libc::SYS_openat, arguments) }.map(|fd| Self(fd as c_int))
    }

    /// Like [`Self::open`], but fails with EXDEV if resolving the path would leave `directory`.
    pub fn open_beneath(directory: c_int, path: &CStr, flags: c_int) -> Result<Self> {
        /// The kernel gives up when a rename races with `..`, and asks to be called again.
        const ATTEMPTS: usize = 64;

        let resolve = libc::RESOLVE_BENEATH | libc::RESOLVE_NO_MAGICLINKS;
        let how: [u64; 3] = [(flags | libc::O_CLOEXEC) as u64, 0, resolve];
        let arguments =
            [directory as usize, path.as_ptr() as usize, how.as_ptr() as usize, size_of_val(&how)];
        // SAFETY: the path is a C string, and `how` is a `struct open_how` of the given size.
        let attempt = || unsafe { syscall::retrying(libc::SYS_openat2, arguments) };
        let again = Err(Errno::from_raw(libc::EAGAIN));
        let opened =
            core::iter::repeat_with(attempt).take(ATTEMPTS).find(|result| *result != again);
        opened.unwrap_or(again).map(|fd| Self(fd as c_int))
    }

    pub fn raw(&self) -> c_int {
        self.0
    }

    #[cfg(feature = "std")]
    pub fn into_owned(self) -> std::os::fd::OwnedFd {
        // SAFETY: the descriptor is open, and `self` will not close it.
        unsafe { std::os::fd::FromRawFd::from_raw_fd(core::mem::ManuallyDrop::new(self).0) }
    }

    /// Passes each buffer of directory records to `visit`, until it breaks.
    pub(super) fn read_records(&self, buffer: &mut Vec<u8>, visit: &mut Visitor<'_>) -> Result<()> {
        match self.drain(libc::SYS_getdents64, buffer, visit) {
            // The directory has been removed, so it is empty.
            Err(Errno::ENOENT) => Ok(()),
            other => other,
        }
    }

    /// Passes each buffer of a file to `visit`, until it breaks.
    #[cfg(extended)]
    pub(super) fn read_bytes(&self, buffer: &mut Vec<u8>, visit: &mut Visitor<'_>) -> Result<()> {
        self.drain(libc::SYS_read, buffer, visit)
    }

    fn drain(&self, call: c_long, buffer: &mut Vec<u8>, visit: &mut Visitor<'_>) -> Result<()> {
        // A call that reads one small directory need not allocate. `u64` aligns the records.
        let mut first = [const { MaybeUninit::<u64>::uninit() }; FIRST_READ_BYTES / 8];
        let (mut start, mut len) = (first.as_mut_ptr().cast::<u8>(), size_of_val(&first));
        loop {
            if buffer.capacity() > 0 {
                (start, len) = (buffer.as_mut_ptr(), buffer.capacity());
            }
            // SAFETY: both calls write at most the given length, and return how much they wrote.
            // `getdents64` skips the padding of its records, but to the compiler it has written
            // those bytes too, and no result depends on them.
            let bytes = unsafe {
                let written = syscall::retrying(call, [self.0 as usize, start as usize, len, 0])?;
                core::slice::from_raw_parts(start, written)
            };
            if bytes.is_empty() || visit(bytes).is_break() {
                return Ok(());
            }
            if bytes.len() > len / 2 {
                buffer.try_make_room(READ_BYTES)?;
            }
        }
    }
}

impl Drop for Fd {
    fn drop(&mut self) {
        // SAFETY: the descriptor is ours. Linux frees it even on EINTR, so there is no retry.
        let _ = unsafe { syscall::once(libc::SYS_close, [self.0 as usize, 0, 0, 0]) };
    }
}

#[allow(clippy::unnecessary_cast, reason = "the fields' types differ between targets")]
pub(super) fn stat(directory: c_int, path: &CStr, flags: c_int) -> Result<Metadata> {
    let mut status = MaybeUninit::zeroed();
    cfg_select! {
        // Unlike glibc's function, the call does not fail on a time after 2038.
        all(target_env = "gnu", any(target_arch = "x86", target_arch = "arm")) => {
            let status_at: *mut libc::stat64 = status.as_mut_ptr();
            let arguments = [directory as usize, path.as_ptr() as usize, status_at as usize, flags as usize];
            // SAFETY: the path is a C string, and here `stat64` has the kernel's layout.
            unsafe { syscall::retrying(libc::SYS_fstatat64, arguments) }?;
        }
        _ => {
            #[cfg(not(target_env = "gnu"))]
            use libc::fstatat;
            #[cfg(target_env = "gnu")]
            use libc::fstatat64 as fstatat;
            // SAFETY: the path is a C string, and `status` has the type that the function writes.
            while unsafe { fstatat(directory, path.as_ptr(), status.as_mut_ptr(), flags) } != 0 {
                if super::errno().raw() != libc::EINTR {
                    return Err(super::errno());
                }
            }
        }
    }
    // SAFETY: the struct holds only integers, and was zeroed.
    let status = unsafe { status.assume_init() };
    Ok(Metadata::new(FileType::from_mode(status.st_mode))
        .with_id(status.st_dev as u64, status.st_ino as u64))
}
