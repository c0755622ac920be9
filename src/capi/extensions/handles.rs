//! Passing values across the C interface.

use crate::capi::errno::ErrnoSlot;
use crate::error::{Errno, Fatal};
use crate::mem::{Boxed, List};
use alloc::boxed::Box;
use core::ffi::{CStr, c_char};

pub(super) type Result<T> = core::result::Result<T, Errno>;

/// # Safety
/// `text` must be null, or a C string that outlives `'a`.
pub(super) unsafe fn string<'a>(text: *const c_char) -> Result<&'a CStr> {
    // SAFETY: passed on to the caller.
    if text.is_null() { Err(Fatal::Invalid.into()) } else { Ok(unsafe { CStr::from_ptr(text) }) }
}

/// # Safety
/// `texts` must be null or have `count` items, each as for [`string`].
pub(super) unsafe fn strings<'a>(
    texts: *const *const c_char,
    count: usize,
) -> Result<List<&'a [u8]>> {
    let mut list = List::new();
    for index in 0..count {
        if texts.is_null() {
            return Err(Fatal::Invalid.into());
        }
        // SAFETY: passed on to the caller.
        list.push(unsafe { string(texts.add(index).read()) }?.to_bytes())?;
    }
    Ok(list)
}

/// Moves a value to the heap, or sets `errno` and returns null.
pub(super) fn into_handle<T>(value: Result<T>) -> *mut T {
    let placed = value.and_then(|value| Ok(Box::into_raw(Boxed::new(value)?.into_inner())));
    or_errno(placed, core::ptr::null_mut())
}

/// # Safety
/// `handle` must be null or from [`into_handle`], and is not to be used again.
pub(super) unsafe fn free_handle<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: passed on to the caller.
        drop(unsafe { Box::from_raw(handle) });
    }
}

pub(super) fn or_errno<T>(result: Result<T>, failure: T) -> T {
    result.inspect_err(|&errno| ErrnoSlot::own().set(errno.raw())).unwrap_or(failure)
}
