//! Why a search or a set of patterns was refused, in more detail than `errno` has.
#![allow(dead_code, reason = "the constants are for the header")]

use super::or_errno;
use crate::error::{Errno, FsError};
use crate::mem::boxed;
use crate::search::{Culprit, Refusal};
use alloc::boxed::Box;
use core::ffi::c_int;

/// The limits that can be passed.
pub const RGLOB_LIMIT_ALTERNATIVES: c_int = 1;
pub const RGLOB_LIMIT_RESULTS: c_int = 2;
pub const RGLOB_LIMIT_RESULT_BYTES: c_int = 3;
pub const RGLOB_LIMIT_LOOKUPS: c_int = 4;
pub const RGLOB_LIMIT_ENTRIES: c_int = 5;
pub const RGLOB_LIMIT_WORK: c_int = 6;
pub const RGLOB_LIMIT_MEMORY: c_int = 7;
pub const RGLOB_LIMIT_PATTERN_BYTES: c_int = 8;
pub const RGLOB_LIMIT_EXPANDED_BYTES: c_int = 9;

/// The kinds of input that can be at fault.
pub const RGLOB_INPUT_PATTERN: c_int = 1;
pub const RGLOB_INPUT_EXCLUDE: c_int = 2;
pub const RGLOB_INPUT_IGNORE_FILE: c_int = 3;

/// Why a call failed. After a call that succeeds, every field is zero.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct rglob_problem {
    /// The error number. It is also in `errno`, except on bare metal.
    pub error: c_int,
    /// For `E2BIG`, one of `RGLOB_LIMIT_*`.
    pub limit: c_int,
    /// If one input is at fault, its kind as one of `RGLOB_INPUT_*`. Otherwise zero.
    pub input: c_int,
    /// The index of that input in its array.
    pub index: usize,
}

impl From<Refusal> for rglob_problem {
    fn from(Refusal { cause, culprit }: Refusal) -> Self {
        let (input, index) = match culprit {
            None | Some(Culprit::GlobalIgnoreFile) => (0, 0),
            Some(Culprit::Pattern(index)) => (RGLOB_INPUT_PATTERN, index),
            Some(Culprit::Exclude(index)) => (RGLOB_INPUT_EXCLUDE, index),
            Some(Culprit::IgnoreFile(index)) => (RGLOB_INPUT_IGNORE_FILE, index),
        };
        Self { error: Errno::from(cause).raw(), limit: limit_number(cause), input, index }
    }
}

/// The `RGLOB_LIMIT_*` that an error has passed, or zero. They are in the order of `Limit`.
pub(super) fn limit_number(error: FsError) -> c_int {
    error.limit().map_or(0, |limit| limit as c_int + 1)
}

/// Moves what `make` returns to the heap, or returns null and sets `errno`. Either way it fills in
/// `problem`.
///
/// # Safety
/// `problem` must be null or writable.
pub(super) unsafe fn into_handle<T>(
    problem: *mut rglob_problem,
    make: impl FnOnce() -> Result<T, Refusal>,
) -> *mut T {
    let made = make().and_then(|value| Ok(Box::into_raw(boxed(value)?)));
    if !problem.is_null() {
        // SAFETY: the caller passes a writable struct.
        unsafe { problem.write(made.err().map(rglob_problem::from).unwrap_or_default()) };
    }
    or_errno(core::ptr::null_mut(), || made.map_err(|refusal| refusal.cause.into()))
}
