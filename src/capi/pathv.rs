//! `gl_pathv`. It is valid after every step, so a call may end or be left at any point.

use super::types::glob_t;
use crate::error::{Fatal, Result};
use crate::mem::copy_short;
use crate::sys::heap;
use core::ffi::c_char;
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
    /// The first four fields of `pglob` must be writable while the value lives. With `append`
    /// they must be those of an earlier call or zero, and with `offsets`, `gl_offs` must be set.
    pub unsafe fn open(pglob: *mut glob_t, append: bool, offsets: bool) -> Self {
        // SAFETY: passed on to the caller.
        let end = unsafe {
            if !append || (*pglob).gl_pathv.is_null() {
                (*pglob).gl_pathv = ptr::null_mut();
                (*pglob).gl_pathc = 0;
                if !offsets {
                    (*pglob).gl_offs = 0;
                }
            }
            (*pglob).gl_offs + (*pglob).gl_pathc
        };
        Self { pglob, first: end, end, capacity: end }
    }

    /// Makes room for `additional` paths, and creates the vector if there is none.
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        let doubled = additional.max(self.end - self.first);
        let capacity = self
            .end
            .checked_add(doubled)
            .and_then(|slots| slots.checked_add(1))
            .ok_or(Fatal::NoMemory)?;
        let size = core::alloc::Layout::array::<*mut c_char>(capacity)
            .map_err(|_| Fatal::NoMemory)?
            .size();
        // SAFETY: by the contract of `open`, the vector is null or from `malloc`. A new one gets
        // its free slots and final null, which are within `capacity`.
        unsafe {
            let old = (*self.pglob).gl_pathv;
            let used = (self.end + 1) * size_of::<*mut c_char>();
            let new = if old.is_null() {
                heap::malloc(size)
            } else {
                heap::resize(old.cast(), used, size)
            };
            let new = new.cast::<*mut c_char>();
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

    /// Makes sure of room for `additional` paths.
    pub fn expect(&mut self, additional: usize) -> Result<()> {
        if additional < self.capacity - self.end { Ok(()) } else { self.reserve(additional) }
    }

    /// Adds the path of `name` in `directory`.
    pub fn push(&mut self, directory: &[u8], name: &[u8], marked: bool) -> Result<()> {
        self.push_inline(directory, name, marked)
    }

    #[inline]
    pub fn push_inline(&mut self, directory: &[u8], name: &[u8], marked: bool) -> Result<()> {
        self.expect(1)?;
        let copy = copy(directory, name, marked)?;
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

    /// The paths of this call, which are C strings.
    pub fn added(&mut self) -> &mut [*mut c_char] {
        if self.end == self.first {
            return &mut [];
        }
        // SAFETY: `push` wrote each of these slots.
        unsafe {
            core::slice::from_raw_parts_mut(
                (*self.pglob).gl_pathv.add(self.first),
                self.end - self.first,
            )
        }
    }
}

/// Two texts, and a slash if `marked`, as a C string from `malloc`.
#[inline]
pub(super) fn copy(first: &[u8], second: &[u8], marked: bool) -> Result<*mut c_char> {
    let len = first.len() + second.len();
    let block = heap::malloc(len + usize::from(marked) + 1).cast::<u8>();
    if block.is_null() {
        return Err(Fatal::NoMemory);
    }
    // SAFETY: the block is new, and has room for the texts, the slash and the NUL.
    unsafe {
        copy_short(first, block);
        copy_short(second, block.add(first.len()));
        block.add(len).write(b'/');
        block.add(len + usize::from(marked)).write(0);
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
