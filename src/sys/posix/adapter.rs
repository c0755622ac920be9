//! The functions of `adapter.c`. Those that can fail return zero or an error number.

use super::{Fd, Result};
use crate::error::{Errno, Fatal};
use crate::fs::{FileType, Metadata};
use core::ffi::{CStr, c_char, c_int, c_void};
use core::mem::MaybeUninit;

#[repr(C)]
#[derive(Default)]
struct Status {
    device: u64,
    inode: u64,
    file_type: u8,
}

impl From<Status> for Metadata {
    fn from(status: Status) -> Self {
        Self::new(FileType::from_d_type(status.file_type)).with_id(status.device, status.inode)
    }
}

// SAFETY: these are the signatures in `adapter.c`.
unsafe extern "C" {
    fn __rglob_open(directory: c_int, path: *const c_char, flags: c_int, fd: *mut Fd) -> c_int;
    fn __rglob_next(stream: *mut c_void, entry: *mut *const u8) -> c_int;
    fn __rglob_read(fd: c_int, buffer: *mut u8, len: *mut usize) -> c_int;
    fn __rglob_close(fd: *const Fd);
    fn __rglob_stat(
        directory: c_int,
        path: *const c_char,
        flags: c_int,
        into: *mut Status,
    ) -> c_int;
    fn __rglob_entry(entry: *const u8, file_type: *mut u8) -> *const c_char;
    fn __rglob_status(status: *const c_void, into: *mut Status);
    fn __rglob_home(
        user: *const c_char,
        record: *mut u8,
        len: usize,
        home: *mut *const c_char,
    ) -> c_int;
    pub(crate) fn __rglob_publish(call: *mut c_void);
    safe fn __rglob_errno() -> *mut c_int;
    safe fn __rglob_is_utf8() -> c_int;
    safe fn __rglob_collates() -> c_int;
}

fn check(code: c_int) -> Result<()> {
    if code == 0 { Ok(()) } else { Err(Errno::from_raw(code)) }
}

pub(super) fn open(directory: c_int, path: &CStr, flags: c_int) -> Result<Fd> {
    let mut fd = MaybeUninit::uninit();
    // SAFETY: the path is a C string, and a call that succeeds fills in the struct.
    unsafe {
        check(__rglob_open(directory, path.as_ptr(), flags, fd.as_mut_ptr()))
            .map(|()| fd.assume_init())
    }
}

pub(super) fn next(fd: &mut Fd) -> Result<Option<(&CStr, FileType)>> {
    let mut found = core::ptr::null();
    // SAFETY: the stream is open, and its entry lasts until it is used again.
    unsafe {
        check(__rglob_next(fd.stream, &raw mut found))?;
        Ok((!found.is_null()).then(|| entry(found)))
    }
}

pub(super) fn read(fd: &Fd, buffer: &mut [u8]) -> Result<usize> {
    let mut len = buffer.len();
    // SAFETY: the length is that of the buffer.
    check(unsafe { __rglob_read(fd.raw, buffer.as_mut_ptr(), &raw mut len) }).map(|()| len)
}

/// # Safety
/// `fd` is not to be used again.
pub(super) unsafe fn close(fd: &Fd) {
    // SAFETY: passed on to the caller.
    unsafe { __rglob_close(fd) }
}

pub(super) fn stat(directory: c_int, path: &CStr, flags: c_int) -> Result<Metadata> {
    let mut status = Status::default();
    // SAFETY: the path is a C string, and the other pointer is to a local.
    check(unsafe { __rglob_stat(directory, path.as_ptr(), flags, &raw mut status) })?;
    Ok(status.into())
}

/// # Safety
/// `entry` must be the libc's `struct dirent`, and outlive `'a`.
pub(crate) unsafe fn entry<'a>(entry: *const u8) -> (&'a CStr, FileType) {
    let mut file_type = 0;
    // SAFETY: passed on to the caller.
    let name = unsafe { CStr::from_ptr(__rglob_entry(entry, &raw mut file_type)) };
    (name, FileType::from_d_type(file_type))
}

/// Reads the libc's `struct stat`.
pub(crate) fn metadata(buffer: &[u64; 32]) -> Metadata {
    let mut status = Status::default();
    // SAFETY: `adapter.c` asserts that the struct, which has only integers, fits the buffer.
    unsafe { __rglob_status(buffer.as_ptr().cast(), &raw mut status) };
    status.into()
}

pub(crate) fn home<'a>(
    user: &CStr,
    record: &'a mut [u8],
) -> crate::error::Result<Option<&'a CStr>> {
    let mut home = core::ptr::null();
    // SAFETY: the name is a C string, and the length is that of `record`. The home is a C string
    // in there or in the environment, which no thread may change meanwhile.
    unsafe {
        match check(__rglob_home(user.as_ptr(), record.as_mut_ptr(), record.len(), &raw mut home)) {
            Ok(()) => Ok((!home.is_null()).then(|| CStr::from_ptr(home))),
            Err(errno) => Err(Fatal::of_user_database(errno)),
        }
    }
}

pub(crate) fn errno_location() -> *mut c_int {
    __rglob_errno()
}

pub(crate) fn is_utf8() -> bool {
    __rglob_is_utf8() != 0
}

pub(crate) fn collates() -> bool {
    __rglob_collates() != 0
}
