//! The types and return codes of `<glob.h>`.

use core::ffi::{c_char, c_int, c_void};

/// Memory ran out, or a limit was passed. `errno` tells which.
pub const GLOB_NOSPACE: c_int = 1;
/// A directory could not be read, and `GLOB_ERR` or errfunc ended the call.
pub const GLOB_ABORTED: c_int = 2;
/// Nothing matched.
pub const GLOB_NOMATCH: c_int = 3;
/// The call needed a hook that is null.
pub const GLOB_NOSYS: c_int = 4;

/// The hooks' directory entry. The header defines this name as the right struct for the target.
pub enum RGLOB_DIRENT {}
/// The hooks' file status. The header defines this name as the right struct for the target.
pub enum RGLOB_STAT {}

// Callers may pass the first four fields alone, or leave the hooks uninitialised, so the library
// never forms a reference to a whole `glob_t`.
#[repr(C)]
pub struct glob_t {
    /// The number of paths.
    pub gl_pathc: usize,
    /// The vector: `gl_offs` free slots, then the paths, then a null. The vector and each path are
    /// separate blocks from `malloc`.
    pub gl_pathv: *mut *mut c_char,
    /// With `GLOB_DOOFFS`, the number of slots to leave free.
    pub gl_offs: usize,
    /// The flags of the last call, and `GLOB_MAGCHAR` if its pattern had a wildcard. If it had none,
    /// `GLOB_NOMAGIC` adds `GLOB_NOCHECK`.
    pub gl_flags: c_int,
    /// The hooks are read only with `GLOB_ALTDIRFUNC`, and never written.
    pub gl_closedir: Option<unsafe extern "C" fn(*mut c_void)>,
    pub gl_readdir: Option<unsafe extern "C" fn(*mut c_void) -> *mut RGLOB_DIRENT>,
    pub gl_opendir: Option<unsafe extern "C" fn(*const c_char) -> *mut c_void>,
    pub gl_lstat: Option<unsafe extern "C" fn(*const c_char, *mut RGLOB_STAT) -> c_int>,
    pub gl_stat: Option<unsafe extern "C" fn(*const c_char, *mut RGLOB_STAT) -> c_int>,
    /// Where the hooks and `glob` leave error numbers. It is usually `&errno`.
    #[cfg(backend = "bare")]
    pub gl_errno: *mut c_int,
}
