//! The portable calls through the `libc` crate, so that a Rust program needs no C compiler.

use super::{CURRENT_DIRECTORY, Fd, ITSELF, LSTAT, NO_FOLLOW, Result, TO_LIST, TO_READ, TO_SEARCH};
use crate::error::{Errno, Fatal};
use crate::fs::{FileType, Metadata};
use core::ffi::{CStr, c_int};
use core::mem::MaybeUninit;
use core::ptr;

#[cfg(any(target_os = "android", target_os = "netbsd", target_os = "openbsd"))]
use libc::__errno as errno_address;
#[cfg(target_os = "linux")]
use libc::__errno_location as errno_address;
#[cfg(any(target_vendor = "apple", target_os = "freebsd"))]
use libc::__error as errno_address;

/// How to open a file without the right to read it, and a link itself.
#[cfg(any(target_os = "android", target_os = "freebsd", target_os = "linux"))]
const REFER: (c_int, c_int) = (libc::O_PATH, libc::O_NOFOLLOW);
#[cfg(target_vendor = "apple")]
const REFER: (c_int, c_int) = (libc::O_EVTONLY, libc::O_SYMLINK);
#[cfg(any(target_os = "netbsd", target_os = "openbsd"))]
const REFER: (c_int, c_int) = (libc::O_RDONLY, libc::O_NOFOLLOW);

pub(crate) fn errno_location() -> *mut c_int {
    // SAFETY: the function has no precondition.
    unsafe { errno_address() }
}

fn errno() -> c_int {
    // SAFETY: it is the address of this thread's `errno`.
    unsafe { *errno_location() }
}

/// Makes a call that fails with a negative number, again if a signal interrupts it.
fn retrying(mut call: impl FnMut() -> isize) -> Result<usize> {
    loop {
        match usize::try_from(call()) {
            Err(_) if errno() == libc::EINTR => {}
            result => return result.map_err(|_| Errno::from_raw(errno())),
        }
    }
}

fn from(directory: c_int) -> c_int {
    if directory == CURRENT_DIRECTORY { libc::AT_FDCWD } else { directory }
}

pub(super) fn open(directory: c_int, path: &CStr, how: c_int) -> Result<Fd> {
    let only_if = |bits: c_int, flag: c_int| if how & bits != 0 { flag } else { 0 };
    let (access, no_follow) =
        if how & (TO_LIST | TO_READ) != 0 { (libc::O_RDONLY, libc::O_NOFOLLOW) } else { REFER };
    let flags = access
        | libc::O_CLOEXEC
        | libc::O_NONBLOCK
        | libc::O_NOCTTY
        | only_if(TO_LIST | TO_SEARCH, libc::O_DIRECTORY)
        | only_if(NO_FOLLOW, no_follow);
    // SAFETY: the path is a C string, and without O_CREAT there is no mode.
    let raw = retrying(|| unsafe { libc::openat(from(directory), path.as_ptr(), flags) } as isize)
        // That is how FreeBSD refuses a link.
        .map_err(|errno| if errno.raw() == libc::EMLINK { Errno::ELOOP } else { errno })?;
    let mut fd = Fd { raw: raw as c_int, stream: ptr::null_mut() };
    if how & TO_LIST != 0 {
        // SAFETY: the descriptor is open, and from here on is closed through the stream.
        fd.stream = unsafe { libc::fdopendir(fd.raw) }.cast();
        if fd.stream.is_null() {
            return Err(Errno::from_raw(errno()));
        }
    }
    Ok(fd)
}

pub(super) fn next(fd: &mut Fd) -> Result<Option<(&CStr, FileType)>> {
    // SAFETY: the stream is open, and its entry lasts until it is used again. An entry may be
    // shorter than its type, so no reference to it is formed.
    unsafe {
        *errno_location() = 0;
        let entry = libc::readdir(fd.stream.cast());
        if entry.is_null() {
            return if errno() == 0 { Ok(None) } else { Err(Errno::from_raw(errno())) };
        }
        let name = CStr::from_ptr((&raw const (*entry).d_name).cast());
        Ok(Some((name, FileType::from_d_type((*entry).d_type))))
    }
}

pub(super) fn read(fd: &Fd, buffer: &mut [u8]) -> Result<usize> {
    // SAFETY: the length is that of the buffer.
    retrying(|| unsafe { libc::read(fd.raw, buffer.as_mut_ptr().cast(), buffer.len()) })
}

/// # Safety
/// `fd` is not to be used again.
pub(super) unsafe fn close(fd: &Fd) {
    // SAFETY: passed on to the caller.
    unsafe {
        if fd.stream.is_null() {
            libc::close(fd.raw)
        } else {
            libc::closedir(fd.stream.cast())
        };
    }
}

#[allow(clippy::unnecessary_cast, reason = "the fields' types differ between targets")]
pub(super) fn stat(directory: c_int, path: &CStr, how: c_int) -> Result<Metadata> {
    let mut status = MaybeUninit::<libc::stat>::zeroed();
    let (into, flags) =
        (status.as_mut_ptr(), if how & LSTAT != 0 { libc::AT_SYMLINK_NOFOLLOW } else { 0 });
    // SAFETY: the paths are C strings. The struct holds only integers, and was zeroed.
    let status = unsafe {
        retrying(|| match (how & ITSELF != 0, directory) {
            (true, CURRENT_DIRECTORY) => libc::stat(c".".as_ptr(), into),
            (true, _) => libc::fstat(directory, into),
            (false, _) => libc::fstatat(from(directory), path.as_ptr(), into, flags),
        } as isize)?;
        status.assume_init()
    };
    Ok(Metadata::new(FileType::from_mode(status.st_mode as u32))
        .with_id(status.st_dev as u64, status.st_ino as u64))
}

pub(crate) fn home<'a>(
    user: &CStr,
    record: &'a mut [u8],
) -> crate::error::Result<Option<&'a CStr>> {
    let (mut entry, mut found) = (MaybeUninit::uninit(), ptr::null_mut());
    let (entry, room, len) = (entry.as_mut_ptr(), record.as_mut_ptr().cast(), record.len());
    // SAFETY: the names are C strings, and the other pointers are valid for their writes. The home
    // is a C string in `record` or in the environment, which no thread may change meanwhile.
    unsafe {
        let (code, home) = (&mut 0, libc::getenv(c"HOME".as_ptr()));
        if !user.is_empty() {
            *code = libc::getpwnam_r(user.as_ptr(), entry, room, len, &raw mut found);
        } else if home.is_null() || *home == 0 {
            *code = libc::getpwuid_r(libc::getuid(), entry, room, len, &raw mut found);
        } else {
            return Ok(Some(CStr::from_ptr(home)));
        }
        match *code {
            0 | libc::ENOENT | libc::ESRCH => {
                Ok(found.as_ref().map(|found| CStr::from_ptr(found.pw_dir)))
            }
            code => Err(Fatal::of_user_database(Errno::from_raw(code))),
        }
    }
}

/// A Rust program has the C locale, since `std` never calls `setlocale`.
pub(crate) fn is_utf8() -> bool {
    false
}

pub(crate) fn collates() -> bool {
    false
}
