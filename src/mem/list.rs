//! A vector that cannot abort, and that needs no heap while it is short.
//!
//! `Vec`, `smallvec` and `hashbrown` can reserve fallibly, but each insertion still holds a path
//! that aborts, and the library is proved to have none.
#![allow(unsafe_code)]

use super::bytes::before;
use super::copy_short;
use crate::error::{Fatal, Result};
use crate::profile::{self, FIRST_BLOCK_BYTES};
use alloc::alloc::{Layout, alloc, dealloc, realloc};
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};
use core::ptr::{self, NonNull};

/// Enough for every item, and no more than any `malloc` gives.
const ALIGNMENT: usize = 8;

/// The part of a list that knows no type, so that the library has one copy of its code.
struct Block {
    len: usize,
    capacity: usize,
    /// It dangles until the capacity is more than the list has in itself.
    heap: NonNull<u8>,
}

impl Block {
    /// Makes room for `additional` more items of `size` bytes. They are at `inline`, if not yet on
    /// the heap.
    #[inline(never)] // It is large.
    fn grow(
        &mut self,
        inline: Option<NonNull<u8>>,
        additional: usize,
        size: usize,
        spare: bool,
    ) -> Result<()> {
        let mut capacity = self.len.checked_add(additional).ok_or(Fatal::NoMemory)?;
        if spare {
            // Doubling a huge directory's list would set the peak of the heap.
            let first = FIRST_BLOCK_BYTES.checked_div(size).unwrap_or(0);
            capacity = capacity.max(self.capacity + self.capacity / 2 + first);
        }
        let bytes = capacity.checked_mul(size).ok_or(Fatal::NoMemory)?;
        let layout = Layout::from_size_align(bytes, ALIGNMENT).map_err(|_| Fatal::NoMemory)?;
        // SAFETY: the layout is not empty. An old block has the layout given here, and a new one
        // has room for the `len` items.
        let heap = unsafe {
            match inline {
                None => NonNull::new(realloc(self.heap.as_ptr(), self.layout(size), bytes)),
                Some(items) => NonNull::new(alloc(layout))
                    .inspect(|new| new.copy_from_nonoverlapping(items, self.len * size)),
            }
        };
        self.heap = heap.ok_or(Fatal::NoMemory)?;
        self.capacity = capacity;
        Ok(())
    }

    fn layout(&self, size: usize) -> Layout {
        // SAFETY: `grow` has checked this layout.
        unsafe { Layout::from_size_align_unchecked(self.capacity * size, ALIGNMENT) }
    }
}

/// Its first `N` items need no allocation.
pub(crate) struct List<T, const N: usize = 0> {
    block: Block,
    inline: MaybeUninit<[T; N]>,
    owns: PhantomData<T>,
}

// SAFETY: a list owns its items, as a `Vec` does.
unsafe impl<T: Send, const N: usize> Send for List<T, N> {}
// SAFETY: as for `Send`.
unsafe impl<T: Sync, const N: usize> Sync for List<T, N> {}

impl<T, const N: usize> List<T, N> {
    pub const fn new() -> Self {
        const { assert!(size_of::<T>() > 0 && align_of::<T>() <= ALIGNMENT) };
        let block = Block { len: 0, capacity: N, heap: NonNull::<T>::dangling().cast() };
        Self { block, inline: MaybeUninit::uninit(), owns: PhantomData }
    }

    fn is_on_heap(&self) -> bool {
        self.block.capacity > N
    }

    fn start(&mut self) -> *mut T {
        match N == 0 || self.is_on_heap() {
            true => self.block.heap.as_ptr().cast(),
            false => self.inline.as_mut_ptr().cast(),
        }
    }

    fn make_room(&mut self, additional: usize, spare: bool) -> Result<()> {
        if additional <= self.block.capacity - self.block.len {
            return Ok(());
        }
        self.grow(additional, spare)
    }

    #[cold]
    fn grow(&mut self, additional: usize, spare: bool) -> Result<()> {
        let inline = (!self.is_on_heap()).then(|| NonNull::from(&mut self.inline).cast());
        self.block.grow(inline, additional, size_of::<T>(), spare)
    }

    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        self.make_room(additional, true)
    }

    pub fn reserve_exact(&mut self, additional: usize) -> Result<()> {
        self.make_room(additional, false)
    }

    pub fn capacity(&self) -> usize {
        self.block.capacity
    }

    /// What the list has taken from the heap.
    pub fn footprint(&self) -> usize {
        if self.is_on_heap() { self.block.capacity * size_of::<T>() } else { 0 }
    }

    /// The index that the next item will have.
    pub fn next_index(&self) -> u32 {
        self.block.len as u32
    }

    pub fn push(&mut self, item: T) -> Result<()> {
        self.push_with(|| item).map(drop)
    }

    /// [`Self::push`] for a large item, which is then made in its place.
    pub fn push_with(&mut self, make: impl FnOnce() -> T) -> Result<&mut T> {
        self.reserve(1)?;
        // SAFETY: there is room for one more.
        unsafe {
            let place = self.start().add(self.block.len);
            place.write(make());
            self.block.len += 1;
            Ok(&mut *place)
        }
    }

    /// Adds as many of the first `count` of `items` as there is room for.
    pub fn fill_room(&mut self, count: usize, items: impl Iterator<Item = T>) {
        let (start, mut len) = (self.start(), self.block.len);
        for item in items.take(count.min(self.block.capacity - len)) {
            // SAFETY: there is room for this one.
            unsafe { start.add(len).write(item) };
            len += 1;
        }
        self.block.len = len;
    }

    /// The slice's own has a bounds check that a build for size keeps.
    pub fn reverse(&mut self) {
        let mut items = self.iter_mut();
        while let (Some(first), Some(last)) = (items.next(), items.next_back()) {
            core::mem::swap(first, last);
        }
    }

    pub fn pop(&mut self) -> Option<T> {
        self.block.len = self.block.len.checked_sub(1)?;
        // SAFETY: the item is initialised, and no longer part of the list.
        Some(unsafe { self.start().add(self.block.len).read() })
    }

    pub fn pop_if(&mut self, is_due: impl FnOnce(&T) -> bool) -> Option<T> {
        if is_due(self.last()?) { self.pop() } else { None }
    }

    pub fn insert(&mut self, index: usize, item: T) -> Result<()> {
        let later = self.block.len.checked_sub(index).ok_or(Fatal::Bug)?;
        self.reserve(1)?;
        // SAFETY: `index` is within the list or at its end, and there is room for one more.
        unsafe {
            let place = self.start().add(index);
            place.copy_to(place.add(1), later);
            place.write(item);
        }
        self.block.len += 1;
        Ok(())
    }

    pub fn remove(&mut self, index: usize) -> Option<T> {
        let later = self.block.len.checked_sub(index)?.checked_sub(1)?;
        self.block.len -= 1;
        // SAFETY: `index` was within the list, and the gap is closed.
        unsafe {
            let place = self.start().add(index);
            let item = place.read();
            place.copy_from(place.add(1), later);
            Some(item)
        }
    }

    pub fn truncate(&mut self, len: usize) {
        if let Some(gone) = self.get_mut(len..).map(ptr::from_mut) {
            self.block.len = len;
            // SAFETY: the items are initialised, and no longer part of the list.
            unsafe { gone.drop_in_place() };
        }
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Empties the list, and gives back its memory if that is much.
    pub fn recycle(&mut self) {
        const MUCH: usize = 64 << 10;
        if self.footprint() > MUCH { *self = Self::new() } else { self.clear() }
    }
}

impl<T: Copy, const N: usize> List<T, N> {
    pub fn of(items: &[T]) -> Result<Self> {
        let mut list = Self::new();
        list.reserve_exact(items.len())?;
        list.extend(items)?;
        Ok(list)
    }

    #[inline(never)] // It calls `memcpy` anyway, and its copies made a tenth of the library.
    pub fn extend(&mut self, items: &[T]) -> Result<()> {
        self.reserve(items.len())?;
        // SAFETY: there is room, and `items` cannot be part of a list that is borrowed mutably.
        unsafe {
            self.start().add(self.block.len).copy_from_nonoverlapping(items.as_ptr(), items.len());
        }
        self.block.len += items.len();
        Ok(())
    }

    /// Replaces the contents with `items`.
    pub fn assign(&mut self, items: &[T]) -> Result<()> {
        self.clear();
        match *items {
            [sole] if profile::SHORTCUTS => self.push(sole),
            _ => self.extend(items),
        }
    }

    /// Adds copies of `fill` until there are `len` items.
    pub fn pad(&mut self, len: usize, fill: T) -> Result<()> {
        self.reserve(len.saturating_sub(self.block.len))?;
        let start = self.start();
        for index in self.block.len..len {
            // SAFETY: there is room for `len` items.
            unsafe { start.add(index).write(fill) };
        }
        self.block.len = self.block.len.max(len);
        Ok(())
    }

    /// Keeps the items for which `keep` holds.
    pub fn retain(&mut self, mut keep: impl FnMut(T) -> bool) {
        let cells = core::cell::Cell::from_mut(&mut **self).as_slice_of_cells();
        let mut kept = 0;
        for item in cells.iter().map(core::cell::Cell::get) {
            if let Some(place) = cells.get(kept).filter(|_| keep(item)) {
                place.set(item);
                kept += 1;
            }
        }
        self.truncate(kept);
    }
}

/// [`List::extend_padded`] is quick if this much may be read and written.
pub(crate) const PADDING: usize = 32;

impl<const N: usize> List<u8, N> {
    /// Adds a few bytes, and the first `len` of `padded`. Where it can, it copies a fixed number
    /// and then drops the excess, which takes a third as long as `memcpy`.
    pub fn extend_padded<const M: usize>(
        &mut self,
        first: [u8; M],
        padded: &[u8],
        len: usize,
    ) -> Result<()> {
        let fits = len <= PADDING && M + PADDING <= self.block.capacity - self.block.len;
        let Some(&block) = padded.first_chunk::<PADDING>().filter(|_| profile::SHORTCUTS && fits)
        else {
            return self.extend_both(&first, before(padded, len));
        };
        // SAFETY: there is room for both.
        unsafe {
            let end = self.start().add(self.block.len);
            end.cast::<[u8; M]>().write(first);
            end.add(M).cast::<[u8; PADDING]>().write(block);
        }
        self.block.len += M + len;
        Ok(())
    }

    /// Adds a name and one more byte, or neither.
    #[inline(never)] // As `extend`.
    pub fn extend_then(&mut self, name: &[u8], byte: u8) -> Result<()> {
        self.reserve(name.len() + 1)?;
        // SAFETY: there is room, and `name` cannot be part of a list that is borrowed mutably.
        unsafe {
            let end = self.start().add(self.block.len);
            copy_short(name, end);
            end.add(name.len()).write(byte);
        }
        self.block.len += name.len() + 1;
        Ok(())
    }

    /// Adds two texts, or neither.
    #[inline(never)] // As `extend`.
    pub fn extend_both(&mut self, first: &[u8], second: &[u8]) -> Result<()> {
        self.reserve(first.len() + second.len())?;
        // SAFETY: there is room, and neither can be part of a list that is borrowed mutably.
        unsafe {
            let end = self.start().add(self.block.len);
            copy_short(first, end);
            copy_short(second, end.add(first.len()));
        }
        self.block.len += first.len() + second.len();
        Ok(())
    }

    /// The text from `start` up to the next NUL, if the last byte is one.
    pub fn c_str_from(&self, start: usize) -> Option<&core::ffi::CStr> {
        let rest = self.get(start..).filter(|rest| rest.last() == Some(&0))?;
        // SAFETY: there is a NUL within the slice. Unlike the safe ways, this costs nothing unless
        // the length is used.
        Some(unsafe { core::ffi::CStr::from_ptr(rest.as_ptr().cast()) })
    }
}

impl<T, const N: usize> Default for List<T, N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T, const N: usize> Deref for List<T, N> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        let start = match N == 0 || self.is_on_heap() {
            true => self.block.heap.as_ptr().cast_const().cast(),
            false => self.inline.as_ptr().cast(),
        };
        // SAFETY: the first `len` items are initialised.
        unsafe { core::slice::from_raw_parts(start, self.block.len) }
    }
}

impl<T, const N: usize> DerefMut for List<T, N> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `len` items are initialised.
        unsafe { core::slice::from_raw_parts_mut(self.start(), self.block.len) }
    }
}

impl<T, const N: usize> Drop for List<T, N> {
    fn drop(&mut self) {
        // SAFETY: the items are initialised, and the block is from `grow`.
        unsafe {
            ptr::from_mut::<[T]>(self).drop_in_place();
            if self.is_on_heap() {
                dealloc(self.block.heap.as_ptr(), self.block.layout(size_of::<T>()));
            }
        }
    }
}

/// A `Box` whose allocation may fail.
pub(crate) struct Boxed<T>(alloc::boxed::Box<T>);

impl<T> Boxed<T> {
    pub fn new(value: T) -> Result<Self> {
        const { assert!(size_of::<T>() > 0) };
        // SAFETY: the layout is not empty, and is the one that a `Box` of the value has.
        unsafe {
            let place =
                NonNull::new(alloc(Layout::new::<T>()).cast::<T>()).ok_or(Fatal::NoMemory)?;
            place.write(value);
            Ok(Self(alloc::boxed::Box::from_raw(place.as_ptr())))
        }
    }

    pub fn into_inner(self) -> alloc::boxed::Box<T> {
        self.0
    }
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Boxed<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

#[cfg(test)]
mod tests {
    use super::List;
    use std::rc::Rc;
    use std::vec::Vec;

    #[test]
    fn it_acts_like_a_vec_and_drops_each_item_once() {
        let (mut random, token) = (fastrand::Rng::with_seed(1), Rc::new(()));
        for _ in 0..200 {
            let (mut list, mut model) = (List::<_, 3>::new(), Vec::new());
            for number in 0..random.u32(..200) {
                let (item, index) = ((number, token.clone()), random.usize(..=model.len()));
                match random.u8(..12) {
                    0 => assert_eq!(list.pop(), model.pop()),
                    1 => (list.truncate(index), model.truncate(index)).0,
                    2 if index == model.len() => assert_eq!(list.remove(index), None),
                    2 => assert_eq!(list.remove(index), Some(model.remove(index))),
                    3 => (list.insert(index, item.clone()).unwrap(), model.insert(index, item)).0,
                    _ => (list.push(item.clone()).unwrap(), model.push(item)).0,
                }
                assert_eq!(*list, *model);
            }
        }
        assert_eq!(Rc::strong_count(&token), 1);
    }

    #[test]
    fn a_size_that_overflows_is_an_error() {
        let mut list = List::<u64>::of(&[1]).unwrap();
        assert!(list.reserve(usize::MAX).is_err() && list.reserve(usize::MAX / 8).is_err());
        assert_eq!(*list, [1]);
    }
}
