//! Why a search or a set of patterns was refused, in more detail than `errno` has.
#![allow(dead_code, reason = "the constants are for the header")]

use crate::error::{Errno, Fatal, FsError};
use crate::search::Culprit;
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

/// Why a call failed. It is all zeros after one that did not.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct rglob_problem {
    /// The same as `errno`, which bare metal lacks.
    pub error: c_int,
    /// For `E2BIG`, one of `RGLOB_LIMIT_*`.
    pub limit: c_int,
    /// Zero, or one of `RGLOB_INPUT_*`, and the index of the one at fault.
    pub input: c_int,
    pub index: usize,
}

impl rglob_problem {
    pub(super) fn blaming(self, culprit: Option<Culprit>) -> Self {
        let (input, index) = match culprit {
            None => (0, 0),
            Some(Culprit::Pattern(index)) => (RGLOB_INPUT_PATTERN, index),
            Some(Culprit::Exclude(index)) => (RGLOB_INPUT_EXCLUDE, index),
            Some(Culprit::IgnoreFile(index)) => (RGLOB_INPUT_IGNORE_FILE, index),
        };
        Self { input, index, ..self }
    }

    /// Writes down how `result` turned out.
    ///
    /// # Safety
    /// `to` must be null or writable.
    pub(super) unsafe fn report<T>(to: *mut Self, result: Result<T, Self>) -> Result<T, Errno> {
        if !to.is_null() {
            // SAFETY: passed on to the caller.
            unsafe { to.write(result.as_ref().err().copied().unwrap_or_default()) };
        }
        result.map_err(|problem| Errno::from_raw(problem.error))
    }
}

impl From<Errno> for rglob_problem {
    fn from(errno: Errno) -> Self {
        Self { error: errno.raw(), ..Self::default() }
    }
}

impl From<Fatal> for rglob_problem {
    fn from(fatal: Fatal) -> Self {
        Self {
            limit: fatal.limit().map_or(0, |limit| limit as c_int + 1),
            ..Errno::from(fatal).into()
        }
    }
}

impl From<FsError> for rglob_problem {
    fn from(fault: FsError) -> Self {
        match fault {
            FsError::Path(errno) => errno.into(),
            FsError::Fatal(fatal) => fatal.into(),
        }
    }
}
