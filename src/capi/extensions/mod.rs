//! What `rglob.h` declares.

mod handles;
mod hooks;
mod iterator;
mod options;
mod pattern;
mod problem;
#[cfg(not(backend = "bare"))]
mod stat;

use super::call::{self, Source};
use super::types::glob_t;
use core::ffi::{c_char, c_int};

/// `glob` with relative patterns starting from the directory `dirfd`, or `AT_FDCWD`.
/// Returns -1 for `GLOB_ALTDIRFUNC`, and for a descriptor that is no directory.
#[cfg(not(backend = "bare"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_at(
    dirfd: c_int,
    pattern: *const c_char,
    flags: c_int,
    errfunc: Option<unsafe extern "C" fn(*const c_char, c_int) -> c_int>,
    pglob: *mut glob_t,
) -> c_int {
    // SAFETY: the caller keeps to glob(3).
    unsafe { call::run(pattern, flags, errfunc, pglob, &Source::Directory(dirfd)) }
}

/// The version of the library, such as "0.2.0".
#[unsafe(no_mangle)]
pub extern "C" fn rglob_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
