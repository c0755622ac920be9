//! The C iterator.

use super::hooks::Hooks;
use super::options::rglob_options;
use super::problem::{into_handle, rglob_problem};
use super::{free_handle, or_errno};
use crate::error::Errno;
use crate::fs::Files;
use crate::fs::path::depth;
use crate::mem::boxed;
use crate::search::{Entry, Refusal, Request, Stream};
#[cfg(not(backend = "bare"))]
use crate::sys::Native;
use alloc::boxed::Box;
use core::ffi::{c_char, c_int};
use core::ptr;

/// A match or an error. It belongs to the iterator, and lasts until the next call on it.
#[repr(C)]
pub struct rglob_entry {
    pub path: *const c_char,
    pub length: usize,
    /// As `lstat` sees it: `RGLOB_FILE`, `RGLOB_DIRECTORY` and so on.
    pub type_: c_int,
    /// Zero for a match, or why `path` could not be read. With an empty `path`, the search was
    /// cut short, and this is its last entry.
    pub error: c_int,
    /// How many names `path` has, as `max_depth` counts them.
    pub depth: usize,
    /// The index of the first pattern that matches.
    pub pattern: usize,
    /// For `E2BIG`, one of `RGLOB_LIMIT_*`.
    pub limit: c_int,
}

pub(super) enum Source {
    #[cfg(not(backend = "bare"))]
    Native(Box<Native>),
    Hooks(Box<Hooks>),
}

impl Source {
    pub fn files(&mut self) -> &mut dyn Files {
        match self {
            #[cfg(not(backend = "bare"))]
            Self::Native(native) => &mut **native,
            Self::Hooks(hooks) => &mut **hooks,
        }
    }
}

/// Reads the arguments of `rglob_open`, and hands `make` the request and the file system in which its
/// own paths are found.
///
/// # Safety
/// The arguments must be as `rglob.h` says.
pub(super) unsafe fn with_request<T>(
    _dirfd: c_int,
    (patterns, count): (*const *const c_char, usize),
    flags: c_int,
    options: *const rglob_options,
    make: impl FnOnce(&Request, Source) -> Result<T, Refusal>,
) -> *mut T {
    // SAFETY: passed on to the caller.
    unsafe {
        let options = rglob_options::read(options);
        into_handle(options.as_ref().map_or(ptr::null_mut(), |options| options.problem), || {
            let options = options?;
            let request = options.request(patterns, count, flags)?;
            let named = match Hooks::new(&options, &request)? {
                Some(hooks) => Source::Hooks(boxed(hooks)?),
                #[cfg(not(backend = "bare"))]
                None => Source::Native(boxed(Native::for_named_files(_dirfd))?),
                #[cfg(backend = "bare")]
                None => return Err(Errno::ENOSYS.into()),
            };
            make(&request, named)
        })
    }
}

/// A search in progress. One thread at a time may use it.
pub struct rglob_iter {
    /// It comes first, so that its workers are joined before their directory is closed.
    stream: Box<Stream>,
    source: Source,
    entry: Option<rglob_entry>,
}

/// Starts a search for `count` patterns. `dirfd` is `AT_FDCWD` or a directory that stays open
/// until `rglob_close`, and `options` may be null. On failure, returns null and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_open(
    dirfd: c_int,
    patterns: *const *const c_char,
    count: usize,
    flags: c_int,
    options: *const rglob_options,
) -> *mut rglob_iter {
    let open = |request: &Request, mut source: Source| {
        let stream = Stream::open(request, source.files())?;
        #[cfg(not(backend = "bare"))]
        if let Source::Native(native) = &mut source {
            **native = Native::open(dirfd, request.base, &request.options)?;
        }
        Ok(rglob_iter { stream, source, entry: None })
    };
    // SAFETY: the caller keeps to `rglob.h`.
    unsafe { with_request(dirfd, (patterns, count), flags, options, open) }
}

/// The next entry, or null at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_next(iter: *mut rglob_iter) -> *const rglob_entry {
    // SAFETY: the caller passes null or an open iterator, which no other thread is using.
    let Some(iter) = (unsafe { iter.as_mut() }) else { return ptr::null() };
    let (entry, limit) = match iter.stream.next(iter.source.files()) {
        Ok(None) => return ptr::null(),
        Ok(Some(entry)) => (entry, 0),
        Err(fatal) => {
            let entry = Entry { errno: Some(fatal.into()), ..Entry::default() };
            (entry, rglob_problem::from(Refusal::from(fatal)).limit)
        }
    };
    iter.entry.insert(rglob_entry {
        path: iter.stream.c_path().as_ptr(),
        length: iter.stream.path().len(),
        type_: entry.file_type as c_int,
        error: entry.errno.map_or(0, Errno::raw),
        depth: depth(iter.stream.path()),
        pattern: entry.pattern as usize,
        limit,
    })
}

/// Skips all below the latest entry if that is a directory or a failure, and otherwise the rest of
/// the directory that holds it. On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_skip(iter: *mut rglob_iter) -> c_int {
    // SAFETY: the caller passes null or an open iterator, which no other thread is using.
    or_errno(-1, || Ok(unsafe { iter.as_mut() }.ok_or(Errno::EINVAL)?.stream.skip().map(|()| 0)?))
}

/// Fills the `struct stat` at `status`, of `size` bytes, for the latest entry: as `stat` does if
/// `follow` is nonzero, and otherwise as `lstat`. On failure, returns -1 and sets `errno`.
#[cfg(not(backend = "bare"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_stat(
    iter: *mut rglob_iter,
    follow: c_int,
    status: *mut core::ffi::c_void,
    size: usize,
) -> c_int {
    // SAFETY: the caller passes null or an open iterator, which no other thread is using.
    let iter = unsafe { iter.as_mut() };
    // SAFETY: the caller passes `size` writable bytes.
    let fill = |fd, path: &_| unsafe { super::stat::fill(fd, path, follow != 0, status, size) };
    let stat = |native: &mut Native, path: &[u8]| native.stat_with(path, follow != 0, &fill);
    or_errno(-1, || match iter.ok_or(Errno::EINVAL)? {
        rglob_iter { source: Source::Hooks(_), .. } => Err(Errno::from_raw(libc::ENOTSUP)),
        rglob_iter { stream, .. } if status.is_null() || !stream.has_entry() => Err(Errno::EINVAL),
        rglob_iter { source: Source::Native(native), stream, .. } => {
            stream.retrying(&mut **native, stat).map(|()| 0)
        }
    })
}

/// Ends a search at any point, joins its threads and frees it. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_close(iter: *mut rglob_iter) {
    // SAFETY: the caller passes null or an open iterator, once.
    unsafe { free_handle(iter) }
}
