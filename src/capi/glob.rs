//! The functions that POSIX and glibc declare in `<glob.h>`.

use super::call::{self, ErrFunc, Source};
use super::layout::Layout;
use super::pathv;
use super::types::glob_t;
use core::ffi::{CStr, c_char, c_int};

/// Finds the paths that match `pattern`. After any return, `globfree` is safe.
#[cfg(not(backend = "posix"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glob(
    pattern: *const c_char,
    flags: c_int,
    errfunc: Option<unsafe extern "C" fn(*const c_char, c_int) -> c_int>,
    pglob: *mut glob_t,
) -> c_int {
    // SAFETY: the caller keeps to glob(3).
    unsafe { call::run(pattern, flags, errfunc, pglob, Source::Usual(&Layout::PLAIN)) }
}

/// Frees the paths and their vector. A second call does nothing.
#[cfg(not(backend = "posix"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn globfree(pglob: *mut glob_t) {
    // SAFETY: the caller keeps to glob(3).
    unsafe { pathv::release(pglob) }
}

/// Whether `pattern` has a wildcard. With `quote`, a backslash hides the next byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glob_pattern_p(pattern: *const c_char, quote: c_int) -> c_int {
    if pattern.is_null() {
        return 0;
    }
    // SAFETY: the caller passes a C string. It is read by bytes in any locale.
    let (mut bytes, mut in_bracket) = (unsafe { CStr::from_ptr(pattern) }.to_bytes().iter(), false);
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

// The other names of `glob` and `globfree`. `mk/link` gives the `_old` ones glibc's older symbol
// version, rglob's own header picks one that begins with `rglob_`, and `adapter.c` calls its own
// with a `glob_t` and flags that it has translated.
macro_rules! variant {
    ($name:ident, $layout:expr) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            pattern: *const c_char,
            flags: c_int,
            errfunc: ErrFunc,
            pglob: *mut glob_t,
        ) -> c_int {
            // SAFETY: the caller keeps to glob(3).
            unsafe { call::run(pattern, flags, errfunc, pglob, Source::Usual(&const { $layout })) }
        }
    };
    ($name:ident, $free:ident, $layout:expr) => {
        variant!($name, $layout);

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $free(pglob: *mut glob_t) {
            // SAFETY: the caller keeps to glob(3).
            unsafe { pathv::release(pglob) }
        }
    };
}

#[cfg(not(backend = "posix"))]
variant!(rglob_glob, rglob_globfree, Layout::PLAIN);
#[cfg(all(backend = "linux", not(target_env = "gnu")))]
variant!(glob64, globfree64, Layout::PLAIN);
#[cfg(all(backend = "linux", target_env = "gnu"))]
const _: () = {
    variant!(glob64, globfree64, Layout::LARGE_FILE);
    variant!(rglob_glob64, Layout::LARGE_FILE);
    variant!(glob_old, Layout { has_lstat: false, ..Layout::PLAIN });
    variant!(rglob_glob_stat, Layout { has_lstat: false, ..Layout::PLAIN });
    variant!(glob64_old, Layout { has_lstat: false, ..Layout::LARGE_FILE });
    variant!(rglob_glob64_stat, Layout { has_lstat: false, ..Layout::LARGE_FILE });
    #[cfg(time32)]
    variant!(__glob64_time64, __globfree64_time64, Layout::TIME64);
    #[cfg(time32)]
    variant!(rglob_glob64_time64, Layout::TIME64);
};
#[cfg(adapter)]
variant!(__rglob_glob, __rglob_globfree, Layout::PLAIN);
