//! The little of POSIX threads that reading ahead needs.

use super::without_cancellation;
use core::cell::UnsafeCell;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};
use core::ptr;

pub(super) const MAX_THREADS: usize = 64;

/// What a thread can wait for.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Work,
    Result,
}

/// A value behind a mutex, with a condition variable for each [`Event`]. It must not move once used.
pub(super) struct Monitor<T> {
    mutex: UnsafeCell<libc::pthread_mutex_t>,
    events: [UnsafeCell<libc::pthread_cond_t>; 2],
    value: UnsafeCell<T>,
}

// SAFETY: the value is reached only with the mutex held.
unsafe impl<T: Send> Sync for Monitor<T> {}

impl<T> Monitor<T> {
    pub fn new(value: T) -> Self {
        Self {
            mutex: UnsafeCell::new(libc::PTHREAD_MUTEX_INITIALIZER),
            events: [const { UnsafeCell::new(libc::PTHREAD_COND_INITIALIZER) }; 2],
            value: UnsafeCell::new(value),
        }
    }

    pub fn lock(&self) -> Guard<'_, T> {
        // SAFETY: the mutex is initialised.
        unsafe { libc::pthread_mutex_lock(self.mutex.get()) };
        Guard(self)
    }
}

pub(super) struct Guard<'a, T>(&'a Monitor<T>);

impl<T> Guard<'_, T> {
    pub fn wait(&mut self, event: Event) {
        // SAFETY: both are initialised, and this thread holds the mutex.
        without_cancellation(|| unsafe {
            libc::pthread_cond_wait(self.0.events[event as usize].get(), self.0.mutex.get())
        });
    }

    pub fn wake_one(&self, event: Event) {
        // SAFETY: the condition variable is initialised.
        unsafe { libc::pthread_cond_signal(self.0.events[event as usize].get()) };
    }

    pub fn wake_all(&self, event: Event) {
        // SAFETY: the condition variable is initialised.
        unsafe { libc::pthread_cond_broadcast(self.0.events[event as usize].get()) };
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this thread holds the mutex.
        unsafe { &*self.0.value.get() }
    }
}

impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: this thread holds the mutex, through this guard alone.
        unsafe { &mut *self.0.value.get() }
    }
}

impl<T> Drop for Guard<'_, T> {
    fn drop(&mut self) {
        // SAFETY: this thread holds the mutex.
        unsafe { libc::pthread_mutex_unlock(self.0.mutex.get()) };
    }
}

pub(super) trait Work: Sync {
    fn work(&self);
}

pub(super) struct Thread(libc::pthread_t);

// SAFETY: any thread may join another.
unsafe impl Send for Thread {}

impl Thread {
    /// Starts a thread with all signals blocked, so that the program's handlers never run on it.
    ///
    /// # Safety
    /// `work` must stay where it is until the thread has been joined.
    pub unsafe fn spawn<W: Work>(work: &W) -> Option<Self> {
        extern "C" fn start<W: Work>(work: *mut c_void) -> *mut c_void {
            // SAFETY: `spawn` passes a `W` that outlives the thread.
            unsafe { &*work.cast::<W>() }.work();
            ptr::null_mut()
        }

        let (mut all, mut saved, mut id) =
            (MaybeUninit::uninit(), MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: each call fills in its local before another reads it.
        unsafe {
            libc::sigfillset(all.as_mut_ptr());
            if libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), saved.as_mut_ptr()) != 0 {
                return None;
            }
            let code = libc::pthread_create(
                id.as_mut_ptr(),
                ptr::null(),
                start::<W>,
                ptr::from_ref(work).cast_mut().cast(),
            );
            libc::pthread_sigmask(libc::SIG_SETMASK, saved.as_ptr(), ptr::null_mut());
            (code == 0).then(|| Self(id.assume_init()))
        }
    }

    pub fn join(self) {
        // SAFETY: the thread is joinable, and `self` is its only handle.
        without_cancellation(|| unsafe { libc::pthread_join(self.0, ptr::null_mut()) });
    }
}

pub(super) fn process_id() -> libc::pid_t {
    // SAFETY: `getpid` has no precondition.
    unsafe { libc::getpid() }
}

/// At least four even on a small machine, since on a network threads mostly wait.
pub(super) fn suitable_threads() -> usize {
    // SAFETY: `sysconf` has no precondition.
    usize::try_from(unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }).unwrap_or(0).clamp(4, 16)
}

/// `RGLOB_THREADS`, unless it is unset or the program is setuid. A bad value means one.
pub(super) fn threads_from_environment() -> Option<usize> {
    use core::ffi::{CStr, c_char};

    unsafe extern "C" {
        fn secure_getenv(name: *const c_char) -> *const c_char;
    }
    // SAFETY: the name is a C string, and so is the result unless it is null.
    let value = unsafe {
        let value = secure_getenv(c"RGLOB_THREADS".as_ptr());
        (!value.is_null()).then(|| CStr::from_ptr(value).to_bytes())?
    };
    let append = |sum: usize, &digit: &u8| {
        sum.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)? as usize)
    };
    Some(value.iter().try_fold(0, append).unwrap_or(1).max(1))
}
