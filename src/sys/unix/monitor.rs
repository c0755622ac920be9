//! A value that threads share, with its mutex and its condition variables.
//!
//! POSIX has two rules that separate types could not enforce: neither object may move once it has
//! been used, and a condition variable may be used with only one mutex. A [`Monitor`] keeps all of
//! them together in one heap block, so both rules hold by construction.

use super::without_cancellation;
use crate::error::Result;
use crate::mem::boxed;
use alloc::boxed::Box;
use core::cell::UnsafeCell;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};

/// What a thread can wait for.
#[derive(Clone, Copy)]
pub(crate) enum Condition {
    /// There is work to start.
    Work,
    /// A piece of work is done.
    Result,
}

pub(crate) struct Monitor<T>(Box<Block<T>>);

struct Block<T> {
    mutex: UnsafeCell<libc::pthread_mutex_t>,
    work: UnsafeCell<libc::pthread_cond_t>,
    result: UnsafeCell<libc::pthread_cond_t>,
    value: UnsafeCell<T>,
}

// SAFETY: POSIX lets any thread use the mutex and the condition variables, and `T` is `Send`.
unsafe impl<T: Send> Send for Monitor<T> {}
// SAFETY: only a `Guard` reaches the value, and the mutex admits one guard at a time.
unsafe impl<T: Send> Sync for Monitor<T> {}

impl<T> Monitor<T> {
    pub fn new(value: T) -> Result<Self> {
        Ok(Self(boxed(Block {
            mutex: libc::PTHREAD_MUTEX_INITIALIZER.into(),
            work: libc::PTHREAD_COND_INITIALIZER.into(),
            result: libc::PTHREAD_COND_INITIALIZER.into(),
            value: value.into(),
        })?))
    }

    pub fn lock(&self) -> Guard<'_, T> {
        // SAFETY: `new` has initialised the mutex, and its box keeps it in place.
        unsafe { libc::pthread_mutex_lock(self.0.mutex.get()) };
        Guard { block: &self.0, not_send: PhantomData }
    }
}

/// Proof that this thread holds the mutex of a [`Monitor`]. Dropping the guard unlocks it.
pub(crate) struct Guard<'a, T> {
    block: &'a Block<T>,
    /// Only the thread that has locked a mutex may unlock it.
    not_send: PhantomData<*mut T>,
}

impl<T> Guard<'_, T> {
    fn variable(&self, condition: Condition) -> *mut libc::pthread_cond_t {
        match condition {
            Condition::Work => self.block.work.get(),
            Condition::Result => self.block.result.get(),
        }
    }

    /// Releases the mutex until `condition` is notified. It may also return for no reason.
    pub fn wait(&mut self, condition: Condition) {
        let variable = self.variable(condition);
        // SAFETY: the guard holds the mutex, which is the only one that the variable is used with.
        without_cancellation(|| unsafe {
            libc::pthread_cond_wait(variable, self.block.mutex.get())
        });
    }

    /// Wakes one thread that waits for `condition`, if there is one.
    pub fn notify_one(&self, condition: Condition) {
        // SAFETY: `Monitor::new` has initialised the variable, and its box keeps it in place.
        unsafe { libc::pthread_cond_signal(self.variable(condition)) };
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the guard holds the mutex, so no other thread reaches the value.
        unsafe { &*self.block.value.get() }
    }
}

impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the guard holds the mutex, and is borrowed mutably.
        unsafe { &mut *self.block.value.get() }
    }
}

impl<T> Drop for Guard<'_, T> {
    fn drop(&mut self) {
        // SAFETY: the guard holds the mutex, and is on the thread that locked it.
        unsafe { libc::pthread_mutex_unlock(self.block.mutex.get()) };
    }
}
