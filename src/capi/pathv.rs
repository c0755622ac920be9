//! `gl_pathv`. It is valid after every step, so a call may end or be left at any point.

use super::heap;
use super::types::glob_t;
use crate::bits::standard::{GLOB_APPEND, GLOB_DOOFFS};
use crate::error::{Fatal, Result};
use core::ffi::{c_char, c_int};
use core::ptr;

pub(super) struct PathVector {
    pglob: *mut glob_t,
    /// The index of the first path of this call, and of the final null.
    first: usize,
    end: usize,
    /// The slots known to be allocated, or until then, `end`.
    capacity: usize,
}

impl PathVector {
    /// Empties the struct, unless it is appended to. Nothing is allocated yet.
    ///
    /// # Safety
    /// The first four fields of `pglob` must be writable while the value lives. With APPEND
    /// they must be those of an earlier call or zero, and with DOOFFS, `gl_offs` must be set.
    pub unsafe fn open(pglob: *mut glob_t, flags: c_int) -> Self {
        // SAFETY: passed on to the caller.
        let end = unsafe {
            if flags & GLOB_APPEND == 0 || (*pglob).gl_pathv.is_null() {
                (*pglob).gl_pathv = ptr::null_mut();
                (*pglob).gl_pathc = 0;
                if flags & GLOB_DOOFFS == 0 {
                    (*pglob).gl_offs = 0;
                }
            }
            (*pglob).gl_offs + (*pglob).gl_pathc
        };
        Self { pglob, first: end, end, capacity: end }
    }

    /// Makes room for more paths, and creates the vector if there is none.
    pub fn grow(&mut self) -> Result<()> {
        let capacity = self.end.checked_add(self.end - self.first + 16).ok_or(Fatal::NoMemory)?;
        let size = capacity.checked_mul(size_of::<*mut c_char>()).ok_or(Fatal::NoMemory)?;
        // SAFETY: by the contract of `open`, the vector is null or from `malloc`. A new one gets
        // its free slots and final null, which are within `capacity`.
        unsafe {
            let old = (*self.pglob).gl_pathv;
            let used = (self.end + 1) * size_of::<*mut c_char>();
            let new = heap::resize(old.cast(), used, size).cast::<*mut c_char>();
            if new.is_null() {
                return Err(Fatal::NoMemory);
            }
            if old.is_null() && self.end > 0 {
                new.write_bytes(0, self.end);
            }
            new.add(self.end).write(ptr::null_mut());
            (*self.pglob).gl_pathv = new;
        }
        self.capacity = capacity;
        Ok(())
    }

    /// Adds the path of `name` in `directory`.
    pub fn push(&mut self, directory: &[u8], name: &[u8]) -> Result<()> {
        if self.capacity - self.end < 2 {
            self.grow()?;
        }
        let copy = copy(directory, name)?;
        // SAFETY: both slots are within the capacity.
        unsafe {
            let slot = (*self.pglob).gl_pathv.add(self.end);
            slot.write(copy);
            slot.add(1).write(ptr::null_mut());
            (*self.pglob).gl_pathc += 1;
        }
        self.end += 1;
        Ok(())
    }

    pub fn has_grown(&self) -> bool {
        self.end > self.first
    }
}

/// Two texts as one C string from `malloc`.
pub(super) fn copy(first: &[u8], second: &[u8]) -> Result<*mut c_char> {
    let block = heap::malloc(first.len() + second.len() + 1).cast::<u8>();
    if block.is_null() {
        return Err(Fatal::NoMemory);
    }
    // SAFETY: the block is new, and has room for the texts and the NUL.
    unsafe {
        block.copy_from_nonoverlapping(first.as_ptr(), first.len());
        block.add(first.len()).copy_from_nonoverlapping(second.as_ptr(), second.len());
        block.add(first.len() + second.len()).write(0);
    }
    Ok(block.cast())
}

/// Frees the paths and the vector, but not what the caller put in the free slots. As in glibc,
/// `gl_pathc` keeps its value.
///
/// # Safety
/// `pglob` must be null, zeroed, or as `glob` left it, but for paths replaced by null.
pub(super) unsafe fn release(pglob: *mut glob_t) {
    // SAFETY: passed on to the caller.
    unsafe {
        if pglob.is_null() || (*pglob).gl_pathv.is_null() {
            return;
        }
        let vector = ptr::replace(&raw mut (*pglob).gl_pathv, ptr::null_mut());
        let paths = core::slice::from_raw_parts(vector.add((*pglob).gl_offs), (*pglob).gl_pathc);
        paths.iter().for_each(|path| heap::free(path.cast()));
        heap::free(vector.cast());
    }
}
