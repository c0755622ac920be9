//! A host with no users, no environment and no files of its own.

use crate::error::Result;
use crate::mem::List;

/// The value in newlib's and picolibc's `<limits.h>`.
pub(crate) fn arg_max() -> u64 {
    65_536
}

pub(crate) fn home_directory(_user: &[u8]) -> Result<Option<List<u8>>> {
    Ok(None)
}

pub(crate) fn user_id() -> u32 {
    0
}

/// There is no such place.
pub(crate) fn errno_location() -> *mut core::ffi::c_int {
    core::ptr::null_mut()
}

pub(crate) fn variable(_name: &core::ffi::CStr) -> Result<Option<List<u8>>> {
    Ok(None)
}

/// The operating system's files, of which there are none.
pub enum Native {}
