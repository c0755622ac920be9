//! The C heap. It is declared here because the `libc` crate is empty on bare metal.

use core::ffi::c_void;

// SAFETY: these are the signatures of ISO C, and `malloc` has no precondition.
unsafe extern "C" {
    pub safe fn malloc(size: usize) -> *mut c_void;
    #[cfg(not(backend = "bare"))]
    fn realloc(block: *mut c_void, size: usize) -> *mut c_void;
    pub fn free(block: *mut c_void);
}

/// Like `realloc`, for a block whose first `_used` bytes matter.
///
/// # Safety
/// `block` must be null, or from `malloc` and with at least that many bytes.
#[cfg(not(backend = "bare"))]
pub unsafe fn resize(block: *mut c_void, _used: usize, size: usize) -> *mut c_void {
    // SAFETY: passed on to the caller.
    unsafe { realloc(block, size) }
}

/// The allocators of firmware often have no `realloc`.
#[cfg(backend = "bare")]
pub unsafe fn resize(block: *mut c_void, used: usize, size: usize) -> *mut c_void {
    let moved = malloc(size);
    if !moved.is_null() && !block.is_null() {
        // SAFETY: both blocks have that many bytes, and the old one is not used again.
        unsafe {
            moved.cast::<u8>().copy_from_nonoverlapping(block.cast(), used.min(size));
            free(block);
        }
    }
    moved
}
