//! Any POSIX libc, through `adapter.c`. That file is compiled with the libc's own headers, so no
//! Rust code needs to know the libc's structs or constants. Its functions return zero or an error
//! number.

use crate::config::Threads;
use crate::error::Errno;
use crate::fs::path::PATH_MAX;
use crate::fs::{EntryVisitor, FileType, FsResult, Metadata};
use core::ffi::{CStr, c_char, c_int, c_void};
use core::ptr;

type Result<T> = core::result::Result<T, Errno>;

// `adapter.c` has the same values, and translates them to the libc's.
pub(crate) const CURRENT_DIRECTORY: c_int = -100;
/// Open a directory to read its entries.
pub(crate) const TO_LIST: c_int = 1;
/// Open a file to read its contents.
pub(crate) const TO_READ: c_int = 2;
/// Open a directory to look up names in it.
pub(crate) const TO_SEARCH: c_int = 4;
/// Open a file only to refer to it.
pub(crate) const TO_REFER: c_int = 0;
/// Do not block, in case a pipe has just replaced the file.
pub(crate) const NO_WAIT: c_int = 8;
/// Refuse a symlink as the last component.
pub(crate) const NO_FOLLOW: c_int = 16;
/// With [`TO_REFER`], open a symlink itself.
pub(crate) const THE_LINK: c_int = NO_FOLLOW;

/// The part of a `struct stat` that a search needs.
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
    /// The descriptor. It is negative in a libc whose directories have no descriptors.
    raw: c_int,
    /// The `DIR` that owns the descriptor, if the file was opened to be listed.
    stream: *mut c_void,
}

// SAFETY: POSIX lets any thread use a `DIR`.
unsafe impl Send for Fd {}
// SAFETY: reading the `DIR` takes the value itself, and not a shared reference.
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
        // SAFETY: the pointer and the length are those of the buffer.
        Errno::check(unsafe { __rglob_read(self.raw, buffer.as_mut_ptr(), &raw mut len) })?;
        Ok(len)
    }

    /// Visits each entry of the directory, and returns the descriptor, which is still open.
    pub fn for_each_entry(
        self,
        _: &mut super::RecordBuffer,
        _: &mut Threads,
        visit: &mut EntryVisitor,
    ) -> FsResult<Option<Self>> {
        let mut found = ptr::null();
        // SAFETY: the stream is open, and its entry lasts until it is used again.
        unsafe {
            loop {
                Errno::check(__rglob_next(self.stream, &raw mut found))?;
                if found.is_null() {
                    return Ok(Some(self));
                }
                let (name, file_type) = entry(found);
                visit(name, file_type)?;
            }
        }
    }
}

impl Drop for Fd {
    fn drop(&mut self) {
        // SAFETY: this value owns the file, and is not used again.
        unsafe { __rglob_close(self) }
    }
}

/// `fstatat`, for which an empty path stands for `directory` itself.
pub(crate) fn stat(directory: c_int, path: &CStr, follow: bool) -> Result<Metadata> {
    let mut status = Status::default();
    // SAFETY: the path is a C string, and the other pointer is to a local.
    let code = unsafe { __rglob_stat(directory, path.as_ptr(), follow.into(), &raw mut status) };
    Errno::check(code).map(|()| status.into())
}

/// The name and the type of a directory entry.
///
/// # Safety
/// `entry` must be the libc's `struct dirent`, and outlive `'a`.
pub(crate) unsafe fn entry<'a>(entry: *const u8) -> (&'a [u8], FileType) {
    let mut mode = 0;
    // SAFETY: the caller ensures that the entry is valid, and so its name is a C string.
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

/// The home of `user`, or for an empty name, of the real user. The libc keeps it in `record`.
pub(crate) fn look_up_home<'a>(user: &CStr, record: &'a mut [u8]) -> Result<Option<&'a CStr>> {
    let mut home = ptr::null();
    let len = record.len();
    // SAFETY: the name is a C string, and so is the home. The length is that of `record`.
    unsafe {
        Errno::check(__rglob_home(user.as_ptr(), record.as_mut_ptr(), len, &raw mut home))?;
        Ok((!home.is_null()).then(|| CStr::from_ptr(home)))
    }
}

/// `ARG_MAX` as most systems have it. POSIX promises only 4,096.
pub(crate) fn arg_max() -> u64 {
    256 << 10
}
