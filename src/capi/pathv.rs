//! `gl_pathv`. It is valid after every step, so a call may end or be left at any point.

use super::glob::glob_t;
use crate::errno::{Errno, Result};
use crate::host::{CPath, LOOK_AHEAD, heap, prefetch};
use core::ffi::c_char;
use core::ptr;

pub(super) struct PathVector {
    pglob: *mut glob_t,
    /// The index of the first path of this call, and of the final null.
    first: usize,
    end: usize,
    /// The slots known to be allocated.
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
        Self { pglob, first: end, end, capacity: 0 }
    }

    /// Makes room for `additional` paths, and creates the vector if there is none.
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        let doubled = additional.max(self.end - self.first);
        let capacity = self
            .end
            .checked_add(doubled)
            .and_then(|slots| slots.checked_add(1))
            .ok_or(Errno::ENOMEM)?;
        let size =
            core::alloc::Layout::array::<*mut c_char>(capacity).map_err(|_| Errno::ENOMEM)?.size();
        // SAFETY: by the contract of `open`, the vector is null or from `malloc`. A new one gets
        // its free slots and final null, which are within `capacity`.
        unsafe {
            let old = (*self.pglob).gl_pathv;
            let new = heap::realloc(old.cast(), size).cast::<*mut c_char>();
            if new.is_null() {
                return Err(Errno::ENOMEM);
            }
            if old.is_null() {
                new.write_bytes(0, self.end + 1);
            }
            (*self.pglob).gl_pathv = new;
        }
        self.capacity = capacity;
        Ok(())
    }

    /// `expected` is a guess at how many more paths are about to follow.
    #[inline]
    pub fn push(&mut self, path: CPath, expected: usize) -> Result<()> {
        if self.end + 1 >= self.capacity {
            self.reserve(expected + 1)?;
        }
        // SAFETY: both slots are within the capacity, and a `CPath` is a pointer from `malloc`.
        unsafe {
            let slot = (*self.pglob).gl_pathv.add(self.end);
            slot.cast::<CPath>().write(path);
            slot.add(1).write(ptr::null_mut());
            (*self.pglob).gl_pathc += 1;
        }
        self.end += 1;
        Ok(())
    }

    /// The paths of this call.
    pub fn added(&mut self) -> &mut [CPath] {
        if self.end == self.first {
            return &mut [];
        }
        // SAFETY: `push` wrote a `CPath` to each of these slots.
        unsafe {
            core::slice::from_raw_parts_mut(
                (*self.pglob).gl_pathv.add(self.first).cast(),
                self.end - self.first,
            )
        }
    }
}

/// Frees the paths and the vector, but not what the caller put in the free slots. As in glibc,
/// `gl_pathc` keeps its value.
///
/// # Safety
/// `pglob` must be null, zeroed, or as `glob` left it, but for paths replaced by null.
#[inline(never)]
pub(super) unsafe fn release(pglob: *mut glob_t) {
    // SAFETY: passed on to the caller.
    unsafe {
        if pglob.is_null() || (*pglob).gl_pathv.is_null() {
            return;
        }
        let vector = ptr::replace(&raw mut (*pglob).gl_pathv, ptr::null_mut());
        let paths = core::slice::from_raw_parts(vector.add((*pglob).gl_offs), (*pglob).gl_pathc);
        for (index, &path) in paths.iter().enumerate() {
            if let Some(later) = paths.get(index + LOOK_AHEAD) {
                // `free` begins with the size in front of the block.
                prefetch(later.wrapping_sub(size_of::<usize>()).cast());
            }
            heap::free(path.cast());
        }
        heap::free(vector.cast());
    }
}
