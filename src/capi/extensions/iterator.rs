//! The C iterator.

use super::handles::{Result, free_handle, into_handle, or_errno, string, strings};
use super::hooks::Hooks;
use super::options::rglob_options;
use super::stat;
use crate::config::Flags;
use crate::error::Errno;
use crate::fs::Files;
use crate::mem::Boxed;
use crate::search::Stream;
use crate::sys::Native;
use crate::walk::Threads;
use core::ffi::{c_char, c_int, c_void};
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
}

#[allow(clippy::large_enum_variant, reason = "there is one, on the heap")]
enum Source {
    Native(Native),
    Hooks(Hooks),
}

/// A search in progress. One thread at a time may use it.
pub struct rglob_iter {
    /// It comes first, so that its workers are joined before their directory is closed.
    stream: Boxed<Stream>,
    source: Source,
    entry: rglob_entry,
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
    let flags = Flags::from_bits_retain(flags);
    let open = || {
        // SAFETY: the caller keeps to `rglob.h`.
        let (options, patterns) =
            unsafe { (rglob_options::read(options)?, strings(patterns, count)?) };
        // SAFETY: as above.
        let (excludes, base, hooks) = unsafe {
            (
                strings(options.excludes, options.exclude_count)?,
                string(options.base).ok(),
                Hooks::new(&options)?,
            )
        };
        let (selection, budget) = options.for_engine();
        let mut stream = Stream::new(flags, selection, budget)?;
        stream.search.compile(&patterns)?;
        stream.search.exclude(&excludes)?;
        let (confined, count) =
            (selection.confined, (options.threads != 0).then_some(options.threads as usize));
        stream.search.walk.allow_threads(Threads::new(count, flags, true));
        let source = match hooks {
            None => Source::Native(Native::open(dirfd, base, confined, flags)?),
            Some(_) if base.is_some() || confined || flags.has(Flags::GITIGNORE) => {
                return Err(Errno::EINVAL);
            }
            Some(hooks) => Source::Hooks(hooks),
        };
        let entry = rglob_entry { path: ptr::null(), length: 0, type_: 0, error: 0 };
        Ok(rglob_iter { stream, source, entry })
    };
    into_handle(open())
}

/// The next entry, or null at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_next(iter: *mut rglob_iter) -> *const rglob_entry {
    // SAFETY: the caller passes null or an open iterator, which no other thread is using.
    let Some(iter) = (unsafe { iter.as_mut() }) else { return ptr::null() };
    let files: &mut dyn Files = match &mut iter.source {
        Source::Native(native) => native,
        Source::Hooks(hooks) => hooks,
    };
    iter.entry = match iter.stream.next(files) {
        Ok(None) => return ptr::null(),
        Ok(Some(entry)) => rglob_entry {
            path: iter.stream.terminated_path().as_ptr().cast(),
            length: iter.stream.path().len(),
            type_: entry.file_type as c_int,
            error: entry.errno.map_or(0, Errno::raw),
        },
        Err(stop) => {
            rglob_entry { path: c"".as_ptr(), length: 0, type_: 0, error: Errno::from(stop).raw() }
        }
    };
    &raw const iter.entry
}

/// Fills the `struct stat` at `status`, of `size` bytes, for the latest entry: as `stat` does if
/// `follow` is nonzero, and otherwise as `lstat`. On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_stat(
    iter: *mut rglob_iter,
    follow: c_int,
    status: *mut c_void,
    size: usize,
) -> c_int {
    // SAFETY: the caller passes null or an open iterator, which no other thread is using.
    let result: Result<()> = match unsafe { iter.as_mut() } {
        Some(rglob_iter { source: Source::Hooks(_), .. }) => Err(Errno::from_raw(libc::ENOTSUP)),
        Some(rglob_iter { source: Source::Native(native), stream, .. })
            if !status.is_null() && !stream.terminated_path().is_empty() =>
        {
            // SAFETY: the caller passes `size` writable bytes.
            let fill = |directory, path: &_, flags| unsafe {
                stat::fill(directory, path, flags, status, size)
            };
            stream
                .with_descriptors(native, |native, path| native.stat_with(path, follow != 0, &fill))
        }
        _ => Err(Errno::EINVAL),
    };
    or_errno(result.map(|()| 0), -1)
}

/// Ends a search at any point, joins its threads and frees it. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_close(iter: *mut rglob_iter) {
    // SAFETY: the caller passes null or an open iterator, once.
    unsafe { free_handle(iter) }
}
