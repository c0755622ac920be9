//! Patterns without a file system.

use super::handles::{free_handle, into_handle, or_errno, string, strings};
use crate::capi::pathv;
use crate::config::Flags;
use crate::error::Errno;
use crate::search::{Patterns, escape};
use core::ffi::{c_char, c_int};

/// Compiled patterns. Any number of threads may match against them at once.
pub struct rglob_pattern(Patterns);

/// Compiles `count` patterns in the calling thread's locale. On failure, returns null and sets
/// `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_compile(
    patterns: *const *const c_char,
    count: usize,
    flags: c_int,
) -> *mut rglob_pattern {
    // SAFETY: the caller keeps to `rglob.h`.
    let patterns = unsafe { strings(patterns, count) };
    into_handle(
        patterns
            .and_then(|patterns| {
                Ok(Patterns::new(&patterns, Flags::from_bits_retain(flags), &mut None)?)
            })
            .map(rglob_pattern),
    )
}

/// 1 if a pattern matches `path`, in which a final slash marks a directory, and 0 if none does.
/// On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_match(pattern: *const rglob_pattern, path: *const c_char) -> c_int {
    // SAFETY: the caller passes null or a live pattern, and null or a C string.
    let (pattern, path) = unsafe { (pattern.as_ref().ok_or(Errno::EINVAL), string(path)) };
    or_errno(
        pattern.and_then(|pattern| Ok(pattern.0.matches(path?.to_bytes())?)).map(c_int::from),
        -1,
    )
}

/// Frees compiled patterns. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_pattern_free(pattern: *mut rglob_pattern) {
    // SAFETY: the caller passes null or a live pattern, once.
    unsafe { free_handle(pattern) }
}

/// A pattern that matches just `name` under `flags`, for the caller to `free`. On failure, returns
/// null and sets `errno`: `EINVAL` means a `{` under both `GLOB_BRACE` and `GLOB_NOESCAPE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_escape(name: *const c_char, flags: c_int) -> *mut c_char {
    // SAFETY: the caller passes null or a C string.
    let name = unsafe { string(name) };
    // The flags that only `glob` takes have no bearing on syntax.
    let pattern =
        name.and_then(|name| Ok(escape(name.to_bytes(), Flags::from_bits_truncate(flags))?));
    or_errno(
        pattern.and_then(|pattern| Ok(pathv::copy(&pattern, b"", false)?)),
        core::ptr::null_mut(),
    )
}
