//! The locale on bare metal, and on a libc other than glibc and musl. Characters are bytes or
//! UTF-8, and ranges go by code point.

use crate::config::Flags;
use crate::error::Result;
use crate::text::{Ascii, Collation, Ctype, Unicode};

#[derive(Clone, Copy)]
pub(crate) struct Locale {
    is_utf8: bool,
}

impl Locale {
    /// The calling thread's locale, as these flags change it.
    pub fn current(flags: Flags) -> Self {
        #[cfg(adapter)]
        if Flags::UTF8.is_built() && host::__rglob_is_utf8() != 0 {
            return Self { is_utf8: true };
        }
        Self { is_utf8: flags.has(Flags::UTF8) }
    }

    /// A copy for use at any later time.
    pub fn snapshot(&self) -> Result<Self> {
        Ok(*self)
    }

    pub fn ctype(&self) -> &dyn Ctype {
        if Flags::UTF8.is_built() && self.is_utf8 { &Unicode } else { &Ascii }
    }

    /// The locale's order, unless that is the order of bytes. A Rust program has the C locale,
    /// since `std` never calls `setlocale`.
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
            // SAFETY: both arguments are C strings.
            unsafe { strcoll(a.as_ptr(), b.as_ptr()) }.cmp(&0)
        }
    }
}
