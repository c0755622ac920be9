//! The caller's `gl_pathv`.
//!
//! errfunc or a hook may edit the vector, free it, call `glob` on the same `glob_t`, or never
//! return. So each function here reads the fields afresh, and leaves them valid.

use super::heap;
use super::paths::Paths;
use super::types::glob_t;
use crate::bits::standard::{GLOB_APPEND, GLOB_DOOFFS};
use crate::error::{Fatal, Result};
use core::ffi::c_int;
use core::ptr;

/// Empties the vector, unless the call appends to it.
///
/// # Safety
/// The first three fields of `pglob` must be writable. With APPEND they must be zero or as `glob`
/// left them.
pub(super) unsafe fn reset(pglob: *mut glob_t, flags: c_int) {
    // SAFETY: the caller vouches for the fields.
    unsafe {
        if flags & GLOB_APPEND == 0 || (*pglob).gl_pathv.is_null() {
            (*pglob).gl_pathv = ptr::null_mut();
            (*pglob).gl_pathc = 0;
            if flags & GLOB_DOOFFS == 0 {
                (*pglob).gl_offs = 0;
            }
        }
    }
}

/// Moves `paths` to the end of the vector, which is created if there is none. After a failure,
/// nothing has changed.
///
/// # Safety
/// The first three fields of `pglob` must be writable. `gl_pathv` must be null, or a block from
/// `malloc` with `gl_offs + gl_pathc` pointers.
pub(super) unsafe fn append(pglob: *mut glob_t, paths: &mut Paths) -> Result<()> {
    // SAFETY: the caller vouches for the fields and the old vector. Either branch gives a vector
    // with room for `end + 1` pointers.
    unsafe {
        let old = (*pglob).gl_pathv;
        let earlier = if old.is_null() { 0 } else { (*pglob).gl_pathc };
        let added = paths.as_mut_slice();
        let count = added.len();
        let start = (*pglob).gl_offs.saturating_add(earlier);
        let end = start.checked_add(count).ok_or(Fatal::NoMemory)?;
        let vector = if old.is_null() && start == 0 && count > 0 {
            paths.take_vector()
        } else {
            let vector = heap::resize_vector(old, start, end.saturating_add(1))?;
            if old.is_null() {
                // Plain writes would become a call of `memset`, which firmware needs for nothing else.
                for slot in 0..start {
                    vector.add(slot).write_volatile(ptr::null_mut());
                }
            }
            vector.add(start).copy_from_nonoverlapping(added.as_ptr(), count);
            paths.forget_strings();
            vector
        };
        vector.add(end).write(ptr::null_mut());
        (*pglob).gl_pathv = vector;
        (*pglob).gl_pathc = earlier + count;
    }
    Ok(())
}

/// Frees the paths and the vector, but not what the caller has put in the free slots. As in glibc,
/// `gl_pathc` keeps its value.
///
/// # Safety
/// `pglob` must be null, zeroed, or as `glob` left it, except that paths may have been set to null.
pub(super) unsafe fn release(pglob: *mut glob_t) {
    // SAFETY: the caller vouches for the fields and the vector.
    unsafe {
        if pglob.is_null() || (*pglob).gl_pathv.is_null() {
            return;
        }
        let vector = ptr::replace(&raw mut (*pglob).gl_pathv, ptr::null_mut());
        heap::free_vector(vector, (*pglob).gl_offs, (*pglob).gl_pathc);
    }
}
