//! The C iterator.

use super::options::rglob_options;
use super::problem::limit_number;
use super::request::{Source, with_request};
use super::{free_handle, or_errno};
use crate::error::Errno;
use crate::fs::path::depth;
use crate::search::{Entry, Request, Stream};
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
    /// The type that `lstat` would give: `RGLOB_FILE`, `RGLOB_DIRECTORY` and so on.
    pub type_: c_int,
    /// Zero for a match. Otherwise it is the reason why `path` could not be read. If `path` is
    /// empty, it is the reason why the search was cut short, and this entry is the last.
    pub error: c_int,
    /// How many names `path` has, as `max_depth` counts them.
    pub depth: usize,
    /// The index of the first pattern that matches.
    pub pattern: usize,
    /// For `E2BIG`, one of `RGLOB_LIMIT_*`.
    pub limit: c_int,
}

/// A search in progress. One thread at a time may use it.
pub struct rglob_iter {
    /// The stream is dropped first, so that its workers are joined before their directory is closed.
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
    // SAFETY: the caller passes what `rglob.h` requires.
    unsafe { with_request(dirfd, patterns, count, flags, options, open) }
}

/// Returns the next entry, or null at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_next(iter: *mut rglob_iter) -> *const rglob_entry {
    // SAFETY: the caller passes null or an open iterator, which no other thread is using.
    let Some(iter) = (unsafe { iter.as_mut() }) else { return ptr::null() };
    let (entry, limit) = match iter.stream.next(iter.source.files()) {
        Ok(None) => return ptr::null(),
        Ok(Some(entry)) => (entry, 0),
        Err(fatal) => (Entry::failure(fatal.into()), limit_number(fatal.into())),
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

/// If the latest entry is a directory or an error, skips everything below it. Otherwise skips the
/// rest of the directory that holds it. On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_skip(iter: *mut rglob_iter) -> c_int {
    // SAFETY: the caller passes null or an open iterator, which no other thread is using.
    let iter = unsafe { iter.as_mut() };
    or_errno(-1, || {
        iter.ok_or(Errno::EINVAL)?.stream.skip()?;
        Ok(0)
    })
}

/// Calls `lstat` on the latest entry, or `stat` if `follow` is nonzero. `status` is a `struct stat`
/// of `size` bytes. On failure, returns -1 and sets `errno`.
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
    or_errno(-1, || {
        let rglob_iter { stream, source, .. } = iter.ok_or(Errno::EINVAL)?;
        let Source::Native(native) = source else { return Err(Errno::from_raw(libc::ENOTSUP)) };
        if status.is_null() || !stream.has_entry() {
            return Err(Errno::EINVAL);
        }
        stream.retrying(&mut **native, stat)?;
        Ok(0)
    })
}

/// Ends a search at any point, joins its threads and frees it. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_close(iter: *mut rglob_iter) {
    // SAFETY: the caller passes null or an open iterator, once.
    unsafe { free_handle(iter) }
}
