//! `errno`, and other small things that the libc is asked.

use crate::error::Errno;
use core::ffi::c_int;

pub(crate) fn errno_location() -> *mut c_int {
    // SAFETY: the function has no precondition.
    unsafe { libc::__errno_location() }
}

pub(crate) fn errno() -> Errno {
    // SAFETY: it is the address of this thread's `errno`.
    Errno::from_raw(unsafe { *errno_location() })
}

pub(crate) fn arg_max() -> u64 {
    /// `ARG_MAX` of `<linux/limits.h>`, the least that any kernel allows.
    const FLOOR: u64 = 131_072;
    // SAFETY: `sysconf` has no precondition.
    u64::try_from(unsafe { libc::sysconf(libc::_SC_ARG_MAX) }).unwrap_or(FLOOR)
}

/// Runs libc functions that are cancellation points, which would unwind through the search.
pub(super) fn without_cancellation<T>(run: impl FnOnce() -> T) -> T {
    /// The same in glibc and musl.
    const PTHREAD_CANCEL_DISABLE: c_int = 1;
    unsafe extern "C" {
        fn pthread_setcancelstate(state: c_int, old: *mut c_int) -> c_int;
    }

    let mut state = 0;
    // SAFETY: `state` is valid for the write.
    unsafe { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &raw mut state) };
    let result = run();
    // SAFETY: as above.
    unsafe { pthread_setcancelstate(state, &raw mut state) };
    result
}
