//! The C iterator.

use super::handles::{Result, free_handle, into_handle, or_errno, string, strings};
use super::hooks::Hooks;
use super::options::rglob_options;
use super::problem::rglob_problem;
#[cfg(not(backend = "bare"))]
use super::stat;
use crate::config::{Flags, Threads};
use crate::error::Errno;
use crate::fs::Files;
use crate::fs::path::depth;
use crate::mem::Boxed;
use crate::search::Stream;
#[cfg(not(backend = "bare"))]
use crate::sys::Native;
use core::ffi::{CStr, c_char, c_int, c_void};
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

const NO_ENTRY: rglob_entry = rglob_entry {
    path: c"".as_ptr(),
    length: 0,
    type_: 0,
    error: 0,
    depth: 0,
    pattern: 0,
    limit: 0,
};

#[allow(clippy::large_enum_variant, reason = "there is one, on the heap")]
enum Source {
    #[cfg(not(backend = "bare"))]
    Native(Native),
    Hooks(Hooks),
}

impl Source {
    fn files(&mut self) -> &mut dyn Files {
        match self {
            #[cfg(not(backend = "bare"))]
            Self::Native(native) => native,
            Self::Hooks(hooks) => hooks,
        }
    }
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
    // SAFETY: the caller keeps to `rglob.h`.
    into_handle(unsafe {
        rglob_options::read(options).and_then(|options| {
            let opened =
                strings(patterns, count).map_err(rglob_problem::from).and_then(|patterns| {
                    open(dirfd, &patterns, Flags::from_bits_retain(flags), &options)
                });
            rglob_problem::report(options.problem, opened)
        })
    })
}

/// # Safety
/// The options must be as `rglob.h` says.
#[cfg_attr(backend = "bare", expect(unused_variables))]
unsafe fn open(
    directory: c_int,
    patterns: &[&[u8]],
    flags: Flags,
    options: &rglob_options,
) -> core::result::Result<rglob_iter, rglob_problem> {
    // SAFETY: passed on to the caller.
    let (excludes, ignore_files, global, base, hooks) = unsafe {
        (
            strings(options.excludes, options.exclude_count)?,
            strings(options.ignore_files, options.ignore_file_count)?,
            string(options.global_ignore_file).ok(),
            string(options.base).ok(),
            Hooks::new(options)?,
        )
    };
    let (selection, budget) = options.for_engine(flags);
    let mut stream = Stream::new(selection, budget)?;
    let search = &mut stream.search;
    let compiled = search.compile(patterns).and_then(|()| search.exclude(&excludes));
    compiled.map_err(|stop| rglob_problem::from(stop).blaming(search.culprit))?;
    let mut read_rules = |files: &mut dyn Files| {
        let read = search.ignore(&ignore_files, global.map(CStr::to_bytes), files);
        read.map_err(|fault| rglob_problem::from(fault).blaming(search.culprit))
    };
    let lacks_reading = flags.has(Flags::GITIGNORE) && options.read_file.is_none();
    let threads = match options.threads {
        0 => Threads::Environment(flags),
        count => Threads::Exactly(count as usize),
    };
    let source = match hooks {
        #[cfg(not(backend = "bare"))]
        None => {
            let mut named = Native::new(directory, flags);
            named.waits = true;
            read_rules(&mut named)?;
            let mut native = Native::open(
                directory,
                base.unwrap_or_default().to_bytes(),
                selection.confined,
                flags,
            )?;
            native.threads = threads;
            Source::Native(native)
        }
        #[cfg(backend = "bare")]
        None => return Err(Errno::ENOSYS.into()),
        Some(_) if base.is_some() || selection.confined || lacks_reading => {
            return Err(Errno::EINVAL.into());
        }
        Some(mut hooks) => read_rules(&mut hooks).map(|()| Source::Hooks(hooks))?,
    };
    search.walk.threads = threads;
    Ok(rglob_iter { stream, source, entry: NO_ENTRY })
}

/// The next entry, or null at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_next(iter: *mut rglob_iter) -> *const rglob_entry {
    // SAFETY: the caller passes null or an open iterator, which no other thread is using.
    let Some(iter) = (unsafe { iter.as_mut() }) else { return ptr::null() };
    iter.entry = match iter.stream.next(iter.source.files()) {
        Ok(None) => return ptr::null(),
        Ok(Some(entry)) => rglob_entry {
            path: iter.stream.terminated_path().as_ptr().cast(),
            length: iter.stream.path().len(),
            type_: entry.file_type as c_int,
            error: entry.errno.map_or(0, Errno::raw),
            depth: depth(iter.stream.path()),
            pattern: entry.pattern as usize,
            limit: 0,
        },
        Err(stop) => {
            let rglob_problem { error, limit, .. } = stop.into();
            rglob_entry { error, limit, ..NO_ENTRY }
        }
    };
    &raw const iter.entry
}

/// Skips all below the latest entry if that is a directory or a failure, and otherwise the rest of
/// the directory that holds it. On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_skip(iter: *mut rglob_iter) -> c_int {
    // SAFETY: the caller passes null or an open iterator, which no other thread is using.
    let iter = unsafe { iter.as_mut() }.ok_or(Errno::EINVAL);
    or_errno(iter.and_then(|iter| Ok(iter.stream.skip()?)).map(|()| 0), -1)
}

/// Fills the `struct stat` at `status`, of `size` bytes, for the latest entry: as `stat` does if
/// `follow` is nonzero, and otherwise as `lstat`. On failure, returns -1 and sets `errno`.
#[cfg(not(backend = "bare"))]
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
            let fill = |directory, path: &CStr| unsafe {
                let flags = if path.is_empty() {
                    libc::AT_EMPTY_PATH
                } else if follow == 0 {
                    libc::AT_SYMLINK_NOFOLLOW
                } else {
                    0
                };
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
