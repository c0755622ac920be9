//! glibc's own `fnmatch`, which knows what a locale's ranges hold.
//!
//! Many programs bring a function of that name, and the loader then binds every library to it.

use core::ffi::{c_char, c_int};

type Function = unsafe extern "C" fn(*const c_char, *const c_char, c_int) -> c_int;

#[derive(Clone, Copy)]
pub(super) struct Fnmatch(Option<Function>);

impl Fnmatch {
    /// Unless it is `needed`, nothing is looked for.
    pub fn find(needed: bool) -> Self {
        Self(needed.then(in_glibc).flatten())
    }

    /// # Safety
    /// Both must be C strings.
    pub unsafe fn matches(self, pattern: *const c_char, text: *const c_char) -> bool {
        // SAFETY: passed on to the caller.
        self.0.is_some_and(|fnmatch| unsafe { fnmatch(pattern, text, 0) } == 0)
    }
}

#[cfg(target_env = "gnu")]
fn in_glibc() -> Option<Function> {
    let bound: Function = libc::fnmatch;
    let version: unsafe extern "C" fn() -> *const c_char = libc::gnu_get_libc_version;
    // SAFETY: the first function has no precondition, and the names are C strings. What glibc calls
    // `fnmatch` has this type, and stays loaded.
    unsafe {
        // What lies between some code and some data of glibc is glibc's too.
        if (version as usize..version().addr()).contains(&(bound as usize)) {
            return Some(bound);
        }
        let glibc = libc::dlopen(c"libc.so.6".as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        // In a static program, there is no other.
        if glibc.is_null() {
            return Some(bound);
        }
        let own = libc::dlsym(glibc, c"fnmatch".as_ptr());
        libc::dlclose(glibc);
        core::mem::transmute::<*mut core::ffi::c_void, Option<Function>>(own).or(Some(bound))
    }
}

#[cfg(not(target_env = "gnu"))]
fn in_glibc() -> Option<Function> {
    None
}
