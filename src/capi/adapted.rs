//! What `adapter.c` calls, with a `glob_t` and flags that it has translated.

use super::call::{self, Source};
use super::layout::Layout;
use super::report::ErrFunc;
use super::types::glob_t;
use core::ffi::{c_char, c_int};

#[unsafe(no_mangle)]
unsafe extern "C" fn __rglob_glob(
    pattern: *const c_char,
    flags: c_int,
    errfunc: ErrFunc,
    pglob: *mut glob_t,
) -> c_int {
    // SAFETY: the caller keeps to glob(3).
    unsafe { call::run(pattern, flags, errfunc, pglob, &const { Source::Usual(Layout::PLAIN) }) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn __rglob_globfree(pglob: *mut glob_t) {
    // SAFETY: the caller keeps to glob(3).
    unsafe { super::pathv::release(pglob) }
}
