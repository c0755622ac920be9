//! Safe wrappers for the few calls on files and users that the library makes.

use super::{stat_flags, without_cancellation};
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

pub(crate) const CURRENT_DIRECTORY: c_int = libc::AT_FDCWD;

// The ways to open a file, and the flags that can be added to them.

/// To read a directory's entries.
pub(crate) const TO_LIST: c_int = libc::O_RDONLY | libc::O_DIRECTORY | NO_WAIT;
/// To read a file's contents.
pub(crate) const TO_READ: c_int = libc::O_RDONLY | libc::O_NOCTTY;
/// To look up names in a directory.
pub(crate) const TO_SEARCH: c_int = TO_REFER | libc::O_DIRECTORY;
/// Only to refer to a file. Where the system has `O_PATH`, that needs no permission to read it.
#[cfg(any(target_os = "android", target_os = "freebsd", target_os = "linux"))]
pub(crate) const TO_REFER: c_int = libc::O_PATH;
#[cfg(not(any(target_os = "android", target_os = "freebsd", target_os = "linux")))]
pub(crate) const TO_REFER: c_int = TO_READ | NO_WAIT;
/// With [`TO_REFER`], open a symlink itself.
#[cfg(target_vendor = "apple")]
pub(crate) const THE_LINK: c_int = libc::O_SYMLINK;
#[cfg(not(target_vendor = "apple"))]
pub(crate) const THE_LINK: c_int = NO_FOLLOW;
/// Refuse a symlink as the last component.
pub(crate) const NO_FOLLOW: c_int = libc::O_NOFOLLOW;
/// Do not block, in case a pipe has just replaced the file.
pub(crate) const NO_WAIT: c_int = libc::O_NONBLOCK;

pub(crate) fn errno_location() -> *mut c_int {
    // SAFETY: the function has no precondition.
    unsafe { errno_address() }
}

fn errno() -> Errno {
    ErrnoSlot::of_thread().last_error()
}

/// Makes a call that returns a negative number if it fails. If a signal interrupts the call, it is
/// made again.
#[inline(always)]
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
    /// `openat`.
    #[inline(always)] // After a system call, each return is mispredicted.
    pub fn open(directory: c_int, path: &CStr, flags: c_int) -> Result<Self> {
        // SAFETY: the path is a C string, and no caller passes `O_CREAT`, which needs a mode.
        let open = || unsafe { openat(directory, path.as_ptr(), flags | libc::O_CLOEXEC) } as isize;
        match without_cancellation(|| retrying(open)) {
            // FreeBSD refuses a symlink with this error.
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
        for _ in 0..ATTEMPTS {
            match retrying(open) {
                Err(errno) if errno.raw() == libc::EAGAIN => {}
                opened => return opened.map(|fd| Self(fd as c_int)),
            }
        }
        Err(Errno::from_raw(libc::EAGAIN))
    }

    pub fn raw(&self) -> c_int {
        self.0
    }

    pub fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        // SAFETY: the pointer and the length are those of the buffer.
        let read = || unsafe { libc::read(self.0, buffer.as_mut_ptr().cast(), buffer.len()) };
        without_cancellation(|| retrying(read))
    }

    /// How many bytes the file system would like to transfer at once, or zero if it does not say.
    #[cfg(backend = "linux")]
    pub(super) fn block_size(&self) -> usize {
        let mut status = MaybeUninit::zeroed();
        raw_stat(self.0, c"", true, &mut status).map_or(0, |status| status.st_blksize as usize)
    }

    /// Visits each entry of the directory. The libc's stream takes the descriptor with it, so there
    /// is none left to return.
    #[cfg(backend = "posix")]
    pub fn for_each_entry(
        self,
        _: &mut crate::sys::RecordBuffer,
        _: &mut crate::config::Threads,
        visit: &mut crate::fs::EntryVisitor,
    ) -> crate::fs::FsResult<Option<Self>> {
        // SAFETY: the descriptor is open, and from here on the stream owns it.
        let stream =
            ptr::NonNull::new(unsafe { libc::fdopendir(self.0) }).ok_or_else(errno)?.as_ptr();
        core::mem::forget(self);
        let listed = loop {
            // SAFETY: the stream is open until after the loop.
            let (entry, error) = ErrnoSlot::of_thread().watch(|| unsafe { libc::readdir(stream) });
            if entry.is_null() {
                break error.map_or(Ok(None), |errno| Err(errno.into()));
            }
            // SAFETY: the entry is valid until the next `readdir`. It may be shorter than its type,
            // so no reference to the whole of it is formed.
            let (name, d_type) =
                unsafe { (CStr::from_ptr((&raw const (*entry).d_name).cast()), (*entry).d_type) };
            if let Err(fatal) = visit(name.to_bytes(), FileType::from_d_type(d_type)) {
                break Err(fatal.into());
            }
        };
        // SAFETY: the stream is open, and is not used again.
        unsafe { libc::closedir(stream) };
        listed
    }

    #[cfg(feature = "std")]
    pub fn into_file(self) -> std::fs::File {
        // SAFETY: the descriptor is open, and `self` will not close it.
        unsafe { std::os::fd::FromRawFd::from_raw_fd(core::mem::ManuallyDrop::new(self).0) }
    }
}

impl Drop for Fd {
    fn drop(&mut self) {
        // SAFETY: this value owns the descriptor. It is gone even after `EINTR`, so there is no retry.
        without_cancellation(|| unsafe { libc::close(self.0) });
    }
}

/// `fstatat`, for which an empty path stands for `directory` itself.
#[inline(always)] // After a system call, each return is mispredicted.
#[allow(clippy::unnecessary_cast, reason = "the fields' types differ between targets")]
pub(crate) fn stat(directory: c_int, path: &CStr, follow: bool) -> Result<Metadata> {
    let mut status = MaybeUninit::zeroed();
    let status = raw_stat(directory, path, follow, &mut status)?;
    let file_type = FileType::from_mode(status.st_mode as u32);
    let metadata = Metadata { owner: Some(status.st_uid), ..Metadata::new(file_type) };
    Ok(metadata.with_id(status.st_dev as u64, status.st_ino as u64))
}

#[inline(always)] // After a system call, each return is mispredicted.
fn raw_stat<'a>(
    directory: c_int,
    path: &CStr,
    follow: bool,
    status: &'a mut MaybeUninit<Status>,
) -> Result<&'a Status> {
    #[cfg(not(target_os = "linux"))]
    let path = if path.is_empty() { c"." } else { path };
    let flags = stat_flags(path, follow);
    let into = status.as_mut_ptr();
    // SAFETY: the path is a C string, and a call that succeeds fills in the struct.
    unsafe {
        match retrying(|| fstatat(directory, path.as_ptr(), into, flags) as isize) {
            // glibc refuses a time after 2038. The kernel has the same struct here, and just cuts
            // the time short, which does no harm to a search.
            #[cfg(all(target_env = "gnu", any(target_arch = "x86", target_arch = "arm")))]
            Err(errno) if errno.raw() == libc::EOVERFLOW => retrying(|| {
                libc::syscall(libc::SYS_fstatat64, directory, path.as_ptr(), into, flags) as isize
            }),
            result => result,
        }?;
        Ok(status.assume_init_ref())
    }
}

/// `realpath`. The buffer has room for the longest path of any Unix.
pub(crate) fn realpath(path: &CStr, buffer: &mut [u8; crate::fs::path::PATH_MAX]) -> Result<()> {
    // SAFETY: the path is a C string, and the buffer has PATH_MAX bytes or more.
    let real = unsafe { libc::realpath(path.as_ptr(), buffer.as_mut_ptr().cast()) };
    if real.is_null() { Err(errno()) } else { Ok(()) }
}

/// The home of `user`, or for an empty name, of the real user. The libc keeps it in `record`.
pub(crate) fn look_up_home<'a>(user: &CStr, record: &'a mut [u8]) -> Result<Option<&'a CStr>> {
    let mut entry = MaybeUninit::uninit();
    let mut found = ptr::null_mut();
    let room = record.as_mut_ptr().cast();
    // SAFETY: the name is a C string, `room` has the given length, and the other pointers are to
    // locals. The libc sets `found` to null or to the entry, whose strings are in `record`.
    without_cancellation(|| unsafe {
        Errno::check(if user.is_empty() {
            libc::getpwuid_r(libc::getuid(), entry.as_mut_ptr(), room, record.len(), &raw mut found)
        } else {
            libc::getpwnam_r(user.as_ptr(), entry.as_mut_ptr(), room, record.len(), &raw mut found)
        })?;
        let home = found.as_ref().map(|found| found.pw_dir).filter(|home| !home.is_null());
        Ok(home.map(|home| CStr::from_ptr(home)))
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
