//! The C heap. It is declared here because the `libc` crate is empty on bare metal.

use core::ffi::c_void;

// SAFETY: these are the signatures of ISO C, and `malloc` has no precondition.
unsafe extern "C" {
    pub safe fn malloc(size: usize) -> *mut c_void;
    pub fn realloc(block: *mut c_void, size: usize) -> *mut c_void;
    pub fn free(block: *mut c_void);
}
