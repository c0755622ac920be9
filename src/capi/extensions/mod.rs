//! The functions of `<rglob.h>`, and the helpers by which values cross that interface.

mod hooks;
mod iterator;
mod options;
mod pattern;
mod problem;
mod request;
#[cfg(not(backend = "bare"))]
mod stat;

use crate::error::{Errno, Result};
use crate::mem::List;
use crate::sys::ErrnoSlot;
use alloc::boxed::Box;
use core::ffi::{CStr, c_char, c_int};

/// Like `glob`, but relative patterns start from the directory `dirfd`, which may be `AT_FDCWD`.
/// Returns -1 for `GLOB_ALTDIRFUNC`, and for a descriptor that is not a directory.
#[cfg(not(backend = "bare"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_at(
    dirfd: c_int,
    pattern: *const c_char,
    flags: c_int,
    errfunc: Option<unsafe extern "C" fn(*const c_char, c_int) -> c_int>,
    pglob: *mut super::types::glob_t,
) -> c_int {
    use super::call::{self, Entry};
    // SAFETY: the caller passes what glob(3) requires.
    unsafe { call::run(pattern, flags, errfunc, pglob, Entry::At(dirfd)) }
}

/// Returns the version of the library, such as "0.5.0".
#[unsafe(no_mangle)]
pub extern "C" fn rglob_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The bytes of a C string. Null is `EINVAL`.
///
/// # Safety
/// `text` must be null, or a C string that outlives `'a`.
unsafe fn string<'a>(text: *const c_char) -> Result<&'a [u8], Errno> {
    if text.is_null() {
        return Err(Errno::EINVAL);
    }
    // SAFETY: the caller vouches for the string.
    Ok(unsafe { CStr::from_ptr(text) }.to_bytes())
}

/// The bytes of each string in an array, which may be null if it is empty.
///
/// # Safety
/// `texts` must be null or have `count` items, each as for [`string`].
unsafe fn strings<'a>(texts: *const *const c_char, count: usize) -> Result<List<&'a [u8]>, Errno> {
    if texts.is_null() && count > 0 {
        return Err(Errno::EINVAL);
    }
    let mut list = List::new();
    for index in 0..count {
        // SAFETY: the caller vouches for the array and its strings.
        list.push(unsafe { string(texts.add(index).read()) }?)?;
    }
    Ok(list)
}

/// # Safety
/// `handle` must be null or from a `Box`, and must not be used again.
unsafe fn free_handle<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: the caller gives up a pointer that came from a `Box`.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// Returns what `call` returns. If that is an error, it sets `errno` and returns `failure`.
fn or_errno<T>(failure: T, call: impl FnOnce() -> Result<T, Errno>) -> T {
    call().unwrap_or_else(|errno| {
        ErrnoSlot::of_thread().set(errno.raw());
        failure
    })
}
