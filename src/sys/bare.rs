//! A host with no locales, no users and no files of its own.

use crate::config::Flags;
use crate::error::Result;
use crate::mem::List;
use crate::text::{Charset, Collation, builtin};

pub(crate) struct Locale(Flags);

impl Locale {
    pub fn current(flags: Flags) -> Self {
        Self(flags)
    }

    pub fn snapshot(flags: Flags) -> Result<Self> {
        Ok(Self(flags))
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self(self.0))
    }

    pub fn charset(&self) -> &dyn Charset {
        builtin(self.0)
    }

    pub fn collation(&self) -> Option<&dyn Collation> {
        None
    }
}

pub(crate) fn home_directory(_user: &[u8]) -> Result<Option<List<u8>>> {
    Ok(None)
}

/// The value in newlib's and picolibc's `<limits.h>`.
pub(crate) fn arg_max() -> u64 {
    65_536
}

/// There is no such place.
#[cfg(feature = "capi")]
pub(crate) fn errno_location() -> *mut core::ffi::c_int {
    core::ptr::null_mut()
}
