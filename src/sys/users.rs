//! The environment, and users' home directories.

use super::ErrnoSlot;
use super::host::look_up_home;
use crate::error::{Errno, Fatal, Result};
use crate::fs::path::{PathBuf, terminate};
use crate::mem::List;
use core::ffi::{CStr, c_char};

/// Whether the host can have users, and so home directories.
pub(crate) const HAS_USERS: bool = true;

/// `LOGIN_NAME_MAX`. No user has a longer name, and such names have crashed name services.
const MAX_NAME_BYTES: usize = 256;
/// The first and the largest size of the buffer for `getpwnam_r`.
const MIN_RECORD_BYTES: usize = 1024;
const MAX_RECORD_BYTES: usize = 1 << 20;

/// The value of an environment variable, unless it is unset or empty.
pub(crate) fn variable(name: &CStr) -> Result<Option<List<u8>>> {
    unsafe extern "C" {
        fn getenv(name: *const c_char) -> *const c_char;
    }
    // SAFETY: the name is a C string, and the libc returns null or a C string. As with any call of
    // `getenv`, the program must not change the environment meanwhile.
    let value = unsafe {
        let value = getenv(name.as_ptr());
        if value.is_null() { c"" } else { CStr::from_ptr(value) }
    };
    if value.is_empty() { Ok(None) } else { List::of(value.to_bytes()).map(Some) }
}

/// The home of `user`, or for an empty name, of the real user. `None` if there is no such user.
pub(crate) fn home_directory(user: &[u8]) -> Result<Option<List<u8>>> {
    if user.is_empty() {
        if let Some(home) = variable(c"HOME")? {
            return Ok(Some(home));
        }
    }
    if user.len() > MAX_NAME_BYTES {
        return Ok(None);
    }
    let mut name = PathBuf::new();
    let name = terminate(user, &mut name)?;
    let mut record = List::<u8>::new();
    let mut len = MIN_RECORD_BYTES;
    loop {
        record.pad(len, 0)?;
        let (found, errno) = ErrnoSlot::of_thread().watch(|| look_up_home(name, &mut record));
        // Only these failures leave it open whether the user exists. Any other means "not found".
        match found {
            Ok(Some(home)) => return List::of(home.to_bytes()).map(Some),
            Err(Errno::EINTR) => {}
            Err(Errno::ERANGE) if len < MAX_RECORD_BYTES => len *= 2,
            Err(Errno::EIO | Errno::ERANGE) => return Err(Fatal::UserDatabase),
            Err(Errno::EMFILE | Errno::ENFILE) => return Err(Fatal::NoDescriptors),
            Err(Errno::ENOMEM) => return Err(Fatal::NoMemory),
            _ if errno == Some(Errno::ENOMEM) => return Err(Fatal::NoMemory),
            _ => return Ok(None),
        }
    }
}
