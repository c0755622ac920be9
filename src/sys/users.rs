//! `errno`, the environment, and home directories.

use super::host::{errno_location, look_up_home};
use crate::error::{Errno, Fatal, Result};
use crate::fs::path::{PathBuf, terminate};
use crate::mem::List;
use core::ffi::{CStr, c_char};
use core::ptr::NonNull;

/// LOGIN_NAME_MAX. A longer name is no user's, and has overflowed the stack of name services.
const MAX_NAME_BYTES: usize = 256;
const MAX_RECORD_BYTES: usize = 1 << 20;

pub(super) fn errno() -> Errno {
    // SAFETY: it is the address of this thread's `errno`.
    Errno::from_raw(unsafe { *errno_location() })
}

/// The value of a variable, unless it is unset or empty.
pub(crate) fn variable(name: &CStr) -> Result<Option<List<u8>>> {
    unsafe extern "C" {
        fn getenv(name: *const c_char) -> *mut c_char;
    }
    // SAFETY: the name is a C string, and so is the value unless it is null. As for any `getenv`,
    // no thread may change the environment meanwhile.
    let value =
        unsafe { NonNull::new(getenv(name.as_ptr())).map(|value| CStr::from_ptr(value.as_ptr())) };
    value.filter(|value| !value.is_empty()).map(|value| List::of(value.to_bytes())).transpose()
}

/// The home of `user`, or for an empty name, of the real user. `None` if there is no such user.
pub(crate) fn home_directory(user: &[u8]) -> Result<Option<List<u8>>> {
    let home = if user.is_empty() { variable(c"HOME")? } else { None };
    if home.is_some() || user.len() > MAX_NAME_BYTES {
        return Ok(home);
    }
    let (mut name, mut record) = (PathBuf::new(), List::<u8>::new());
    let name = terminate(user, &mut name)?;
    record.pad(1024, 0)?;
    loop {
        // SAFETY: it is the address of this thread's `errno`.
        unsafe { *errno_location() = 0 };
        let len = record.len();
        // Only these failures leave it open whether the user exists. Any other means "not found".
        match look_up_home(name, &mut record) {
            Ok(Some(home)) => return List::of(home.to_bytes()).map(Some),
            Err(Errno::EINTR) => {}
            Err(Errno::ERANGE) if len < MAX_RECORD_BYTES => record.pad(2 * len, 0)?,
            Err(Errno::EIO | Errno::ERANGE) => return Err(Fatal::UserDatabase),
            Err(Errno::EMFILE | Errno::ENFILE) => return Err(Fatal::NoDescriptors),
            failed if failed == Err(Errno::ENOMEM) || errno() == Errno::ENOMEM => {
                return Err(Fatal::NoMemory);
            }
            _ => return Ok(None),
        }
    }
}
