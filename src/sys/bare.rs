//! Bare metal: a host with no users, no environment, no `errno` and no files of its own.

use crate::error::Result;
use crate::mem::List;
use core::ffi::{CStr, c_int};

/// Whether the host can have users, and so home directories.
pub(crate) const HAS_USERS: bool = false;

/// `ARG_MAX` as newlib's and picolibc's `<limits.h>` have it.
pub(crate) fn arg_max() -> u64 {
    65_536
}

pub(crate) fn home_directory(_user: &[u8]) -> Result<Option<List<u8>>> {
    Ok(None)
}

pub(crate) fn user_id() -> u32 {
    0
}

pub(crate) fn errno_location() -> *mut c_int {
    core::ptr::null_mut()
}

pub(crate) fn variable(_name: &CStr) -> Result<Option<List<u8>>> {
    Ok(None)
}

/// The operating system's files, of which there are none here.
pub enum Native {}
