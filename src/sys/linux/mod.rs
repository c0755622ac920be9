//! Descriptors on Linux: safe wrappers for the few system calls on files.

mod kinds;
mod split;
mod syscall;

pub(super) use kinds::{counts_subdirectories, device_of_leaf};

use crate::error::Errno;
use crate::fs::path::PATH_MAX;
use crate::fs::{FileId, FileType, Listing, Metadata, PieceVisitor};
use crate::mem::List;
use crate::mem::bytes::before;
use core::ffi::{CStr, c_int, c_long};
use core::mem::MaybeUninit;

type Result<T> = core::result::Result<T, Errno>;

pub(crate) const CURRENT_DIRECTORY: c_int = libc::AT_FDCWD;
// How to open. If a pipe or a terminal has just replaced the file, that must do no harm.
pub(super) const TO_LIST: c_int = libc::O_RDONLY | libc::O_NONBLOCK | libc::O_DIRECTORY;
pub(super) const TO_READ: c_int = libc::O_RDONLY | libc::O_NONBLOCK | libc::O_NOCTTY;
pub(super) const TO_SEARCH: c_int = libc::O_PATH | libc::O_DIRECTORY;
pub(super) const TO_REFER: c_int = libc::O_PATH;
pub(super) const NO_FOLLOW: c_int = libc::O_NOFOLLOW;
// How to `stat`.
pub(super) const LSTAT: c_int = libc::AT_SYMLINK_NOFOLLOW;
pub(super) const ITSELF: c_int = libc::AT_EMPTY_PATH;

/// The room offered to one read. It is glibc's too, and holds about a thousand entries.
const READ_BYTES: usize = 32 << 10;
/// It has room for the longest name that FUSE allows.
const FIRST_READ_BYTES: usize = 6 << 10;

/// An open descriptor, always close-on-exec.
pub(super) struct Fd(c_int);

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

    /// Whether paths can start from it.
    pub fn is_anchor(&self) -> bool {
        true
    }

    pub fn identity(&self) -> Option<FileId> {
        stat(self.0, c"", libc::AT_EMPTY_PATH).ok()?.id
    }

    #[cfg(feature = "std")]
    pub fn into_owned(self) -> std::os::fd::OwnedFd {
        // SAFETY: the descriptor is open, and `self` will not close it.
        unsafe { std::os::fd::FromRawFd::from_raw_fd(core::mem::ManuallyDrop::new(self).0) }
    }

    /// Passes the entries to `listing`, until it breaks.
    pub fn list(&mut self, buffer: &mut List<u8>, listing: &mut Listing<'_>) -> Result<()> {
        self.read_records(buffer, &mut |records| listing.add_records(records))
    }

    /// [`Self::list`], on two threads if that pays and `may_help` agrees.
    pub fn list_with_help(
        &mut self,
        buffer: &mut List<u8>,
        listing: &mut Listing<'_>,
        may_help: &mut dyn FnMut() -> bool,
    ) -> Result<()> {
        split::read_records(self, buffer, &mut |records| listing.add_records(records), may_help)
    }

    /// Passes each buffer of directory records to `visit`, until it breaks or the kernel has no
    /// more. Offsets are opaque, so only an empty read tells that.
    fn read_records(&self, buffer: &mut List<u8>, visit: &mut PieceVisitor<'_>) -> Result<()> {
        match self.drain(libc::SYS_getdents64, buffer, visit) {
            // The directory has been removed, so it is empty.
            Err(Errno::ENOENT) => Ok(()),
            other => other,
        }
    }

    /// Passes each buffer of a file to `visit`, until it breaks.
    pub fn read_bytes(&self, buffer: &mut List<u8>, visit: &mut PieceVisitor<'_>) -> Result<()> {
        self.drain(libc::SYS_read, buffer, visit)
    }

    #[inline(never)] // Its callers call each other, and need one buffer, not two.
    fn drain(
        &self,
        call: c_long,
        buffer: &mut List<u8>,
        visit: &mut PieceVisitor<'_>,
    ) -> Result<()> {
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
                match syscall::retrying(call, [self.0 as usize, start as usize, len, 0]) {
                    // The next name does not fit.
                    Err(Errno::EINVAL)
                        if call == libc::SYS_getdents64 && len <= u16::MAX.into() =>
                    {
                        buffer.reserve_exact(READ_BYTES.max(2 * len))?;
                        continue;
                    }
                    written => core::slice::from_raw_parts(start, written?),
                }
            };
            if bytes.is_empty() || visit(bytes).is_break() {
                return Ok(());
            }
            if bytes.len() > len / 2 {
                // Without memory, only speed is lost.
                let _ = buffer.reserve_exact(READ_BYTES);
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

/// Visits the kernel's idea of the path of an open file, or else that of the current directory.
pub(super) fn locate(fd: &Fd, visit: &mut PieceVisitor<'_>) {
    let mut link = *b"/proc/self/fd/0000000000\0";
    let digits = fd.0.checked_ilog10().unwrap_or(0) as usize + 1;
    let number = link.iter_mut().skip(b"/proc/self/fd/".len());
    for (place, later) in number.zip((0..digits).rev().map(Some).chain([None])) {
        *place = later.map_or(0, |later| {
            b'0' + (0..later).fold(fd.0, |rest, _| rest / 10).rem_euclid(10) as u8
        });
    }
    let mut path = List::<u8>::new();
    if path.pad(PATH_MAX, 0).is_ok() {
        let (from, room) = (libc::AT_FDCWD as usize, path.as_mut_ptr() as usize);
        // SAFETY: the link is a C string, and both calls write at most the given length.
        let len = unsafe {
            syscall::once(libc::SYS_readlinkat, [from, link.as_ptr() as usize, room, PATH_MAX])
                .or_else(|_| {
                    syscall::once(libc::SYS_getcwd, [room, PATH_MAX, 0, 0]).map(|len| len - 1)
                })
        };
        let _ = visit(before(&path, len.unwrap_or(0)));
    }
}

#[cfg(not(target_env = "gnu"))]
use libc::stat as Status;
#[cfg(target_env = "gnu")]
use libc::stat64 as Status;

#[allow(clippy::unnecessary_cast, reason = "the fields' types differ between targets")]
pub(super) fn stat(directory: c_int, path: &CStr, flags: c_int) -> Result<Metadata> {
    let status = raw_stat(directory, path, flags)?;
    Ok(Metadata::new(FileType::from_mode(status.st_mode))
        .with_id(status.st_dev as u64, status.st_ino as u64))
}

/// An `lstat` whose result is not needed.
pub(super) fn find(directory: c_int, path: &CStr) -> Result<()> {
    // SAFETY: there is room for the struct.
    unsafe { fstatat(directory, path, MaybeUninit::uninit().as_mut_ptr(), LSTAT) }
}

fn raw_stat(directory: c_int, path: &CStr, flags: c_int) -> Result<Status> {
    let mut status = MaybeUninit::<Status>::zeroed();
    // SAFETY: the path is a C string. The struct holds only integers, and was zeroed.
    unsafe {
        fstatat(directory, path, status.as_mut_ptr(), flags)?;
        Ok(status.assume_init())
    }
}

/// Unlike glibc's function, the call does not fail on a time after 2038. Here `stat64` has the
/// kernel's layout.
#[cfg(all(target_env = "gnu", any(target_arch = "x86", target_arch = "arm")))]
unsafe fn fstatat(directory: c_int, path: &CStr, status: *mut Status, flags: c_int) -> Result<()> {
    let arguments = [directory as usize, path.as_ptr() as usize, status as usize, flags as usize];
    // SAFETY: the caller passes room for the struct.
    unsafe { syscall::retrying(libc::SYS_fstatat64, arguments) }.map(drop)
}

#[cfg(not(all(target_env = "gnu", any(target_arch = "x86", target_arch = "arm"))))]
unsafe fn fstatat(directory: c_int, path: &CStr, status: *mut Status, flags: c_int) -> Result<()> {
    #[cfg(not(target_env = "gnu"))]
    use libc::fstatat;
    #[cfg(target_env = "gnu")]
    use libc::fstatat64 as fstatat;
    // SAFETY: the caller passes room for the struct.
    while unsafe { fstatat(directory, path.as_ptr(), status, flags) } != 0 {
        let errno = super::errno();
        if errno.raw() != libc::EINTR {
            return Err(errno);
        }
    }
    Ok(())
}
