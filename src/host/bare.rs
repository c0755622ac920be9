//! A host with no locales and no users.

use super::{Builtin, Charset, Collation};
use crate::errno::Result;
use crate::flags::Flags;
use alloc::vec::Vec;

pub(crate) struct Locale(Builtin);

impl Locale {
    pub fn current(flags: Flags) -> Self {
        Self(Builtin::for_flags(flags))
    }

    #[cfg(extended)]
    pub fn snapshot(flags: Flags) -> Result<Self> {
        Ok(Self::current(flags))
    }

    pub fn charset(&self) -> &dyn Charset {
        &self.0
    }

    pub fn collation(&self) -> Option<&dyn Collation> {
        None
    }
}

pub(crate) fn home_directory(_user: &[u8]) -> Result<Option<Vec<u8>>> {
    Ok(None)
}

/// The value in newlib's and picolibc's `<limits.h>`.
pub(crate) fn arg_max() -> u64 {
    65_536
}
