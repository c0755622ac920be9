//! The little of POSIX threads that workers need.

use super::without_cancellation;
use crate::mem::{boxed, parse};
use alloc::boxed::Box;
use core::cell::UnsafeCell;
use core::ffi::{CStr, c_char, c_void};
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};
use core::ptr;

/// A value behind a mutex. It must not move once used.
pub(crate) struct Mutex<T> {
    raw: UnsafeCell<libc::pthread_mutex_t>,
    value: UnsafeCell<T>,
}

// SAFETY: the value is reached only with the mutex held.
unsafe impl<T: Send> Sync for Mutex<T> {}

impl<T> Mutex<T> {
    pub fn new(value: T) -> Self {
        Self { raw: libc::PTHREAD_MUTEX_INITIALIZER.into(), value: value.into() }
    }

    pub fn lock(&self) -> Guard<'_, T> {
        // SAFETY: the mutex is initialised.
        unsafe { libc::pthread_mutex_lock(self.raw.get()) };
        Guard(self, PhantomData)
    }
}

/// Only the thread that has locked a mutex may unlock it, so this is not `Send`.
pub(crate) struct Guard<'a, T>(&'a Mutex<T>, PhantomData<*mut T>);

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
        unsafe { libc::pthread_mutex_unlock(self.0.raw.get()) };
    }
}

/// A condition variable, for use with one mutex. It must not move once used.
pub(crate) struct Condvar(UnsafeCell<libc::pthread_cond_t>);

// SAFETY: POSIX lets threads use one at once.
unsafe impl Sync for Condvar {}

impl Condvar {
    pub fn new() -> Self {
        Self(UnsafeCell::new(libc::PTHREAD_COND_INITIALIZER))
    }

    pub fn wait<T>(&self, guard: &mut Guard<'_, T>) {
        // SAFETY: both are initialised, and this thread holds the mutex.
        let wait = || unsafe { libc::pthread_cond_wait(self.0.get(), guard.0.raw.get()) };
        without_cancellation(wait);
    }

    pub fn notify_one(&self) {
        // SAFETY: it is initialised.
        unsafe { libc::pthread_cond_signal(self.0.get()) };
    }
}

/// Dropping it joins the thread.
pub(crate) struct Thread {
    id: libc::pthread_t,
    process: libc::pid_t,
}

// SAFETY: any thread may join another, and a shared reference allows nothing.
unsafe impl Send for Thread {}
// SAFETY: as for `Send`.
unsafe impl Sync for Thread {}

/// The libc's default takes 8 MiB of address space, which it keeps when the thread ends.
const STACK_BYTES: usize = 256 << 10;
const NEEDED_BYTES: usize = 64 << 10;

/// A fault raises these on the thread that causes it, and kills the process if they are blocked.
const SYNCHRONOUS_SIGNALS: [libc::c_int; 6] =
    [libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGSEGV, libc::SIGSYS, libc::SIGTRAP];

impl Thread {
    /// Starts a thread that takes none of the signals sent to the process. If it finds too little
    /// stack, it ends without running `body`.
    pub fn spawn(body: impl FnOnce() + Send + 'static) -> Option<Self> {
        // SAFETY: the body borrows nothing.
        unsafe { Self::spawn_unchecked(body) }
    }

    /// Runs `own` on this thread, and meanwhile `other` on another if one can be had.
    pub fn beside<T>(other: impl FnOnce() + Send, own: impl FnOnce() -> T) -> T {
        // SAFETY: the thread is joined before this returns or unwinds.
        let _thread = unsafe { Self::spawn_unchecked(other) };
        own()
    }

    /// # Safety
    /// The thread must be joined while what `body` borrows is alive.
    unsafe fn spawn_unchecked<F: FnOnce() + Send>(body: F) -> Option<Self> {
        extern "C" fn start<F: FnOnce()>(argument: *mut c_void) -> *mut c_void {
            // SAFETY: the argument is a box that has been given up.
            let body = unsafe { Box::from_raw(argument.cast::<F>()) };
            if free_stack() > NEEDED_BYTES {
                body();
            }
            ptr::null_mut()
        }

        let (mut blocked, mut saved) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let (mut attributes, mut id) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let (blocked, attributes) = (blocked.as_mut_ptr(), attributes.as_mut_ptr());
        let argument = Box::into_raw(boxed(body).ok()?);
        // SAFETY: each call fills in its local before another reads it. The box goes either to the
        // thread or back to its owner.
        unsafe {
            libc::sigfillset(blocked);
            SYNCHRONOUS_SIGNALS.iter().for_each(|&signal| _ = libc::sigdelset(blocked, signal));
            libc::pthread_attr_init(attributes);
            libc::pthread_attr_setstacksize(attributes, STACK_BYTES);
            let mut code = libc::pthread_sigmask(libc::SIG_SETMASK, blocked, saved.as_mut_ptr());
            if code == 0 {
                code =
                    libc::pthread_create(id.as_mut_ptr(), attributes, start::<F>, argument.cast());
                libc::pthread_sigmask(libc::SIG_SETMASK, saved.as_ptr(), ptr::null_mut());
            }
            libc::pthread_attr_destroy(attributes);
            if code != 0 {
                drop(Box::from_raw(argument));
            }
            (code == 0).then(|| Self { id: id.assume_init(), process: libc::getpid() })
        }
    }

    /// Whether this is a child of `fork`, in which the thread is gone and may have held a lock.
    pub fn is_lost(&self) -> bool {
        // SAFETY: `getpid` has no precondition.
        self.process != unsafe { libc::getpid() }
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        if !self.is_lost() {
            // SAFETY: the thread is joinable, and `self` is its only handle.
            without_cancellation(|| unsafe { libc::pthread_join(self.id, ptr::null_mut()) });
        }
    }
}

/// glibc takes the program's thread-local storage out of the stack that was asked for.
fn free_stack() -> usize {
    let (mut attributes, mut lowest, mut size) = (MaybeUninit::uninit(), ptr::null_mut(), 0);
    // SAFETY: the first call fills in the attributes, or else they are not used.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return 0;
        }
        libc::pthread_attr_getstack(attributes.as_ptr(), &raw mut lowest, &raw mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
    }
    (&raw const size).addr().wrapping_sub(lowest.addr())
}

/// At least four even on a small machine, since on a network threads mostly wait.
pub(crate) fn suitable_count() -> usize {
    // SAFETY: `sysconf` has no precondition.
    usize::try_from(unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }).unwrap_or(0).clamp(4, 16)
}

/// `RGLOB_THREADS`, unless it is unset or the program is setuid. A bad value means one.
pub(crate) fn count_from_environment() -> Option<usize> {
    unsafe extern "C" {
        fn secure_getenv(name: *const c_char) -> *const c_char;
    }
    // SAFETY: the name is a C string, and so is the result unless it is null.
    let value = unsafe {
        let value = secure_getenv(c"RGLOB_THREADS".as_ptr());
        (!value.is_null()).then(|| CStr::from_ptr(value).to_bytes())?
    };
    Some(parse(value).unwrap_or(1).max(1))
}
