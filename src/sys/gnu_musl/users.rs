//! Home directories.

use super::libc_calls::{errno, errno_location, without_cancellation};
use crate::error::{Errno, Fatal, Result};
use crate::fs::path::{PathBuf, terminate};
use crate::mem::List;
use core::ffi::{CStr, c_char};
use core::mem::MaybeUninit;
use core::ptr;

/// LOGIN_NAME_MAX. A longer name is no user's, and has overflowed the stack of name services.
const MAX_NAME_BYTES: usize = 256;
const MAX_RECORD_BYTES: usize = 1 << 20;

/// The home of `user`, or for an empty name, of the real user. `None` if there is no such user.
pub(crate) fn home_directory(user: &[u8]) -> Result<Option<List<u8>>> {
    if user.is_empty() {
        // SAFETY: the name is a C string. As for any `getenv`, no thread may change the
        // environment meanwhile.
        let home = unsafe { copy(libc::getenv(c"HOME".as_ptr())) }?;
        if let Some(home) = home.filter(|home| !home.is_empty()) {
            return Ok(Some(home));
        }
    } else if user.len() > MAX_NAME_BYTES {
        return Ok(None);
    }
    without_cancellation(|| look_up(user))
}

fn look_up(user: &[u8]) -> Result<Option<List<u8>>> {
    let mut name = PathBuf::new();
    let name = terminate(user, &mut name)?;
    let mut buffer = List::<u8>::new();
    let mut wanted = 1024;
    loop {
        buffer.reserve_exact(wanted)?;
        let mut record = MaybeUninit::uninit();
        let mut found = ptr::null_mut();
        let (record, room, len) = (record.as_mut_ptr(), buffer.as_mut_ptr().cast(), wanted);
        // SAFETY: the name is a C string, and the other pointers are valid for their writes.
        let code = unsafe {
            *errno_location() = 0;
            match user {
                b"" => libc::getpwuid_r(libc::getuid(), record, room, len, &raw mut found),
                _ => libc::getpwnam_r(name.as_ptr(), record, room, len, &raw mut found),
            }
        };
        match code {
            // SAFETY: the record is filled in, and its strings are in `buffer`.
            0 if !found.is_null() => return unsafe { copy((*found).pw_dir) },
            libc::EINTR => {}
            libc::ERANGE if len < MAX_RECORD_BYTES => wanted *= 2,
            // These do not say that the user is unknown, so the pattern must not be read that way.
            libc::ENOMEM => return Err(Fatal::NoMemory),
            libc::EMFILE | libc::ENFILE => return Err(Fatal::NoDescriptors),
            libc::EIO | libc::ERANGE => return Err(Fatal::NoUsers),
            _ if errno() == Errno::ENOMEM => return Err(Fatal::NoMemory),
            _ => return Ok(None),
        }
    }
}

/// # Safety
/// `text` must be null or a C string.
unsafe fn copy(text: *const c_char) -> Result<Option<List<u8>>> {
    if text.is_null() {
        return Ok(None);
    }
    // SAFETY: passed on to the caller.
    List::of(unsafe { CStr::from_ptr(text) }.to_bytes()).map(Some)
}
