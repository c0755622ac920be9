//! The C functions that work on patterns alone, without a file system.
#![allow(dead_code, reason = "the constants are for the header")]

use super::options::rglob_options;
use super::problem::{into_handle, rglob_problem};
use super::request::{Source, with_request};
use super::{free_handle, or_errno, string, strings};
use crate::capi::heap;
use crate::config::{Budget, Flags};
use crate::error::Errno;
use crate::search::{Patterns, Request, check, escape};
use crate::set::Spelling;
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
    // SAFETY: the caller passes `count` C strings.
    unsafe { rglob_compile_with(patterns, count, flags, core::ptr::null_mut()) }
}

/// Like `rglob_compile`, but it also fills in `problem`, unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_compile_with(
    patterns: *const *const c_char,
    count: usize,
    flags: c_int,
    problem: *mut rglob_problem,
) -> *mut rglob_pattern {
    let compile =
        |patterns: &[&[u8]]| Patterns::new(patterns, Flags::from_c(flags), Budget::default());
    // SAFETY: the caller passes `count` C strings, and a `problem` that is null or writable.
    unsafe { into_handle(problem, || compile(&strings(patterns, count)?).map(rglob_pattern)) }
}

/// Takes the arguments of `rglob_open`, and compiles a pattern for the paths which that search would
/// return, with its exclusions, ignore files and other options. `GLOB_GITIGNORE` is `EINVAL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_compile_search(
    dirfd: c_int,
    patterns: *const *const c_char,
    count: usize,
    flags: c_int,
    options: *const rglob_options,
) -> *mut rglob_pattern {
    let compile = |request: &Request, mut source: Source| {
        Patterns::of_search(request, source.files()).map(rglob_pattern)
    };
    // SAFETY: the caller passes what `rglob.h` requires for `rglob_open`.
    unsafe { with_request(dirfd, patterns, count, flags, options, compile) }
}

/// For `rglob_which`: `./` and `//` do not count, and `**` gets past a leading slash.
pub const RGLOB_LOOSE: c_int = 1;
/// For `rglob_which`: the indices come in falling order.
pub const RGLOB_LAST_FIRST: c_int = 2;

/// Returns how many patterns match the `length` bytes at `path`, and stores up to `capacity` of their
/// indices in rising order. `how` is zero or a set of the two flags above. On failure, returns -1
/// and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_which(
    pattern: *const rglob_pattern,
    path: *const c_char,
    length: usize,
    how: c_int,
    indices: *mut usize,
    capacity: usize,
) -> isize {
    or_errno(-1, || {
        // SAFETY: the caller passes null or a live pattern.
        let rglob_pattern(patterns) = unsafe { pattern.as_ref() }.ok_or(Errno::EINVAL)?;
        let has_unknown_flag = how & !(RGLOB_LOOSE | RGLOB_LAST_FIRST) != 0;
        if path.is_null() || indices.is_null() && capacity > 0 || has_unknown_flag {
            return Err(Errno::EINVAL);
        }
        // SAFETY: the caller passes `length` bytes.
        let path = unsafe { core::slice::from_raw_parts(path.cast(), length) };
        let spelling = if how & RGLOB_LOOSE != 0 { Spelling::Loose } else { Spelling::Exact };
        let mut found = patterns.which(path, spelling)?;
        if how & RGLOB_LAST_FIRST != 0 {
            found.reverse();
        }
        for (place, &index) in found.iter().take(capacity).enumerate() {
            // SAFETY: the caller passes room for `capacity` indices.
            unsafe { indices.add(place).write(index as usize) };
        }
        Ok(found.len() as isize)
    })
}

/// The flaws that `rglob_check` finds. A search takes the first three as literal.
pub const RGLOB_UNCLOSED_BRACKET: c_int = 1;
pub const RGLOB_UNCLOSED_BRACE: c_int = 2;
pub const RGLOB_UNCLOSED_GROUP: c_int = 3;
pub const RGLOB_UNKNOWN_CLASS: c_int = 4;
pub const RGLOB_FINAL_BACKSLASH: c_int = 5;
pub const RGLOB_STARS_IN_NAME: c_int = 6;
pub const RGLOB_REVERSED_RANGE: c_int = 7;

/// Returns the earliest flaw in the syntax of `pattern`, or zero if it has none. The flaw's offset is
/// stored at `position`, unless that is null. On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_check(
    pattern: *const c_char,
    flags: c_int,
    position: *mut usize,
) -> c_int {
    // SAFETY: the caller passes null or a C string, and null or room for a number.
    or_errno(-1, || unsafe {
        let Some(flaw) = check(string(pattern)?, Flags::from_bits_truncate(flags))? else {
            return Ok(0);
        };
        if !position.is_null() {
            position.write(flaw.at);
        }
        Ok(flaw.cause as c_int)
    })
}

/// Returns 1 if any of the patterns matches `path`, and 0 if none does. A final slash in `path` marks
/// a directory. On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_match(pattern: *const rglob_pattern, path: *const c_char) -> c_int {
    or_errno(-1, || {
        // SAFETY: the caller passes null or a live pattern.
        let rglob_pattern(patterns) = unsafe { pattern.as_ref() }.ok_or(Errno::EINVAL)?;
        // SAFETY: the caller passes null or a C string.
        let path = unsafe { string(path) }?;
        Ok(patterns.matches(path, Spelling::Exact)?.into())
    })
}

/// Frees compiled patterns. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_pattern_free(pattern: *mut rglob_pattern) {
    // SAFETY: the caller passes null or a live pattern, once.
    unsafe { free_handle(pattern) }
}

/// Returns a pattern that matches only `name` under `flags`. The caller has to `free` it. On failure,
/// returns null and sets `errno`. `EINVAL` means that `name` has a `{`, which nothing can hide under
/// both `GLOB_BRACE` and `GLOB_NOESCAPE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_escape(name: *const c_char, flags: c_int) -> *mut c_char {
    // SAFETY: the caller passes null or a C string.
    let name = unsafe { string(name) };
    // The flags that only `glob` takes have no bearing on syntax.
    let flags = Flags::from_bits_truncate(flags);
    or_errno(core::ptr::null_mut(), || Ok(heap::c_string([&escape(name?, flags)?])?))
}
