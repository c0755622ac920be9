//! The C variable `errno`.

use crate::error::Errno;
use core::ffi::c_int;

/// The address of an `errno` that is valid on this thread, or null where there is no such variable.
#[derive(Clone, Copy)]
pub(crate) struct ErrnoSlot(*mut c_int);

impl ErrnoSlot {
    /// The `errno` of the calling thread. Bare metal has none.
    #[inline]
    pub fn of_thread() -> Self {
        Self(super::errno_location())
    }

    /// # Safety
    /// `address` must be null, or valid for reads and writes for as long as the slot is used.
    #[cfg(backend = "bare")]
    pub unsafe fn at(address: *mut c_int) -> Self {
        Self(address)
    }

    pub fn exists(self) -> bool {
        !self.0.is_null()
    }

    fn get(self) -> c_int {
        // SAFETY: both constructors ensure that the address is null or valid.
        unsafe { self.0.as_ref() }.copied().unwrap_or(0)
    }

    pub fn set(self, number: c_int) {
        // SAFETY: both constructors ensure that the address is null or valid.
        if let Some(slot) = unsafe { self.0.as_mut() } {
            *slot = number;
        }
    }

    /// Why a call that is known to have failed did so.
    pub fn last_error(self) -> Errno {
        Errno::from_raw(self.get())
    }

    /// Runs `call`, and then puts back the value that `errno` had.
    #[inline(always)]
    pub fn preserve<T>(self, call: impl FnOnce() -> T) -> T {
        let saved = self.get();
        let result = call();
        self.set(saved);
        result
    }

    /// Runs `call` with `errno` cleared, and returns the error that it left there, if any. If it
    /// left none, the old value comes back, since POSIX lets no function set `errno` to zero.
    #[inline(always)]
    pub fn watch<T>(self, call: impl FnOnce() -> T) -> (T, Option<Errno>) {
        let saved = self.get();
        self.set(0);
        let result = call();
        let error = Errno::check(self.get()).err();
        if error.is_none() {
            self.set(saved);
        }
        (result, error)
    }
}
