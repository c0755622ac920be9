//! Patterns without a file system.
#![allow(dead_code, reason = "the constants are for the header")]

use super::iterator::{Source, with_request};
use super::options::rglob_options;
use super::problem::{into_handle, rglob_problem};
use super::{free_handle, or_errno, string, strings};
use crate::capi::pathv;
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
    let compile =
        |patterns: &[&[u8]]| Patterns::new(patterns, Flags::from_c(flags), Budget::default());
    // SAFETY: the caller keeps to `rglob.h`.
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
    let compile = |request: &Request, mut named: Source| {
        Patterns::of_search(request, named.files()).map(rglob_pattern)
    };
    // SAFETY: the caller keeps to `rglob.h`.
    unsafe { with_request(dirfd, (patterns, count), flags, options, compile) }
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
    or_errno(-1, || {
        let rglob_pattern(patterns) = pattern?;
        // SAFETY: the caller passes that many bytes.
        let path = unsafe { core::slice::from_raw_parts(path.cast(), length) };
        let spelling = if how & RGLOB_LOOSE != 0 { Spelling::Loose } else { Spelling::Exact };
        let found = patterns.which(path, spelling)?;
        for place in 0..found.len().min(capacity) {
            let at = if how & RGLOB_LAST_FIRST != 0 { found.len() - 1 - place } else { place };
            // SAFETY: the caller passes room for `capacity` indices.
            unsafe { indices.add(place).write(*found.at(at as u32)? as usize) };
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

/// Zero, or the earliest flaw in the syntax of `pattern`, whose offset goes to `position` unless
/// that is null. On failure, returns -1 and sets `errno`.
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

/// 1 if a pattern matches `path`, in which a final slash marks a directory, and 0 if none does.
/// On failure, returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_match(pattern: *const rglob_pattern, path: *const c_char) -> c_int {
    // SAFETY: the caller passes null or a live pattern, and null or a C string.
    let (pattern, path) = unsafe { (pattern.as_ref().ok_or(Errno::EINVAL), string(path)) };
    or_errno(-1, || Ok(pattern?.0.matches(path?, Spelling::Exact)?.into()))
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
    let flags = Flags::from_bits_truncate(flags);
    or_errno(core::ptr::null_mut(), || Ok(pathv::copy(&escape(name?, flags)?, b"")?))
}
