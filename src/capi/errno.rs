//! The caller's `errno`.

use super::types::glob_t;
use crate::error::Errno;
use core::ffi::c_int;

/// Where `errno` is. Bare metal may have no such place.
#[derive(Clone, Copy)]
pub(super) struct ErrnoSlot(*mut c_int);

impl ErrnoSlot {
    /// That of the calling thread.
    pub fn own() -> Self {
        Self(crate::sys::errno_location())
    }

    /// # Safety
    /// On bare metal with `hooks`, `pglob` must be null or have its `gl_errno` initialised.
    #[cfg_attr(not(backend = "bare"), expect(unused_variables))]
    pub unsafe fn find(pglob: *mut glob_t, hooks: bool) -> Self {
        #[cfg(backend = "bare")]
        if hooks && !pglob.is_null() {
            // SAFETY: passed on to the caller.
            return Self(unsafe { (*pglob).gl_errno });
        }
        Self::own()
    }

    pub fn exists(self) -> bool {
        !self.0.is_null()
    }

    pub fn get(self) -> c_int {
        // SAFETY: the slot is null, or valid on this thread for the whole call.
        unsafe { self.0.as_ref() }.copied().unwrap_or(0)
    }

    pub fn set(self, number: c_int) {
        // SAFETY: as in `get`.
        if let Some(slot) = unsafe { self.0.as_mut() } {
            *slot = number;
        }
    }

    /// Runs a hook, and returns the error number that it left, if any.
    pub fn watch<T>(self, hook: impl FnOnce() -> T) -> (T, Option<Errno>) {
        self.set(0);
        let result = hook();
        (result, Some(self.get()).filter(|&number| number != 0).map(Errno::from_raw))
    }
}
