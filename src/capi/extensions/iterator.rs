//! The C iterator.

use super::hooks::Hooks;
use super::options::rglob_options;
use super::{free_handle, into_handle, or_errno, stat, string, strings};
use crate::errno::{Errno, Result};
use crate::flags::Flags;
use crate::host::linux::{Base, Threads};
use crate::host::{CPath, FileType, Plain, Tree};
use crate::stream::Stream;
use crate::walk::Item;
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
    Native(Base),
    Hooks(Plain<Hooks>),
}

/// A search in progress. One thread at a time may use it.
pub struct rglob_iter {
    stream: Stream,
    source: Source,
    path: Option<CPath>,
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
        let stream = Stream::new(&patterns, &excludes, options.for_engine(flags))?;
        let confined = options.confine != 0;
        let threads =
            Threads::new((options.threads != 0).then_some(options.threads as usize), flags, true);
        let source = match hooks {
            None => Source::Native(Base::open(dirfd, base, confined, flags, threads)?),
            Some(_) if base.is_some() || confined || flags.has(Flags::GITIGNORE) => {
                return Err(Errno::EINVAL);
            }
            Some(hooks) => Source::Hooks(Plain(hooks)),
        };
        let entry = rglob_entry { path: ptr::null(), length: 0, type_: 0, error: 0 };
        Ok(rglob_iter { stream, source, path: None, entry })
    };
    into_handle(open())
}

/// The next entry, or null at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_next(iter: *mut rglob_iter) -> *const rglob_entry {
    // SAFETY: the caller passes null or an open iterator, which no other thread is using.
    let Some(iter) = (unsafe { iter.as_mut() }) else { return ptr::null() };
    let tree: &mut dyn Tree = match &mut iter.source {
        Source::Native(base) => &mut base.native,
        Source::Hooks(hooks) => hooks,
    };
    iter.path = None;
    let (path, file_type, error) = match iter.stream.next(tree) {
        Ok(None) => return ptr::null(),
        Ok(Some(Item::Match(found))) => (Some(found.path), found.file_type, 0),
        Ok(Some(Item::Failure(failure))) => {
            (Some(failure.path), FileType::Unknown, failure.errno.raw())
        }
        Err(errno) => (None, FileType::Unknown, errno.raw()),
    };
    iter.path = path;
    let path = iter.path.as_ref().map_or(c"", CPath::as_c_str);
    iter.entry = rglob_entry {
        path: path.as_ptr(),
        length: path.count_bytes(),
        type_: file_type as c_int,
        error,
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
        Some(rglob_iter { source: Source::Native(base), path: Some(path), .. })
            if !status.is_null() =>
        {
            let path = crate::path::for_lookup(path.as_bytes());
            // SAFETY: the caller passes `size` writable bytes.
            base.native.stat_with(path, follow != 0, |directory, path, flags| unsafe {
                stat::fill(directory, path, flags, status, size)
            })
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
