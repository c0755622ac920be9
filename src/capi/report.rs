//! What becomes of a path that `glob` cannot read.

use super::errno::ErrnoSlot;
use crate::error::{Errno, Result};
use crate::fs::path::{PathBuf, terminate};
use core::ffi::{c_char, c_int};

pub(super) type ErrFunc = Option<unsafe extern "C" fn(*const c_char, c_int) -> c_int>;

pub(super) struct Reporter {
    pub errfunc: ErrFunc,
    pub errno: ErrnoSlot,
    /// GLOB_ERR
    pub ends_at_first: bool,
    /// The start of the adapter's own struct, if the call came through it.
    #[cfg(backend = "posix")]
    pub adapted: Option<*mut super::types::glob_t>,
}

impl Reporter {
    /// Tells errfunc, which may call `glob` again or never return.
    pub fn ends_at(&self, path: &[u8], errno: Errno) -> Result<bool> {
        let Some(errfunc) = self.errfunc else { return Ok(self.ends_at_first) };
        let mut buffer = PathBuf::new();
        let path = terminate(path, &mut buffer)?;
        #[cfg(backend = "posix")]
        if let Some(pglob) = self.adapted {
            unsafe extern "C" {
                fn __rglob_publish(call: *mut core::ffi::c_void);
            }
            // SAFETY: the pointer is what the adapter passed.
            unsafe { __rglob_publish(pglob.cast()) };
        }
        self.errno.set(errno.raw());
        // SAFETY: the path is a C string, as glob(3) promises errfunc.
        Ok(unsafe { errfunc(path.as_ptr(), errno.raw()) } != 0 || self.ends_at_first)
    }
}
