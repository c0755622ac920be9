//! A Unix, through the `libc` crate. This calls the libc's functions and not the kernel, so that
//! preloads which rewrite paths, such as fakechroot, see every call.

#[cfg(known_libc)]
mod collation;
#[cfg(not(adapter))]
mod files;
#[cfg(backend = "linux")]
pub(crate) mod getdents;
#[cfg(known_libc)]
pub(crate) mod locale;
#[cfg(all(known_libc, engine))]
pub(crate) mod monitor;
#[cfg(all(backend = "linux", engine))]
pub(crate) mod prefilter;
#[cfg(all(backend = "linux", engine))]
mod split;
#[cfg(all(known_libc, engine))]
pub(crate) mod threads;

#[cfg(not(adapter))]
pub(crate) use files::*;

use core::ffi::{CStr, c_int};

/// The flags for an `fstatat` of this path. On Linux, an empty one stands for the descriptor itself.
pub(crate) fn stat_flags(_path: &CStr, follow: bool) -> c_int {
    #[cfg(target_os = "linux")]
    if _path.is_empty() {
        return libc::AT_EMPTY_PATH;
    }
    if follow { 0 } else { libc::AT_SYMLINK_NOFOLLOW }
}

/// Runs libc functions that are cancellation points. A cancellation would unwind through the
/// search, and leak all that it holds.
#[inline(always)]
fn without_cancellation<T>(run: impl FnOnce() -> T) -> T {
    /// The value is the same in glibc and musl.
    const PTHREAD_CANCEL_DISABLE: c_int = 1;
    unsafe extern "C" {
        fn pthread_setcancelstate(state: c_int, old: *mut c_int) -> c_int;
    }

    // With any other libc the callers are Rust's own threads, which cannot be cancelled.
    if !cfg!(known_libc) {
        return run();
    }
    let mut state = 0;
    // SAFETY: the pointer is to a local.
    unsafe { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &raw mut state) };
    let result = run();
    // SAFETY: the pointer is to a local.
    unsafe { pthread_setcancelstate(state, &raw mut state) };
    result
}
