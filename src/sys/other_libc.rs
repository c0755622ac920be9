//! The locale and the user database of a libc whose types are not known. It has no threads.

use super::descriptor::calls;
use crate::config::{Flags, Threads};
use crate::error::Result;
use crate::fs::path::{PathBuf, terminate};
use crate::mem::List;
use crate::text::{Charset, Collation, builtin};
use core::cmp::Ordering;
use core::ffi::CStr;

pub(crate) use calls::errno_location;

/// Characters are bytes or UTF-8, ranges go by code point, and the order is `strcoll`'s.
#[derive(Clone, Copy)]
pub(crate) struct Locale {
    flags: Flags,
    collates: bool,
}

impl Locale {
    pub fn current(mut flags: Flags) -> Self {
        flags.set(Flags::UTF8, flags.has(Flags::UTF8) || calls::is_utf8());
        Self { flags, collates: calls::collates() }
    }

    pub fn snapshot(flags: Flags) -> Result<Self> {
        Ok(Self::current(flags))
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(*self)
    }

    pub fn charset(&self) -> &dyn Charset {
        builtin(self.flags)
    }

    pub fn collation(&self) -> Option<&dyn Collation> {
        if self.collates { Some(self) } else { None }
    }
}

impl Collation for Locale {
    fn compare(&self, a: &CStr, b: &CStr) -> Ordering {
        // SAFETY: both are C strings.
        unsafe { strcoll(a.as_ptr(), b.as_ptr()) }.cmp(&0)
    }

    /// No key fits, since nothing is known of this libc's.
    fn transform(&self, _: &CStr, _: &mut [u8]) -> usize {
        usize::MAX
    }
}

unsafe extern "C" {
    fn strcoll(a: *const core::ffi::c_char, b: *const core::ffi::c_char) -> core::ffi::c_int;
}

/// The home of `user`, or for an empty name, of the real user. `None` if there is no such user.
pub(crate) fn home_directory(user: &[u8]) -> Result<Option<List<u8>>> {
    const RECORD_BYTES: usize = 16 << 10;
    let (mut name, mut record) = (PathBuf::new(), List::<u8>::new());
    record.pad(RECORD_BYTES, 0)?;
    calls::home(terminate(user, &mut name)?, &mut record)?
        .map(|home| List::of(home.to_bytes()))
        .transpose()
}

/// That of most systems. POSIX promises only 4,096.
pub(crate) fn arg_max() -> u64 {
    256 << 10
}

pub(crate) fn thread_count(_: &mut Threads) -> usize {
    1
}
