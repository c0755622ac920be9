//! `Box` and `Arc`, with allocations that may fail. The fallible constructors of `alloc` are not
//! stable yet.
#![allow(unsafe_code)]

use crate::error::{Fatal, Result};
use alloc::alloc::{Layout, alloc};
use alloc::boxed::Box;
use core::ops::Deref;
use core::ptr::NonNull;

pub(crate) use counter::ThreadSafe;

/// `Box::new`, but without memory it returns an error.
pub(crate) fn boxed<T>(value: T) -> Result<Box<T>> {
    // SAFETY: an empty layout is not allocated, and a `Box` frees any other with the same layout.
    unsafe {
        let place = match size_of::<T>() {
            0 => NonNull::dangling(),
            _ => NonNull::new(alloc(Layout::new::<T>()).cast::<T>()).ok_or(Fatal::NoMemory)?,
        };
        place.write(value);
        Ok(Box::from_raw(place.as_ptr()))
    }
}

/// A value with several owners: an `Arc`, or on a core without atomics an `Rc`.
pub(crate) struct Shared<T>(NonNull<Block<T>>);

struct Block<T> {
    /// A count that reaches `usize::MAX` stays there, so the block is never freed too early.
    owners: counter::Counter,
    value: T,
}

#[cfg(target_has_atomic = "ptr")]
mod counter {
    use core::sync::atomic::{AtomicUsize, Ordering};

    /// `Send + Sync`, on the targets where a [`Shared`](super::Shared) value can be both.
    pub(crate) trait ThreadSafe: Send + Sync {}
    impl<T: Send + Sync> ThreadSafe for T {}

    // SAFETY: the count of owners is atomic, and the value may be shared and dropped anywhere.
    unsafe impl<T: Send + Sync> Send for super::Shared<T> {}
    // SAFETY: a shared reference allows only what a clone would, and clones are `Send`.
    unsafe impl<T: Send + Sync> Sync for super::Shared<T> {}

    pub(super) type Counter = AtomicUsize;

    /// Changes a count, and returns its old value.
    pub(super) fn update(count: &Counter, change: impl Fn(usize) -> usize) -> usize {
        let (Ok(old) | Err(old)) =
            count.fetch_update(Ordering::AcqRel, Ordering::Acquire, |old| Some(change(old)));
        old
    }
}

#[cfg(not(target_has_atomic = "ptr"))]
mod counter {
    /// Without atomics a [`Shared`](super::Shared) value stays on one thread, so this asks nothing.
    pub(crate) trait ThreadSafe {}
    impl<T> ThreadSafe for T {}

    pub(super) type Counter = core::cell::Cell<usize>;

    /// Changes a count, and returns its old value.
    pub(super) fn update(count: &Counter, change: impl Fn(usize) -> usize) -> usize {
        count.replace(change(count.get()))
    }
}

impl<T> Shared<T> {
    pub fn new(value: T) -> Result<Self> {
        let block = boxed(Block { owners: counter::Counter::new(1), value })?;
        Ok(Self(Box::leak(block).into()))
    }

    fn block(&self) -> &Block<T> {
        // SAFETY: `drop` frees the block only when its last owner is gone.
        unsafe { self.0.as_ref() }
    }

    /// The value, for changing it. Fails unless this is the only owner.
    pub fn get_mut(&mut self) -> Result<&mut T> {
        if counter::update(&self.block().owners, |owners| owners) != 1 {
            return Err(Fatal::Bug);
        }
        // SAFETY: no other owner exists, and none can be made while this one is borrowed.
        Ok(unsafe { &mut self.0.as_mut().value })
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.block().value
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        counter::update(&self.block().owners, |owners| owners.saturating_add(1));
        Self(self.0)
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        let decrement = |owners| if owners == usize::MAX { owners } else { owners - 1 };
        if counter::update(&self.block().owners, decrement) == 1 {
            // SAFETY: `new` took the block from a `Box`, and this was its last owner.
            drop(unsafe { Box::from_raw(self.0.as_ptr()) });
        }
    }
}
