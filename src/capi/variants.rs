//! The other names of `glob` and `globfree` in the libc. `mk/link-shared` gives the `_old`
//! ones glibc's older symbol version.

use super::call::{self, Source};
use super::layout::Layout;
use super::report::ErrFunc;
use super::types::glob_t;
use core::ffi::{c_char, c_int};

macro_rules! glob_variant {
    ($name:ident, $layout:expr) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            pattern: *const c_char,
            flags: c_int,
            errfunc: ErrFunc,
            pglob: *mut glob_t,
        ) -> c_int {
            // SAFETY: the caller keeps to glob(3).
            unsafe { call::run(pattern, flags, errfunc, pglob, &const { Source::Usual($layout) }) }
        }
    };
}

macro_rules! globfree_variant {
    ($name:ident) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(pglob: *mut glob_t) {
            // SAFETY: the caller keeps to glob(3).
            unsafe { super::pathv::release(pglob) }
        }
    };
}

globfree_variant!(globfree64);

#[cfg(not(target_env = "gnu"))]
glob_variant!(glob64, Layout::PLAIN);
#[cfg(target_env = "gnu")]
glob_variant!(glob64, Layout::LARGE_FILE);
#[cfg(target_env = "gnu")]
glob_variant!(glob_old, Layout::PLAIN.without_lstat());
#[cfg(target_env = "gnu")]
glob_variant!(glob64_old, Layout::LARGE_FILE.without_lstat());
#[cfg(all(target_env = "gnu", time32))]
glob_variant!(__glob64_time64, Layout::TIME64);
#[cfg(all(target_env = "gnu", time32))]
globfree_variant!(__globfree64_time64);
