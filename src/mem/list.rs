//! A vector that cannot abort, and that needs no heap while it is short.
//!
//! `Vec` and `smallvec` can reserve fallibly, but each of their insertions still has a path that
//! aborts, and the tests prove that the library has no such path.
#![allow(unsafe_code)]

use super::Span;
use crate::error::{Fatal, Result};
use alloc::alloc::{Layout, alloc, dealloc, realloc};
use core::ffi::CStr;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};
use core::ptr::{self, NonNull};

/// The least that a list grows by.
const MIN_GROWTH_BYTES: usize = if cfg!(target_os = "none") { 32 } else { 512 };

/// A growable array whose first `N` items need no allocation. Its length always fits a `u32`.
///
/// The `unsafe` blocks here rely on one invariant: the storage has room for `capacity` items, and
/// the first `len` of those are initialised.
pub(crate) struct List<T, const N: usize = 0> {
    len: usize,
    capacity: usize,
    /// The heap block. The pointer dangles while the items are inline.
    heap: NonNull<T>,
    inline: MaybeUninit<Inline<T, N>>,
}

/// Firmware has less stack than heap, so no items are inline there.
#[cfg(target_os = "none")]
type Inline<T, const N: usize> = [T; 0];
#[cfg(not(target_os = "none"))]
type Inline<T, const N: usize> = [T; N];

// SAFETY: a list owns its items, as a `Vec` does, and they are `Send`.
unsafe impl<T: Send, const N: usize> Send for List<T, N> {}
// SAFETY: a shared list gives out only shared references to its items, which are `Sync`.
unsafe impl<T: Sync, const N: usize> Sync for List<T, N> {}

impl<T, const N: usize> List<T, N> {
    const INLINE_CAPACITY: usize = size_of::<Inline<T, N>>() / size_of::<T>();

    pub const fn new() -> Self {
        Self {
            len: 0,
            capacity: Self::INLINE_CAPACITY,
            heap: NonNull::dangling(),
            inline: MaybeUninit::uninit(),
        }
    }

    fn storage(&mut self) -> *mut T {
        if self.is_inline() { self.inline.as_mut_ptr().cast() } else { self.heap.as_ptr() }
    }

    fn is_inline(&self) -> bool {
        Self::INLINE_CAPACITY > 0 && self.capacity <= Self::INLINE_CAPACITY
    }

    /// The heap block and its capacity, or `None` if none has been allocated.
    fn block(&self) -> Option<(NonNull<u8>, usize)> {
        (self.capacity > Self::INLINE_CAPACITY).then_some((self.heap.cast(), self.capacity))
    }

    /// Makes room for `additional` more items.
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        if additional <= self.capacity - self.len { Ok(()) } else { self.grow(additional) }
    }

    #[cold]
    fn grow(&mut self, additional: usize) -> Result<()> {
        let needed = self.len.saturating_add(additional);
        // SAFETY: `block` gives the block that the last call of `grow_block` returned.
        let grown = unsafe { grow_block(self.block(), needed, Layout::new::<T>()) };
        let (block, capacity) = grown.ok_or(Fatal::NoMemory)?;
        if self.is_inline() {
            // SAFETY: the new block has room for the `len` inline items.
            unsafe { self.storage().copy_to_nonoverlapping(block.as_ptr().cast(), self.len) };
        }
        self.heap = block.cast();
        self.capacity = capacity;
        Ok(())
    }

    /// About how many bytes the list has taken from the heap.
    pub fn footprint(&self) -> usize {
        (self.capacity - Self::INLINE_CAPACITY) * size_of::<T>()
    }

    /// The index that the next item will have.
    pub fn next_index(&self) -> u32 {
        self.len as u32
    }

    /// The item at an index that the library made itself, so that a bad one is a bug.
    pub fn at(&self, index: u32) -> Result<&T> {
        self.get(index as usize).ok_or(Fatal::Bug)
    }

    pub fn at_mut(&mut self, index: u32) -> Result<&mut T> {
        self.get_mut(index as usize).ok_or(Fatal::Bug)
    }

    pub fn collect(items: impl IntoIterator<Item = T>) -> Result<Self> {
        let mut list = Self::new();
        list.push_all(items)?;
        Ok(list)
    }

    pub fn push_all(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let mut items = items.into_iter();
        self.reserve(items.size_hint().0)?;
        items.try_for_each(|item| self.push(item))
    }

    pub fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1)?;
        // SAFETY: `reserve` has made room for one more item.
        unsafe { self.storage().add(self.len).write(item) };
        self.len += 1;
        Ok(())
    }

    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        // SAFETY: the item is initialised, and is no longer part of the list.
        Some(unsafe { self.storage().add(self.len).read() })
    }

    pub fn pop_if(&mut self, predicate: impl FnOnce(&T) -> bool) -> Option<T> {
        if predicate(self.last()?) { self.pop() } else { None }
    }

    /// Inserts an item at `index`, or at the end if the list is shorter than that.
    pub fn insert(&mut self, index: usize, item: T) -> Result<()> {
        let index = index.min(self.len);
        self.reserve(1)?;
        // SAFETY: the index is within the list, and `reserve` has made room for one more item.
        unsafe {
            let slot = self.storage().add(index);
            slot.copy_to(slot.add(1), self.len - index);
            slot.write(item);
        }
        self.len += 1;
        Ok(())
    }

    pub fn remove(&mut self, index: usize) -> Option<T> {
        if index >= self.len {
            return None;
        }
        self.len -= 1;
        // SAFETY: the index was within the list, and the later items close the gap.
        unsafe {
            let slot = self.storage().add(index);
            let item = slot.read();
            slot.copy_from(slot.add(1), self.len - index);
            Some(item)
        }
    }

    pub fn truncate(&mut self, len: usize) {
        if let Some(count) = self.len.checked_sub(len) {
            self.len = len;
            // SAFETY: the `count` items are initialised, and are no longer part of the list.
            unsafe {
                ptr::slice_from_raw_parts_mut(self.storage().add(len), count).drop_in_place()
            };
        }
    }

    /// The slice's `reverse` keeps a bounds check in a build for size, and so could panic.
    pub fn reverse(&mut self) {
        let mut middle = &mut **self;
        while let [first, inner @ .., last] = middle {
            core::mem::swap(first, last);
            middle = inner;
        }
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }
}

/// Allocates or enlarges a block for at least `needed` items, and returns it with its capacity.
/// After a failure the old block is still valid. The function is not generic, so that a small
/// build has one copy of it.
///
/// # Safety
/// `old` must be `None`, or the result of an earlier call with the same layout of an item.
unsafe fn grow_block(
    old: Option<(NonNull<u8>, usize)>,
    needed: usize,
    item: Layout,
) -> Option<(NonNull<u8>, usize)> {
    let old_capacity = old.map_or(0, |(_, capacity)| capacity);
    // Growing by half rather than doubling keeps the peak low when a huge directory is read.
    let usual = old_capacity + old_capacity / 2 + MIN_GROWTH_BYTES.checked_div(item.size())?;
    let needed = u32::try_from(needed).ok()?;
    let capacity = usual.min(u32::MAX as usize).max(needed as usize);
    let size = capacity.checked_mul(item.size()).filter(|&size| size <= isize::MAX as usize)?;
    // SAFETY: the sizes are nonzero multiples of an item's, and fit an `isize`. The caller ensures
    // that an old block has the layout that is given for it here.
    let block = unsafe {
        let layout = |size| Layout::from_size_align_unchecked(size, item.align());
        match old {
            Some((block, _)) => realloc(block.as_ptr(), layout(old_capacity * item.size()), size),
            None => alloc(layout(size)),
        }
    };
    Some((NonNull::new(block)?, capacity))
}

impl<T: Copy, const N: usize> List<T, N> {
    /// A list with a copy of `items`.
    pub fn of(items: &[T]) -> Result<Self> {
        let mut list = Self::new();
        list.extend(items)?;
        Ok(list)
    }

    pub fn extend(&mut self, items: &[T]) -> Result<()> {
        self.extend_all([items])
    }

    /// Adds `items`, and returns where they are in the list.
    pub fn append(&mut self, items: &[T]) -> Result<Span> {
        let start = self.len;
        self.extend(items)?;
        Ok(Span::new(start, self.len))
    }

    /// Adds all of the pieces, or after a failure none of them.
    #[cfg_attr(not(small), inline(always))]
    pub fn extend_all<const PIECES: usize>(&mut self, pieces: [&[T]; PIECES]) -> Result<()> {
        self.reserve(pieces.iter().fold(0, |sum, piece| piece.len().saturating_add(sum)))?;
        let storage = self.storage();
        let mut len = self.len;
        for piece in &pieces {
            // SAFETY: `reserve` has made room, and a piece cannot overlap a list that is borrowed
            // mutably.
            unsafe { storage.add(len).copy_from_nonoverlapping(piece.as_ptr(), piece.len()) };
            len += piece.len();
        }
        self.len = len;
        Ok(())
    }

    /// Replaces the contents with `items`.
    pub fn assign(&mut self, items: &[T]) -> Result<()> {
        self.clear();
        self.extend(items)
    }

    /// Adds copies of `fill` until there are at least `len` items.
    pub fn pad(&mut self, len: usize, fill: T) -> Result<()> {
        self.reserve(len.saturating_sub(self.len))?;
        let storage = self.storage();
        for index in self.len..len {
            // SAFETY: `reserve` has made room for `len` items.
            unsafe { storage.add(index).write(fill) };
        }
        self.len = self.len.max(len);
        Ok(())
    }

    pub fn retain(&mut self, mut keep: impl FnMut(T) -> bool) {
        let mut kept = 0;
        for index in 0..self.len {
            let Some(&item) = self.get(index) else { break };
            if let Some(slot) = self.get_mut(kept).filter(|_| keep(item)) {
                *slot = item;
                kept += 1;
            }
        }
        self.truncate(kept);
    }
}

impl<const N: usize> List<u8, N> {
    /// The text from `start` up to the next NUL, if the list ends in a NUL.
    pub fn c_str_from(&self, start: usize) -> Option<&CStr> {
        let text = self.get(start..).filter(|text| text.last() == Some(&0))?;
        // SAFETY: the slice has just been found to hold a NUL. Unlike the safe constructors, this
        // one costs nothing unless the length is used.
        Some(unsafe { CStr::from_ptr(text.as_ptr().cast()) })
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
        let start = if self.is_inline() { self.inline.as_ptr().cast() } else { self.heap.as_ptr() };
        // SAFETY: the first `len` items are initialised.
        unsafe { core::slice::from_raw_parts(start, self.len) }
    }
}

impl<T, const N: usize> DerefMut for List<T, N> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `len` items are initialised.
        unsafe { core::slice::from_raw_parts_mut(self.storage(), self.len) }
    }
}

impl<T, const N: usize> Drop for List<T, N> {
    fn drop(&mut self) {
        self.clear();
        if let Some((block, capacity)) = self.block() {
            // SAFETY: `grow_block` allocated the block with this layout.
            unsafe {
                let size = capacity * size_of::<T>();
                dealloc(block.as_ptr(), Layout::from_size_align_unchecked(size, align_of::<T>()));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::List;
    use std::rc::Rc;
    use std::vec::Vec;

    #[test]
    fn it_acts_like_a_vec_and_drops_each_item_once() {
        let mut random = fastrand::Rng::with_seed(1);
        let token = Rc::new(());
        for _ in 0..200 {
            let mut list = List::<_, 3>::new();
            let mut model = Vec::new();
            for number in 0..random.u32(..200) {
                let item = (number, token.clone());
                let index = random.usize(..=model.len());
                match random.u8(..12) {
                    0 => assert_eq!(list.pop(), model.pop()),
                    1 => {
                        list.truncate(index);
                        model.truncate(index);
                    }
                    2 if index == model.len() => assert_eq!(list.remove(index), None),
                    2 => assert_eq!(list.remove(index), Some(model.remove(index))),
                    3 => {
                        list.insert(index, item.clone()).unwrap();
                        model.insert(index, item);
                    }
                    _ => {
                        list.push(item.clone()).unwrap();
                        model.push(item);
                    }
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
        assert!(List::<u8>::of(b"1").unwrap().reserve(u32::MAX as usize).is_err());
    }
}
