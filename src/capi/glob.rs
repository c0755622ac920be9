//! The functions that POSIX and glibc declare in `<glob.h>`, under all of their names.

use super::call::{self, Entry, ErrFunc};
use super::layout::Layout;
use super::pathv;
use super::types::glob_t;
use core::ffi::{CStr, c_char, c_int};

/// Finds the paths that match `pattern`. It is safe to call `globfree` after any return.
/// cbindgen:postfix=RGLOB_GLOB_SYMBOL
#[cfg(not(backend = "posix"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glob(
    pattern: *const c_char,
    flags: c_int,
    errfunc: Option<unsafe extern "C" fn(*const c_char, c_int) -> c_int>,
    pglob: *mut glob_t,
) -> c_int {
    // SAFETY: the caller passes what glob(3) requires.
    unsafe { call::run(pattern, flags, errfunc, pglob, Entry::Glob(&Layout::PLAIN)) }
}

/// Frees the paths and their vector. A second call does nothing.
/// cbindgen:postfix=RGLOB_GLOBFREE_SYMBOL
#[cfg(not(backend = "posix"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn globfree(pglob: *mut glob_t) {
    // SAFETY: the caller passes what glob(3) requires.
    unsafe { pathv::release(pglob) }
}

/// Returns 1 if `pattern` has a wildcard, and 0 if not. If `quote` is nonzero, a backslash hides the
/// next byte.
/// cbindgen:postfix=RGLOB_PATTERN_P_SYMBOL
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glob_pattern_p(pattern: *const c_char, quote: c_int) -> c_int {
    if pattern.is_null() {
        return 0;
    }
    // SAFETY: the caller passes a C string.
    let mut bytes = unsafe { CStr::from_ptr(pattern) }.to_bytes().iter();
    let mut in_bracket = false;
    while let Some(byte) = bytes.next() {
        match byte {
            b'*' | b'?' => return 1,
            b']' if in_bracket => return 1,
            b'[' => in_bracket = true,
            b'\\' if quote != 0 => _ = bytes.next(),
            _ => {}
        }
    }
    0
}

/// The symbol that rglob's own header binds `glob_pattern_p` to on bare metal.
#[cfg(backend = "bare")]
#[unsafe(no_mangle)]
unsafe extern "C" fn rglob_glob_pattern_p(pattern: *const c_char, quote: c_int) -> c_int {
    // SAFETY: the caller passes null or a C string.
    unsafe { glob_pattern_p(pattern, quote) }
}

/// Defines another name for `glob`, whose hooks have structs of the given layout, and perhaps
/// another for `globfree`.
macro_rules! variant {
    ($name:ident, $layout:expr) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            pattern: *const c_char,
            flags: c_int,
            errfunc: ErrFunc,
            pglob: *mut glob_t,
        ) -> c_int {
            // SAFETY: the caller passes what glob(3) requires.
            unsafe { call::run(pattern, flags, errfunc, pglob, Entry::Glob(&const { $layout })) }
        }
    };
    ($name:ident, $free:ident, $layout:expr) => {
        variant!($name, $layout);

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $free(pglob: *mut glob_t) {
            // SAFETY: the caller passes what glob(3) requires.
            unsafe { pathv::release(pglob) }
        }
    };
}

// rglob's own header binds `glob` to one of the names that begin with `rglob_`.
#[cfg(not(backend = "posix"))]
variant!(rglob_glob, rglob_globfree, Layout::PLAIN);
#[cfg(all(backend = "linux", not(target_env = "gnu")))]
variant!(glob64, globfree64, Layout::PLAIN);
#[cfg(all(backend = "linux", target_env = "gnu"))]
const _: () = {
    variant!(glob64, globfree64, Layout::LARGE_FILE);
    variant!(rglob_glob64, Layout::LARGE_FILE);
    // `mk/link` gives the names that end in `_old` the older of glibc's two symbol versions.
    variant!(glob_old, Layout { has_lstat: false, ..Layout::PLAIN });
    variant!(rglob_glob_stat, Layout { has_lstat: false, ..Layout::PLAIN });
    variant!(glob64_old, Layout { has_lstat: false, ..Layout::LARGE_FILE });
    variant!(rglob_glob64_stat, Layout { has_lstat: false, ..Layout::LARGE_FILE });
    #[cfg(time32)]
    variant!(__glob64_time64, __globfree64_time64, Layout::TIME64);
    #[cfg(time32)]
    variant!(rglob_glob64_time64, Layout::TIME64);
};
// `adapter.c` calls these with a `glob_t` and flags that it has translated from the libc's.
#[cfg(adapter)]
variant!(__rglob_glob, __rglob_globfree, Layout::PLAIN);
