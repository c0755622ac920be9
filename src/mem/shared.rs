//! `Box` and `Arc`, with allocations that may fail. Those of `alloc` are not stable yet.
#![allow(unsafe_code)]

use crate::error::{Fatal, Result};
use alloc::alloc::{Layout, alloc};
use alloc::boxed::Box;
use core::ops::Deref;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicUsize, Ordering};

pub(crate) fn boxed<T>(value: T) -> Result<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout is not empty, and is the one that a `Box` of the value has.
    unsafe {
        let place = NonNull::new(alloc(Layout::new::<T>()).cast::<T>()).ok_or(Fatal::NoMemory)?;
        place.write(value);
        Ok(Box::from_raw(place.as_ptr()))
    }
}

/// Changes a word, and returns what it held. It is one step on all but the smallest processors.
fn update(word: &AtomicUsize, change: impl Fn(usize) -> usize) -> usize {
    #[cfg(target_has_atomic = "ptr")]
    let (Ok(old) | Err(old)) =
        word.fetch_update(Ordering::AcqRel, Ordering::Acquire, |old| Some(change(old)));
    #[cfg(not(target_has_atomic = "ptr"))]
    let old = word.load(Ordering::Acquire);
    #[cfg(not(target_has_atomic = "ptr"))]
    word.store(change(old), Ordering::Release);
    old
}

/// A value with several owners.
pub(crate) struct Shared<T>(NonNull<(AtomicUsize, T)>);

// SAFETY: as for `Arc`.
#[cfg(target_has_atomic = "ptr")]
unsafe impl<T: Send + Sync> Send for Shared<T> {}
// SAFETY: as for `Arc`.
#[cfg(target_has_atomic = "ptr")]
unsafe impl<T: Send + Sync> Sync for Shared<T> {}

impl<T> Shared<T> {
    pub fn new(value: T) -> Result<Self> {
        Ok(Self(Box::leak(boxed((AtomicUsize::new(1), value))?).into()))
    }

    fn block(&self) -> &(AtomicUsize, T) {
        // SAFETY: the block lives as long as any owner.
        unsafe { self.0.as_ref() }
    }

    /// Fails unless this is the only owner.
    pub fn get_mut(&mut self) -> Result<&mut T> {
        let is_alone = self.block().0.load(Ordering::Acquire) == 1;
        // SAFETY: no other owner exists, and none can be made while this one is borrowed.
        if is_alone { Ok(unsafe { &mut self.0.as_mut().1 }) } else { Err(Fatal::Bug) }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.block().1
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        update(&self.block().0, |owners| owners.saturating_add(1));
        Self(self.0)
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        // A count that has saturated stays, so the block is never freed too early.
        if update(&self.block().0, |owners| owners - usize::from(owners < usize::MAX)) == 1 {
            // SAFETY: the block is from a `Box`, and this was its last owner.
            drop(unsafe { Box::from_raw(self.0.as_ptr()) });
        }
    }
}
