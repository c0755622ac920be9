//! What `rglob.h` declares, and how values cross the interface.

mod hooks;
mod iterator;
mod options;
mod pattern;
mod problem;
#[cfg(not(backend = "bare"))]
mod stat;

use crate::error::{Errno, Result};
use crate::mem::List;
use crate::sys::ErrnoSlot;
use alloc::boxed::Box;
use core::ffi::{CStr, c_char, c_int};

/// `glob` with relative patterns starting from the directory `dirfd`, or `AT_FDCWD`.
/// Returns -1 for `GLOB_ALTDIRFUNC`, and for a descriptor that is no directory.
#[cfg(not(backend = "bare"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_at(
    dirfd: c_int,
    pattern: *const c_char,
    flags: c_int,
    errfunc: Option<unsafe extern "C" fn(*const c_char, c_int) -> c_int>,
    pglob: *mut super::types::glob_t,
) -> c_int {
    use super::call::{self, Source};
    // SAFETY: the caller keeps to glob(3).
    unsafe { call::run(pattern, flags, errfunc, pglob, Source::Directory(dirfd)) }
}

/// The version of the library, such as "0.3.0".
#[unsafe(no_mangle)]
pub extern "C" fn rglob_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// # Safety
/// `text` must be null, or a C string that outlives `'a`.
unsafe fn string<'a>(text: *const c_char) -> Result<&'a [u8], Errno> {
    // SAFETY: passed on to the caller.
    if text.is_null() { Err(Errno::EINVAL) } else { Ok(unsafe { CStr::from_ptr(text) }.to_bytes()) }
}

/// # Safety
/// `texts` must be null or have `count` items, each as for [`string`].
unsafe fn strings<'a>(texts: *const *const c_char, count: usize) -> Result<List<&'a [u8]>, Errno> {
    let mut list = List::new();
    for index in 0..count {
        let texts = core::ptr::NonNull::new(texts.cast_mut()).ok_or(Errno::EINVAL)?;
        // SAFETY: passed on to the caller.
        list.push(unsafe { string(texts.add(index).read()) }?)?;
    }
    Ok(list)
}

/// # Safety
/// `handle` must be null or from a `Box`, and is not to be used again.
unsafe fn free_handle<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: passed on to the caller.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// Returns what `call` does, or else sets `errno` and returns `failure`.
fn or_errno<T>(failure: T, call: impl FnOnce() -> Result<T, Errno>) -> T {
    call().inspect_err(|&errno| ErrnoSlot::of_thread().set(errno.raw())).unwrap_or(failure)
}
