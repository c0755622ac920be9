//! Any POSIX libc, through `adapter.c`, which is compiled with that libc's own headers. Its
//! functions that can fail return zero or an error number.

use crate::error::Errno;
use crate::fs::path::PATH_MAX;
use crate::fs::{FileType, FsResult, Listing, Metadata};
use core::ffi::{CStr, c_char, c_int, c_void};
use core::ptr;

type Result<T> = core::result::Result<T, Errno>;

// `adapter.c` has these too.
pub(crate) const CURRENT_DIRECTORY: c_int = -100;
pub(crate) const TO_LIST: c_int = 1;
pub(crate) const TO_READ: c_int = 2;
pub(crate) const TO_SEARCH: c_int = 4;
pub(crate) const TO_REFER: c_int = 0;
pub(crate) const NO_WAIT: c_int = 8;
pub(crate) const NO_FOLLOW: c_int = 16;
pub(crate) const THE_LINK: c_int = NO_FOLLOW;

#[repr(C)]
#[derive(Default)]
struct Status {
    device: u64,
    inode: u64,
    owner: u32,
    mode: u32,
}

impl From<Status> for Metadata {
    fn from(Status { device, inode, owner, mode }: Status) -> Self {
        let found = Self::new(FileType::from_mode(mode)).with_id(device, inode);
        Self { owner: Some(owner), ..found }
    }
}

type Text = *const c_char;

// SAFETY: these are the signatures in `adapter.c`.
unsafe extern "C" {
    fn __rglob_open(directory: c_int, path: Text, flags: c_int, fd: *mut Fd) -> c_int;
    fn __rglob_next(stream: *mut c_void, entry: *mut *const u8) -> c_int;
    fn __rglob_read(fd: c_int, buffer: *mut u8, len: *mut usize) -> c_int;
    fn __rglob_close(fd: *const Fd);
    fn __rglob_stat(directory: c_int, path: Text, follow: c_int, into: *mut Status) -> c_int;
    fn __rglob_entry(entry: *const u8, mode: *mut u32) -> Text;
    fn __rglob_status(status: *const c_void, into: *mut Status);
    fn __rglob_realpath(path: Text, real: *mut u8) -> c_int;
    fn __rglob_home(user: Text, record: *mut u8, len: usize, home: *mut Text) -> c_int;
    #[link_name = "__rglob_user"]
    pub(crate) safe fn user_id() -> u32;
    #[link_name = "__rglob_errno"]
    pub(crate) safe fn errno_location() -> *mut c_int;
}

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
// SAFETY: only its owner reads the `DIR`.
unsafe impl Sync for Fd {}

impl Fd {
    pub fn open(directory: c_int, path: &CStr, flags: c_int) -> Result<Self> {
        let mut fd = core::mem::MaybeUninit::uninit();
        // SAFETY: the path is a C string, and a call that succeeds fills in the struct.
        unsafe {
            Errno::check(__rglob_open(directory, path.as_ptr(), flags, fd.as_mut_ptr()))?;
            Ok(fd.assume_init())
        }
    }

    pub fn raw(&self) -> c_int {
        self.raw
    }

    pub fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        let mut len = buffer.len();
        // SAFETY: the length is that of the buffer.
        Errno::check(unsafe { __rglob_read(self.raw, buffer.as_mut_ptr(), &raw mut len) })
            .map(|()| len)
    }

    /// Passes each entry to `listing`.
    pub fn list(self, listing: &mut Listing) -> FsResult<Option<Self>> {
        let mut found = ptr::null();
        // SAFETY: the stream is open, and its entry lasts until it is used again.
        unsafe {
            loop {
                Errno::check(__rglob_next(self.stream, &raw mut found))?;
                if found.is_null() {
                    return Ok(Some(self));
                }
                let (name, file_type) = entry(found);
                listing.add(name, file_type)?;
            }
        }
    }
}

impl Drop for Fd {
    fn drop(&mut self) {
        // SAFETY: it is not used again.
        unsafe { __rglob_close(self) }
    }
}

/// An empty path stands for `directory` itself.
pub(crate) fn stat(directory: c_int, path: &CStr, follow: bool) -> Result<Metadata> {
    let mut status = Status::default();
    // SAFETY: the path is a C string, and the other pointer is to a local.
    let code = unsafe { __rglob_stat(directory, path.as_ptr(), follow.into(), &raw mut status) };
    Errno::check(code).map(|()| status.into())
}

/// # Safety
/// `entry` must be the libc's `struct dirent`, and outlive `'a`.
pub(crate) unsafe fn entry<'a>(entry: *const u8) -> (&'a [u8], FileType) {
    let mut mode = 0;
    // SAFETY: passed on to the caller.
    let name = unsafe { CStr::from_ptr(__rglob_entry(entry, &raw mut mode)) };
    (name.to_bytes(), FileType::from_mode(mode))
}

/// Reads the libc's `struct stat`.
pub(crate) fn metadata(buffer: &[u64; 32]) -> Metadata {
    let mut status = Status::default();
    // SAFETY: `adapter.c` asserts that the struct, which has only integers, fits the buffer.
    unsafe { __rglob_status(buffer.as_ptr().cast(), &raw mut status) };
    status.into()
}

pub(crate) fn realpath(path: &CStr, buffer: &mut [u8; PATH_MAX]) -> Result<()> {
    // SAFETY: the path is a C string, and `adapter.c` asserts that the buffer is large enough.
    Errno::check(unsafe { __rglob_realpath(path.as_ptr(), buffer.as_mut_ptr()) })
}

/// The home of `user`, or for an empty name, of the real user. It lies in `record`.
pub(crate) fn look_up_home<'a>(user: &CStr, record: &'a mut [u8]) -> Result<Option<&'a CStr>> {
    let (mut home, len) = (ptr::null(), record.len());
    // SAFETY: the name is a C string, and so is the home. The length is that of `record`.
    unsafe {
        Errno::check(__rglob_home(user.as_ptr(), record.as_mut_ptr(), len, &raw mut home))?;
        Ok((!home.is_null()).then(|| CStr::from_ptr(home)))
    }
}

/// That of most systems. POSIX promises only 4,096.
pub(crate) fn arg_max() -> u64 {
    256 << 10
}
