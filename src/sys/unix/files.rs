//! Safe wrappers for the few calls on files and users.

use super::without_cancellation;
use crate::error::Errno;
use crate::fs::{FileType, Metadata};
use crate::sys::ErrnoSlot;
use core::ffi::{CStr, c_int};
use core::mem::MaybeUninit;
use core::ptr;

#[cfg(any(target_os = "android", target_os = "netbsd", target_os = "openbsd"))]
use libc::__errno as errno_address;
#[cfg(target_os = "linux")]
use libc::__errno_location as errno_address;
#[cfg(any(target_vendor = "apple", target_os = "freebsd"))]
use libc::__error as errno_address;

#[cfg(not(target_env = "gnu"))]
use libc::{fstatat, openat, stat as Status};
#[cfg(target_env = "gnu")]
use libc::{fstatat64 as fstatat, openat64 as openat, stat64 as Status};

type Result<T> = core::result::Result<T, Errno>;

fn errno() -> Errno {
    ErrnoSlot::of_thread().last_error()
}

pub(crate) const CURRENT_DIRECTORY: c_int = libc::AT_FDCWD;
pub(crate) const TO_LIST: c_int = libc::O_RDONLY | libc::O_DIRECTORY | NO_WAIT;
pub(crate) const TO_READ: c_int = libc::O_RDONLY | libc::O_NOCTTY;
pub(crate) const TO_SEARCH: c_int = TO_REFER | libc::O_DIRECTORY;
/// Without the right to read it, where the system can do that.
#[cfg(any(target_os = "android", target_os = "freebsd", target_os = "linux"))]
pub(crate) const TO_REFER: c_int = libc::O_PATH;
#[cfg(not(any(target_os = "android", target_os = "freebsd", target_os = "linux")))]
pub(crate) const TO_REFER: c_int = TO_READ | NO_WAIT;
/// With [`TO_REFER`], a link itself is opened.
#[cfg(target_vendor = "apple")]
pub(crate) const THE_LINK: c_int = libc::O_SYMLINK;
#[cfg(not(target_vendor = "apple"))]
pub(crate) const THE_LINK: c_int = NO_FOLLOW;
pub(crate) const NO_FOLLOW: c_int = libc::O_NOFOLLOW;
/// If a pipe has just replaced the file, that must do no harm.
pub(crate) const NO_WAIT: c_int = libc::O_NONBLOCK;

pub(crate) fn errno_location() -> *mut c_int {
    // SAFETY: the function has no precondition.
    unsafe { errno_address() }
}

/// Makes a call that fails with a negative number, again if a signal interrupts it.
pub(super) fn retrying(mut call: impl FnMut() -> isize) -> Result<usize> {
    loop {
        match usize::try_from(call()).map_err(|_| errno()) {
            Err(Errno::EINTR) => {}
            result => return result,
        }
    }
}

/// An open descriptor, always close-on-exec.
pub(crate) struct Fd(c_int);

impl Fd {
    #[inline(always)] // After a system call, each return is mispredicted.
    pub fn open(directory: c_int, path: &CStr, flags: c_int) -> Result<Self> {
        // SAFETY: the path is a C string, and without O_CREAT there is no mode.
        let open = || unsafe { openat(directory, path.as_ptr(), flags | libc::O_CLOEXEC) } as isize;
        match without_cancellation(|| retrying(open)) {
            // That is how FreeBSD refuses a link.
            Err(errno) if errno.raw() == libc::EMLINK => Err(Errno::ELOOP),
            opened => opened.map(|fd| Self(fd as c_int)),
        }
    }

    /// Like [`Self::open`], but fails with EXDEV if resolving the path would leave `directory`.
    #[cfg(backend = "linux")]
    pub fn open_beneath(directory: c_int, path: &CStr, flags: c_int) -> Result<Self> {
        /// The kernel gives up when a rename races with `..`, and asks to be called again.
        const ATTEMPTS: usize = 64;

        let resolve = libc::RESOLVE_BENEATH | libc::RESOLVE_NO_MAGICLINKS;
        let how: [u64; 3] = [(flags | libc::O_CLOEXEC) as u64, 0, resolve];
        // SAFETY: the path is a C string, and `how` is a `struct open_how` of the given size.
        let open = || unsafe {
            libc::syscall(libc::SYS_openat2, directory, path.as_ptr(), &how, size_of_val(&how))
        } as isize;
        let again = Err(Errno::from_raw(libc::EAGAIN));
        let opened = (0..ATTEMPTS).map(|_| retrying(open)).find(|result| *result != again);
        opened.unwrap_or(again).map(|fd| Self(fd as c_int))
    }

    pub fn raw(&self) -> c_int {
        self.0
    }

    pub fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        // SAFETY: the length is that of the buffer.
        let read = || unsafe { libc::read(self.0, buffer.as_mut_ptr().cast(), buffer.len()) };
        without_cancellation(|| retrying(read))
    }

    /// Passes each entry to `listing`. The stream takes the descriptor with it.
    #[cfg(backend = "posix")]
    pub fn list(self, listing: &mut crate::fs::Listing) -> crate::fs::FsResult<Option<Self>> {
        // SAFETY: the stream is used until it is closed, and an entry until the next call. An entry
        // may be shorter than its type, so no reference to it is formed.
        unsafe {
            let stream = ptr::NonNull::new(libc::fdopendir(self.0)).ok_or_else(errno)?.as_ptr();
            core::mem::forget(self);
            let listed = loop {
                *errno_location() = 0;
                let entry = libc::readdir(stream);
                if entry.is_null() {
                    break if *errno_location() == 0 { Ok(None) } else { Err(errno().into()) };
                }
                let name = CStr::from_ptr((&raw const (*entry).d_name).cast()).to_bytes();
                if let Err(fatal) = listing.add(name, FileType::from_d_type((*entry).d_type)) {
                    break Err(fatal.into());
                }
            };
            libc::closedir(stream);
            listed
        }
    }

    #[cfg(feature = "std")]
    pub fn into_file(self) -> std::fs::File {
        // SAFETY: the descriptor is open, and `self` will not close it.
        unsafe { std::os::fd::FromRawFd::from_raw_fd(core::mem::ManuallyDrop::new(self).0) }
    }
}

impl Drop for Fd {
    fn drop(&mut self) {
        // SAFETY: the descriptor is ours. It is gone even after EINTR, so there is no retry.
        without_cancellation(|| unsafe { libc::close(self.0) });
    }
}

/// `fstatat`, for which an empty path stands for `directory` itself.
#[inline(always)] // After a system call, each return is mispredicted.
#[allow(clippy::unnecessary_cast, reason = "the fields' types differ between targets")]
pub(crate) fn stat(directory: c_int, path: &CStr, follow: bool) -> Result<Metadata> {
    #[cfg(not(target_os = "linux"))]
    let path = if path.is_empty() { c"." } else { path };
    let (flags, mut status) = (stat_flags(path, follow), MaybeUninit::<Status>::zeroed());
    // SAFETY: the path is a C string. The struct holds only integers, and was zeroed.
    let status = unsafe {
        let (path, into) = (path.as_ptr(), status.as_mut_ptr());
        match retrying(|| fstatat(directory, path, into, flags) as isize) {
            // glibc refuses a time after 2038. The kernel's struct is the same here, and just cuts it.
            #[cfg(all(target_env = "gnu", any(target_arch = "x86", target_arch = "arm")))]
            Err(errno) if errno.raw() == libc::EOVERFLOW => retrying(|| {
                libc::syscall(libc::SYS_fstatat64, directory, path, into, flags) as isize
            }),
            result => result,
        }?;
        status.assume_init_ref()
    };
    let found = Metadata::new(FileType::from_mode(status.st_mode as u32));
    Ok(Metadata { owner: Some(status.st_uid), ..found }
        .with_id(status.st_dev as u64, status.st_ino as u64))
}

fn stat_flags(_path: &CStr, follow: bool) -> c_int {
    #[cfg(target_os = "linux")]
    if _path.is_empty() {
        return libc::AT_EMPTY_PATH;
    }
    if follow { 0 } else { libc::AT_SYMLINK_NOFOLLOW }
}

/// `buffer` has to have room for the longest path of any Unix.
pub(crate) fn realpath(path: &CStr, buffer: &mut [u8; crate::fs::path::PATH_MAX]) -> Result<()> {
    // SAFETY: the path is a C string, and the buffer has PATH_MAX bytes or more.
    let real = unsafe { libc::realpath(path.as_ptr(), buffer.as_mut_ptr().cast()) };
    if real.is_null() { Err(errno()) } else { Ok(()) }
}

/// The home of `user`, or for an empty name, of the real user. It lies in `record`.
pub(crate) fn look_up_home<'a>(user: &CStr, record: &'a mut [u8]) -> Result<Option<&'a CStr>> {
    let (mut entry, mut found) = (MaybeUninit::uninit(), ptr::null_mut());
    let (entry, room, len) = (entry.as_mut_ptr(), record.as_mut_ptr().cast(), record.len());
    // SAFETY: the name is a C string, and the other pointers are valid for their writes.
    without_cancellation(|| unsafe {
        let code = match user.is_empty() {
            true => libc::getpwuid_r(libc::getuid(), entry, room, len, &raw mut found),
            false => libc::getpwnam_r(user.as_ptr(), entry, room, len, &raw mut found),
        };
        let home = found.as_ref().map(|found| found.pw_dir).filter(|home| !home.is_null());
        Errno::check(code).map(|()| home.map(|home| CStr::from_ptr(home)))
    })
}

pub(crate) fn user_id() -> u32 {
    // SAFETY: `geteuid` has no precondition.
    unsafe { libc::geteuid() }
}

pub(crate) fn arg_max() -> u64 {
    /// `ARG_MAX` of `<linux/limits.h>`, the least that any kernel allows.
    const FLOOR: u64 = 131_072;
    // SAFETY: `sysconf` has no precondition.
    u64::try_from(unsafe { libc::sysconf(libc::_SC_ARG_MAX) }).unwrap_or(FLOOR)
}
