//! The locale of a libc whose types are not known, or of none. Characters are bytes or UTF-8, and
//! ranges go by code point.

use crate::config::Flags;
use crate::error::Result;
use crate::text::{Charset, Collation};

#[derive(Clone, Copy)]
pub(crate) struct Locale(Flags);

impl Locale {
    pub fn current(flags: Flags) -> Self {
        #[cfg(adapter)]
        let flags = if host::__rglob_is_utf8() != 0 { flags | Flags::UTF8 } else { flags };
        Self(flags)
    }

    pub fn snapshot(&self) -> Result<Self> {
        Ok(*self)
    }

    pub fn charset(&self) -> Charset<'_> {
        Charset::builtin(self.0)
    }

    /// A Rust program has the C locale, since `std` never calls `setlocale`.
    pub fn collation(&self) -> Option<&dyn Collation> {
        #[cfg(adapter)]
        if host::__rglob_collates() != 0 {
            return Some(self);
        }
        None
    }
}

#[cfg(adapter)]
mod host {
    use core::ffi::{CStr, c_char, c_int};

    // SAFETY: these are the signatures in `adapter.c` and in ISO C.
    unsafe extern "C" {
        pub safe fn __rglob_is_utf8() -> c_int;
        pub safe fn __rglob_collates() -> c_int;
        fn strcoll(a: *const c_char, b: *const c_char) -> c_int;
    }

    impl super::Collation for super::Locale {
        fn compare(&self, a: &CStr, b: &CStr) -> core::cmp::Ordering {
            // SAFETY: both are C strings.
            unsafe { strcoll(a.as_ptr(), b.as_ptr()) }.cmp(&0)
        }

        /// No key fits, since nothing is known of this libc's.
        fn transform(&self, _: &CStr, _: &mut [u8]) -> usize {
            usize::MAX
        }
    }
}
