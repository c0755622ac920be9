//! A vector that cannot abort, and that needs no heap while it is short.
//!
//! `Vec` and `smallvec` can reserve fallibly, but each insertion still holds a path that aborts, and
//! the library is proved to have none.
#![allow(unsafe_code)]

use super::Span;
use crate::error::{Fatal, Result};
use alloc::alloc::{Layout, alloc, dealloc, realloc};
use core::ffi::CStr;
use core::mem::{MaybeUninit, replace};
use core::ops::{Deref, DerefMut};
use core::ptr::{self, NonNull};

/// The least that a list grows by.
const STEP_BYTES: usize = if cfg!(target_os = "none") { 32 } else { 512 };

/// Its first `N` items need no allocation, and its length fits a `u32`.
pub(crate) struct List<T, const N: usize = 0> {
    len: usize,
    capacity: usize,
    /// It dangles until the inline items no longer suffice.
    heap: NonNull<T>,
    inline: MaybeUninit<Inline<T, N>>,
}

/// On bare metal, the stack is the scarcer.
#[cfg(target_os = "none")]
type Inline<T, const N: usize> = [T; 0];
#[cfg(not(target_os = "none"))]
type Inline<T, const N: usize> = [T; N];

// SAFETY: a list owns its items, as a `Vec` does.
unsafe impl<T: Send, const N: usize> Send for List<T, N> {}
// SAFETY: as for `Send`.
unsafe impl<T: Sync, const N: usize> Sync for List<T, N> {}

impl<T, const N: usize> List<T, N> {
    const INLINE: usize = size_of::<Inline<T, N>>() / size_of::<T>();

    pub const fn new() -> Self {
        let (heap, inline) = (NonNull::dangling(), MaybeUninit::uninit());
        Self { len: 0, capacity: Self::INLINE, heap, inline }
    }

    fn start(&mut self) -> *mut T {
        if self.is_inline() { self.inline.as_mut_ptr().cast() } else { self.heap.as_ptr() }
    }

    fn is_inline(&self) -> bool {
        Self::INLINE > 0 && self.capacity <= Self::INLINE
    }

    /// That of its block, if it has one.
    fn layout(&self) -> Option<Layout> {
        Layout::array::<T>(self.capacity).ok().filter(|_| self.capacity > Self::INLINE)
    }

    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        if additional <= self.capacity - self.len { Ok(()) } else { self.grow(additional) }
    }

    #[cold]
    fn grow(&mut self, additional: usize) -> Result<()> {
        // Doubling a huge directory's list would set the peak of the heap.
        let usual = self.capacity + self.capacity / 2 + STEP_BYTES / size_of::<T>();
        let least = u32::try_from(self.len.saturating_add(additional)).or(Err(Fatal::NoMemory))?;
        let capacity = usual.min(u32::MAX as usize).max(least as usize);
        let layout = Layout::array::<T>(capacity).map_err(|_| Fatal::NoMemory)?;
        // SAFETY: the layout is not empty. An old block has the layout given here, and a new one has
        // room for the `len` items.
        let block = unsafe {
            match self.layout() {
                Some(old) => NonNull::new(realloc(self.heap.as_ptr().cast(), old, layout.size())),
                None => NonNull::new(alloc(layout)).inspect(|new| {
                    self.start().copy_to_nonoverlapping(new.as_ptr().cast(), self.len)
                }),
            }
        };
        (self.heap, self.capacity) = (block.ok_or(Fatal::NoMemory)?.cast(), capacity);
        Ok(())
    }

    /// About what the list has taken from the heap.
    pub fn footprint(&self) -> usize {
        (self.capacity - Self::INLINE) * size_of::<T>()
    }

    /// The index that the next item will have.
    pub fn next_index(&self) -> u32 {
        self.len as u32
    }

    /// For an index that the engine has made itself.
    pub fn at(&self, index: u32) -> Result<&T> {
        self.get(index as usize).ok_or(Fatal::Bug)
    }

    pub fn at_mut(&mut self, index: u32) -> Result<&mut T> {
        self.get_mut(index as usize).ok_or(Fatal::Bug)
    }

    pub fn collect(items: impl IntoIterator<Item = T>) -> Result<Self> {
        let mut list = Self::new();
        list.push_all(items).map(|()| list)
    }

    pub fn push_all(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let mut items = items.into_iter();
        self.reserve(items.size_hint().0)?;
        items.try_for_each(|item| self.push(item))
    }

    pub fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1)?;
        // SAFETY: there is room for one more.
        unsafe { self.start().add(self.len).write(item) };
        self.len += 1;
        Ok(())
    }

    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        // SAFETY: the item is initialised, and no longer part of the list.
        Some(unsafe { self.start().add(self.len).read() })
    }

    pub fn pop_if(&mut self, is_due: impl FnOnce(&T) -> bool) -> Option<T> {
        if is_due(self.last()?) { self.pop() } else { None }
    }

    pub fn insert(&mut self, index: usize, item: T) -> Result<()> {
        self.reserve(1)?;
        let last = self.iter_mut().skip(index).fold(item, |carried, place| replace(place, carried));
        self.push(last)
    }

    pub fn remove(&mut self, index: usize) -> Option<T> {
        let last = (index < self.len).then(|| self.pop())??;
        Some(self.iter_mut().skip(index).rfold(last, |carried, place| replace(place, carried)))
    }

    pub fn truncate(&mut self, len: usize) {
        if let Some(gone) = self.len.checked_sub(len) {
            self.len = len;
            // SAFETY: the items are initialised, and no longer part of the list.
            unsafe { ptr::slice_from_raw_parts_mut(self.start().add(len), gone).drop_in_place() };
        }
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }
}

impl<T: Copy, const N: usize> List<T, N> {
    pub fn of(items: &[T]) -> Result<Self> {
        let mut list = Self::new();
        list.extend(items).map(|()| list)
    }

    pub fn extend(&mut self, items: &[T]) -> Result<()> {
        self.extend_all([items])
    }

    /// Adds `items`, and tells where they are.
    pub fn append(&mut self, items: &[T]) -> Result<Span> {
        self.extend(items).map(|()| Span::new(self.len - items.len(), self.len))
    }

    /// Adds all of the pieces, or none.
    #[inline(always)]
    pub fn extend_all<const PIECES: usize>(&mut self, pieces: [&[T]; PIECES]) -> Result<()> {
        self.reserve(pieces.iter().fold(0, |len, piece| piece.len().saturating_add(len)))?;
        let (start, mut len) = (self.start(), self.len);
        for piece in pieces {
            // SAFETY: there is room, and a piece cannot be part of a list that is borrowed mutably.
            unsafe { start.add(len).copy_from_nonoverlapping(piece.as_ptr(), piece.len()) };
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

    /// Adds copies of `fill` until there are `len` items.
    pub fn pad(&mut self, len: usize, fill: T) -> Result<()> {
        self.reserve(len.saturating_sub(self.len))?;
        let start = self.start();
        // SAFETY: there is room for `len` items.
        (self.len..len).for_each(|index| unsafe { start.add(index).write(fill) });
        self.len = self.len.max(len);
        Ok(())
    }

    pub fn retain(&mut self, mut keep: impl FnMut(T) -> bool) {
        let cells = core::cell::Cell::from_mut(&mut **self).as_slice_of_cells();
        let kept = cells.iter().map(core::cell::Cell::get).filter(|&item| keep(item));
        let len = kept.zip(cells).map(|(item, place)| place.set(item)).count();
        self.truncate(len);
    }
}

impl<const N: usize> List<u8, N> {
    /// The text from `start` up to the next NUL, if the last byte is one.
    pub fn c_str_from(&self, start: usize) -> Option<&CStr> {
        let rest = self.get(start..).filter(|rest| rest.last() == Some(&0))?;
        // SAFETY: there is a NUL within the slice. Unlike the safe ways, this costs nothing unless
        // the length is used.
        Some(unsafe { CStr::from_ptr(rest.as_ptr().cast()) })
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
        unsafe { core::slice::from_raw_parts_mut(self.start(), self.len) }
    }
}

impl<T, const N: usize> Drop for List<T, N> {
    fn drop(&mut self) {
        self.clear();
        if let Some(layout) = self.layout() {
            // SAFETY: the block is from `grow`.
            unsafe { dealloc(self.heap.as_ptr().cast(), layout) };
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
        assert!(List::<u8>::of(b"1").unwrap().reserve(u32::MAX as usize).is_err());
    }
}
