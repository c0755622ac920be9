//! The paths that a call of `glob` has found and has not yet handed over.
//!
//! They are already in their final form: C strings from `malloc`, in a vector from `malloc`. But no
//! callback can reach this vector, so it is safe to remember its capacity and to sort it in place.

use super::heap;
use crate::error::{Fatal, Result};
use crate::order::Order;
use core::ffi::{CStr, c_char};
use core::{ptr, slice};

/// The least that the vector grows by.
const MIN_GROWTH: usize = 16;

/// The vector is null, or has room for `capacity` pointers, which is more than `len`. The first
/// `len` of them are strings that it owns.
pub(super) struct Paths {
    vector: *mut *mut c_char,
    len: usize,
    capacity: usize,
}

impl Paths {
    pub const fn new() -> Self {
        Self { vector: ptr::null_mut(), len: 0, capacity: 0 }
    }

    pub fn as_mut_slice(&mut self) -> &mut [*mut c_char] {
        if self.vector.is_null() {
            return &mut [];
        }
        // SAFETY: `push` has initialised the first `len` pointers.
        unsafe { slice::from_raw_parts_mut(self.vector, self.len) }
    }

    /// Adds the path that these pieces make.
    #[inline(always)]
    pub fn push<const PIECES: usize>(&mut self, pieces: [&[u8]; PIECES]) -> Result<()> {
        if self.len + 1 >= self.capacity {
            self.grow()?;
        }
        let path = heap::c_string(pieces)?;
        // SAFETY: the check above has left room for this pointer.
        unsafe { self.vector.add(self.len).write(path) };
        self.len += 1;
        Ok(())
    }

    fn grow(&mut self) -> Result<()> {
        let capacity = self.len + self.len / 2 + MIN_GROWTH;
        // SAFETY: the vector is null, or from `malloc` and with `len` pointers.
        self.vector = unsafe { heap::resize_vector(self.vector, self.len, capacity) }?;
        self.capacity = capacity;
        Ok(())
    }

    /// Gives up the strings, whose pointers the caller has copied.
    pub fn forget_strings(&mut self) {
        self.len = 0;
    }

    /// Gives up the vector and its strings. Unless it is null, it has room for a final null.
    pub fn take_vector(&mut self) -> *mut *mut c_char {
        core::mem::ManuallyDrop::new(core::mem::replace(self, Self::new())).vector
    }

    /// Sorts the paths from the index `first` on. After a failure they are all still there.
    pub fn sort(&mut self, first: usize, order: Order) -> Result<()> {
        if matches!(order, Order::Unsorted) {
            return Ok(());
        }
        Strings(self.as_mut_slice().get_mut(first..).ok_or(Fatal::Bug)?).sort(order)
    }
}

impl Drop for Paths {
    fn drop(&mut self) {
        if !self.vector.is_null() {
            // SAFETY: this value owns the vector and its `len` strings.
            unsafe { heap::free_vector(self.vector, 0, self.len) };
        }
    }
}

/// Some of the strings that a [`Paths`] owns.
struct Strings<'a>(&'a mut [*mut c_char]);

#[cfg(not(engine))]
impl Strings<'_> {
    fn sort(self, order: Order) -> Result<()> {
        // SAFETY: the sort compares only items of the slice, which are C strings.
        let compare = |a, b| unsafe {
            match order {
                // Finding the lengths first would take longer than the comparison itself.
                #[cfg(unix)]
                Order::Bytes => libc::strcmp(a, b).cmp(&0),
                _ => order.compare(CStr::from_ptr(a), CStr::from_ptr(b)),
            }
        };
        crate::order::merge::sort(self.0, &|a, b| compare(a, b).is_lt())
    }
}

#[cfg(engine)]
impl Strings<'_> {
    fn sort(self, order: Order) -> Result<()> {
        let ranked = order.rank(&self)?;
        let unsorted = crate::mem::List::<_, 32>::of(self.0)?;
        for (place, &index) in self.0.iter_mut().zip(ranked.iter()) {
            *place = *unsorted.at(index)?;
        }
        Ok(())
    }
}

#[cfg(engine)]
impl crate::order::Texts for Strings<'_> {
    fn count(&self) -> u32 {
        self.0.len() as u32
    }

    fn get(&self, index: u32) -> &CStr {
        // SAFETY: the items are C strings, which their `Paths` keeps while it is borrowed.
        self.0.get(index as usize).map_or(c"", |&path| unsafe { CStr::from_ptr(path) })
    }
}
