//! Patterns without a file system.
#![allow(dead_code, reason = "the constants are for the header")]

use super::handles::{free_handle, into_handle, or_errno, string, strings};
use super::problem::rglob_problem;
use crate::capi::pathv;
use crate::config::Flags;
use crate::error::Errno;
use crate::search::{Culprit, Patterns, check, escape};
use crate::set::{Nodes, Spelling};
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
    // SAFETY: passed on to the caller.
    unsafe { rglob_compile_with(patterns, count, flags, core::ptr::null_mut()) }
}

/// `rglob_compile` that tells `problem` why it failed, unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_compile_with(
    patterns: *const *const c_char,
    count: usize,
    flags: c_int,
    problem: *mut rglob_problem,
) -> *mut rglob_pattern {
    // SAFETY: the caller keeps to `rglob.h`.
    let patterns = unsafe { strings(patterns, count) }.map_err(rglob_problem::from);
    let compiled = patterns.and_then(|patterns| {
        let mut at_fault = None;
        let compiled = Patterns::new(&patterns, Flags::from_bits_retain(flags), &mut at_fault);
        compiled.map_err(|stop| rglob_problem::from(stop).blaming(at_fault.map(Culprit::Pattern)))
    });
    // SAFETY: as above.
    into_handle(unsafe { rglob_problem::report(problem, compiled.map(rglob_pattern)) })
}

/// For `rglob_which`: `./` and `//` do not count, and `**` gets past a leading slash.
pub const RGLOB_LOOSE: c_int = 1;
/// For `rglob_which`: the last pattern comes first.
pub const RGLOB_LAST_FIRST: c_int = 2;

/// How many patterns match the `length` bytes at `path`. Their indices go to `indices` in order, as
/// far as its `capacity` allows. On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_which(
    pattern: *const rglob_pattern,
    path: *const c_char,
    length: usize,
    how: c_int,
    indices: *mut usize,
    capacity: usize,
) -> isize {
    let is_valid = !path.is_null()
        && (capacity == 0 || !indices.is_null())
        && how & !(RGLOB_LOOSE | RGLOB_LAST_FIRST) == 0;
    // SAFETY: the caller passes null or a live pattern.
    let pattern = unsafe { pattern.as_ref() }.filter(|_| is_valid).ok_or(Errno::EINVAL);
    let count = pattern.and_then(|pattern| {
        let spelling = if how & RGLOB_LOOSE != 0 { Spelling::Loose } else { Spelling::Exact };
        let mut found = Nodes::new();
        // SAFETY: the caller passes that many bytes.
        let path = unsafe { core::slice::from_raw_parts(path.cast(), length) };
        pattern.0.which(path, spelling, &mut found)?;
        if how & RGLOB_LAST_FIRST != 0 {
            found.reverse();
        }
        for (place, &index) in found.iter().take(capacity).enumerate() {
            // SAFETY: the caller passes room for `capacity` indices.
            unsafe { indices.add(place).write(index as usize) };
        }
        Ok(found.len() as isize)
    });
    or_errno(count, -1)
}

/// The flaws that `rglob_check` finds. A search takes the first three as literal.
pub const RGLOB_UNCLOSED_BRACKET: c_int = 1;
pub const RGLOB_UNCLOSED_BRACE: c_int = 2;
pub const RGLOB_UNCLOSED_GROUP: c_int = 3;
pub const RGLOB_UNKNOWN_CLASS: c_int = 4;
pub const RGLOB_FINAL_BACKSLASH: c_int = 5;

/// Zero, or the earliest flaw in the syntax of `pattern`, whose offset goes to `position` unless
/// that is null. On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_check(
    pattern: *const c_char,
    flags: c_int,
    position: *mut usize,
) -> c_int {
    // SAFETY: the caller passes null or a C string.
    let pattern = unsafe { string(pattern) };
    let checked = pattern
        .and_then(|pattern| Ok(check(pattern.to_bytes(), Flags::from_bits_truncate(flags))?));
    if let (Ok(Some(flaw)), false) = (checked, position.is_null()) {
        // SAFETY: the caller passes room for a number.
        unsafe { position.write(flaw.at) };
    }
    or_errno(checked.map(|flaw| flaw.map_or(0, |flaw| flaw.cause as c_int)), -1)
}

/// 1 if a pattern matches `path`, in which a final slash marks a directory, and 0 if none does.
/// On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_match(pattern: *const rglob_pattern, path: *const c_char) -> c_int {
    // SAFETY: the caller passes null or a live pattern, and null or a C string.
    let (pattern, path) = unsafe { (pattern.as_ref().ok_or(Errno::EINVAL), string(path)) };
    or_errno(
        pattern
            .and_then(|pattern| Ok(pattern.0.matches(path?.to_bytes(), Spelling::Exact)?))
            .map(c_int::from),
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
