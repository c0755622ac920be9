//! A Unix through the `libc` crate. It calls the libc's functions and not the kernel, so that
//! preloads which rewrite paths see every one.

#[cfg(known_libc)]
mod collation;
#[cfg(not(adapter))]
mod files;
#[cfg(backend = "linux")]
mod getdents;
#[cfg(known_libc)]
pub(crate) mod locale;
#[cfg(known_libc)]
pub(crate) mod monitor;
#[cfg(backend = "linux")]
mod split;
#[cfg(known_libc)]
pub(crate) mod threads;

#[cfg(not(adapter))]
pub(crate) use files::*;

use core::ffi::c_int;

/// Runs libc functions that are cancellation points, which would unwind through the search.
fn without_cancellation<T>(run: impl FnOnce() -> T) -> T {
    /// The same in glibc and musl.
    const PTHREAD_CANCEL_DISABLE: c_int = 1;
    unsafe extern "C" {
        fn pthread_setcancelstate(state: c_int, old: *mut c_int) -> c_int;
    }

    // Rust's own threads, the only ones elsewhere, cannot be cancelled.
    if !cfg!(known_libc) {
        return run();
    }
    let mut state = 0;
    // SAFETY: `state` is valid for the write.
    unsafe { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &raw mut state) };
    let result = run();
    // SAFETY: as above.
    unsafe { pthread_setcancelstate(state, &raw mut state) };
    result
}
