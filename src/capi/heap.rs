//! The C heap, from which everything comes that a caller may `free`. The functions are declared
//! here because the `libc` crate is empty on bare metal.

use crate::error::{Fatal, Result};
use core::ffi::{c_char, c_void};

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
    // SAFETY: the caller vouches for the block.
    unsafe { realloc(block, size) }
}

// The allocators of firmware often lack `realloc`.
#[cfg(backend = "bare")]
pub use relocate as resize;

/// Like [`resize`], but it always copies to a new block, and so needs no `realloc`.
///
/// # Safety
/// `block` must be null, or from `malloc` and with at least that many bytes.
#[cfg_attr(feature = "std", allow(dead_code, reason = "`std` brings its own allocator"))]
pub unsafe fn relocate(block: *mut c_void, used: usize, size: usize) -> *mut c_void {
    let moved = malloc(size);
    if !moved.is_null() && !block.is_null() {
        // SAFETY: the caller vouches for the old block, and the new one has `size` bytes.
        unsafe {
            moved.cast::<u8>().copy_from_nonoverlapping(block.cast(), used.min(size));
            free(block);
        }
    }
    moved
}

/// Gives a vector of strings room for `capacity` pointers. After a failure the old one is intact.
///
/// # Safety
/// `vector` must be null, or from `malloc` and with at least `used` pointers.
pub unsafe fn resize_vector(
    vector: *mut *mut c_char,
    used: usize,
    capacity: usize,
) -> Result<*mut *mut c_char> {
    const POINTER_BYTES: usize = size_of::<*mut c_char>();

    let size = capacity.checked_mul(POINTER_BYTES).ok_or(Fatal::NoMemory)?;
    // SAFETY: the caller vouches for the vector.
    let resized = unsafe { resize(vector.cast(), used * POINTER_BYTES, size) };
    if resized.is_null() { Err(Fatal::NoMemory) } else { Ok(resized.cast()) }
}

/// Frees `count` strings from the index `first` on, and then their vector.
///
/// # Safety
/// The vector must be from `malloc`, and each of those pointers must be too, or be null.
pub unsafe fn free_vector(vector: *mut *mut c_char, first: usize, count: usize) {
    // SAFETY: the caller vouches for the vector and the strings.
    unsafe {
        for index in first..first + count {
            free(vector.add(index).read().cast());
        }
        free(vector.cast());
    }
}

/// The pieces, one after another, as a C string from `malloc`.
#[inline(always)]
pub fn c_string<const PIECES: usize>(pieces: [&[u8]; PIECES]) -> Result<*mut c_char> {
    let len: usize = pieces.iter().map(|piece| piece.len()).sum();
    let string = malloc(len + 1).cast::<u8>();
    if string.is_null() {
        return Err(Fatal::NoMemory);
    }
    let mut end = string;
    // SAFETY: the block is new, and has room for the pieces and the NUL.
    unsafe {
        for piece in pieces.iter().filter(|piece| !piece.is_empty()) {
            end.copy_from_nonoverlapping(piece.as_ptr(), piece.len());
            end = end.add(piece.len());
        }
        end.write(0);
    }
    Ok(string.cast())
}
