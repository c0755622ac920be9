//! What `rglob.h` declares.

mod hooks;
mod iterator;
mod options;
mod pattern;
mod stat;

use super::call::{Request, Source};
use super::glob::glob_t;
use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::host::{heap, linux::set_errno};
use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int};

/// `glob` with relative patterns starting from the directory `dirfd`, or `AT_FDCWD`.
/// Returns -1 for `GLOB_ALTDIRFUNC`, and for a descriptor that is no directory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rglob_at(
    dirfd: c_int,
    pattern: *const c_char,
    flags: c_int,
    errfunc: Option<unsafe extern "C" fn(*const c_char, c_int) -> c_int>,
    pglob: *mut glob_t,
) -> c_int {
    // SAFETY: the caller keeps to glob(3).
    unsafe { Request { pattern, flags, errfunc, pglob }.run(Source::Directory(dirfd)) }
}

/// The version of the library, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn rglob_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// # Safety
/// `text` must be null, or a C string that outlives `'a`.
unsafe fn string<'a>(text: *const c_char) -> Result<&'a CStr> {
    // SAFETY: passed on to the caller.
    if text.is_null() { Err(Errno::EINVAL) } else { Ok(unsafe { CStr::from_ptr(text) }) }
}

/// # Safety
/// `texts` must be null or have `count` items, each as for [`string`].
unsafe fn strings<'a>(texts: *const *const c_char, count: usize) -> Result<Vec<&'a [u8]>> {
    let mut list = Vec::new();
    for index in 0..count {
        if texts.is_null() {
            return Err(Errno::EINVAL);
        }
        // SAFETY: passed on to the caller.
        list.try_push(unsafe { string(texts.add(index).read()) }?.to_bytes())?;
    }
    Ok(list)
}

/// Moves a value to the C heap, or sets `errno` and returns null.
fn into_handle<T>(value: Result<T>) -> *mut T {
    const { assert!(align_of::<T>() <= 8) };
    let placed = value.and_then(|value| {
        let handle = core::ptr::NonNull::new(heap::malloc(size_of::<T>()).cast::<T>())
            .ok_or(Errno::ENOMEM)?;
        // SAFETY: the block is new, and has the size and alignment of a `T`.
        unsafe { handle.write(value) };
        Ok(handle.as_ptr())
    });
    or_errno(placed, core::ptr::null_mut())
}

/// # Safety
/// `handle` must be null or from [`into_handle`], and is not to be used again.
unsafe fn free_handle<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: passed on to the caller.
        unsafe {
            handle.drop_in_place();
            heap::free(handle.cast());
        }
    }
}

fn or_errno<T>(result: Result<T>, failure: T) -> T {
    result.inspect_err(|&errno| set_errno(errno.raw())).unwrap_or(failure)
}
