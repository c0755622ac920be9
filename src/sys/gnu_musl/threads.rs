//! The little of POSIX threads that workers need.

use super::libc_calls::without_cancellation;
use crate::config::Threads;
use crate::error::Result;
use crate::mem::{Boxed, List};
use core::cell::UnsafeCell;
use core::ffi::c_void;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ops::{Deref, DerefMut};
use core::ptr;

const MAX_THREADS: usize = 64;

/// What a thread can wait for.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    Work,
    Result,
}

/// A value behind a mutex, with a condition variable for each [`Event`]. It must not move once used.
pub(crate) struct Monitor<T> {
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

    fn event(&self, event: Event) -> *mut libc::pthread_cond_t {
        let [work, result] = &self.events;
        match event {
            Event::Work => work.get(),
            Event::Result => result.get(),
        }
    }

    pub fn lock(&self) -> Guard<'_, T> {
        /// It is never held for as long as going to sleep takes.
        const SPINS: usize = 200;

        // SAFETY: the mutex is initialised.
        unsafe {
            for _ in 0..SPINS {
                if libc::pthread_mutex_trylock(self.mutex.get()) == 0 {
                    return Guard(self);
                }
                core::hint::spin_loop();
            }
            libc::pthread_mutex_lock(self.mutex.get());
        }
        Guard(self)
    }
}

pub(crate) struct Guard<'a, T>(&'a Monitor<T>);

impl<T> Guard<'_, T> {
    pub fn wait(&mut self, event: Event) {
        // SAFETY: both are initialised, and this thread holds the mutex.
        without_cancellation(|| unsafe {
            libc::pthread_cond_wait(self.0.event(event), self.0.mutex.get())
        });
    }

    pub fn wake_one(&self, event: Event) {
        // SAFETY: the condition variable is initialised.
        unsafe { libc::pthread_cond_signal(self.0.event(event)) };
    }

    pub fn wake_all(&self, event: Event) {
        // SAFETY: the condition variable is initialised.
        unsafe { libc::pthread_cond_broadcast(self.0.event(event)) };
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

/// What a team's threads share.
pub(crate) trait Work: Sync {
    /// What each has to itself.
    type Kit: Send;

    fn work(&self, kit: Self::Kit);

    /// Makes `work` return, or lets it stay again.
    fn dismiss(&self, dismissed: bool);
}

/// Threads, and the work that they share. Dropping it joins them.
pub(crate) struct Team<W: Work> {
    work: ManuallyDrop<Boxed<W>>,
    threads: List<Thread>,
    /// The process that the threads are in.
    process: libc::pid_t,
}

impl<W: Work> Team<W> {
    pub fn new(work: W) -> Result<Self> {
        Ok(Self { work: ManuallyDrop::new(Boxed::new(work)?), threads: List::new(), process: 0 })
    }

    pub fn len(&self) -> usize {
        self.threads.len()
    }

    pub fn spawn(&mut self, kit: W::Kit) -> Option<()> {
        self.threads.reserve(1).ok()?;
        self.process = process_id();
        let work: &W = &self.work;
        // SAFETY: the work is on the heap, and is freed only after the thread has been joined.
        let thread = unsafe { Thread::spawn(move || work.work(kit)) }?;
        self.threads.push(thread).ok()
    }

    /// In a child of `fork` the threads are gone, and one of them may have held a lock. The work
    /// must not be used there, and is never freed.
    pub fn is_orphaned(&self) -> bool {
        !self.threads.is_empty() && self.process != process_id()
    }

    pub fn join(&mut self) {
        if !self.threads.is_empty() && !self.is_orphaned() {
            self.work.dismiss(true);
            core::iter::from_fn(|| self.threads.pop()).for_each(Thread::join);
            self.work.dismiss(false);
        }
    }
}

impl<W: Work> Deref for Team<W> {
    type Target = W;

    fn deref(&self) -> &W {
        &self.work
    }
}

impl<W: Work> Drop for Team<W> {
    fn drop(&mut self) {
        self.join();
        if self.threads.is_empty() {
            // SAFETY: no thread has the work, and it is not used again.
            unsafe { ManuallyDrop::drop(&mut self.work) };
        }
    }
}

/// The libc's own stacks take 8 MiB of address space each, and it keeps them when threads end.
pub(crate) struct Thread {
    id: libc::pthread_t,
    stack: *mut c_void,
}

/// The libc puts the program's thread-local storage there too.
const STACK_BYTES: usize = 512 << 10;
/// It is a whole number of pages on every machine.
const GUARD_BYTES: usize = 64 << 10;
const NEEDED_BYTES: usize = 64 << 10;

// SAFETY: any thread may join another.
unsafe impl Send for Thread {}
// SAFETY: a shared reference allows nothing.
unsafe impl Sync for Thread {}

impl Thread {
    /// Starts a thread with all signals blocked, so that the program's handlers never run on it.
    /// If it finds too little stack, it ends without running `body`.
    ///
    /// # Safety
    /// The thread must be joined while what `body` borrows is alive.
    pub unsafe fn spawn<F: FnOnce() + Send>(body: F) -> Option<Self> {
        extern "C" fn start<F: FnOnce()>(argument: *mut c_void) -> *mut c_void {
            // SAFETY: `spawn` passes this box, and gives it up.
            let (body, stack) =
                *unsafe { alloc::boxed::Box::from_raw(argument.cast::<(F, usize)>()) };
            if (&raw const stack).addr().wrapping_sub(stack) > GUARD_BYTES + NEEDED_BYTES {
                body();
            }
            ptr::null_mut()
        }

        let (mut all, mut saved) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let (mut attributes, mut id) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let mut argument = Boxed::new((body, 0)).ok()?.into_inner();
        let (access, kind) =
            (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: each call fills in its local before another reads it. The mapping is new, and
        // the box goes either to the thread or back to its owner.
        unsafe {
            let stack = libc::mmap(ptr::null_mut(), STACK_BYTES, access, kind, -1, 0);
            if stack == libc::MAP_FAILED {
                return None;
            }
            argument.1 = stack.addr();
            let (argument, attributes) =
                (alloc::boxed::Box::into_raw(argument), attributes.as_mut_ptr());
            libc::sigfillset(all.as_mut_ptr());
            libc::pthread_attr_init(attributes);
            let room = stack.byte_add(GUARD_BYTES);
            let started = libc::mprotect(stack, GUARD_BYTES, libc::PROT_NONE) == 0
                && libc::pthread_attr_setstack(attributes, room, STACK_BYTES - GUARD_BYTES) == 0
                && libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), saved.as_mut_ptr()) == 0
                && {
                    let code = libc::pthread_create(
                        id.as_mut_ptr(),
                        attributes,
                        start::<F>,
                        argument.cast(),
                    );
                    libc::pthread_sigmask(libc::SIG_SETMASK, saved.as_ptr(), ptr::null_mut());
                    code == 0
                };
            libc::pthread_attr_destroy(attributes);
            if !started {
                drop(alloc::boxed::Box::from_raw(argument));
                libc::munmap(stack, STACK_BYTES);
            }
            started.then(|| Self { id: id.assume_init(), stack })
        }
    }

    pub fn join(self) {
        // SAFETY: the thread is joinable, `self` is its only handle, and its stack is then unused.
        without_cancellation(|| unsafe {
            libc::pthread_join(self.id, ptr::null_mut());
            libc::munmap(self.stack, STACK_BYTES);
        });
    }
}

fn process_id() -> libc::pid_t {
    // SAFETY: `getpid` has no precondition.
    unsafe { libc::getpid() }
}

/// It is settled when first needed, since most calls read one small directory.
pub(crate) fn thread_count(threads: &mut Threads) -> usize {
    if core::mem::take(&mut threads.from_environment) {
        threads.count = from_environment().unwrap_or(threads.count);
    }
    threads.count = if threads.count == 0 { suitable() } else { threads.count.min(MAX_THREADS) };
    threads.count
}

/// At least four even on a small machine, since on a network threads mostly wait.
fn suitable() -> usize {
    // SAFETY: `sysconf` has no precondition.
    usize::try_from(unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }).unwrap_or(0).clamp(4, 16)
}

/// `RGLOB_THREADS`, unless it is unset or the program is setuid. A bad value means one.
fn from_environment() -> Option<usize> {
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
        sum.checked_mul(10)?
            .checked_add(usize::from(digit.checked_sub(b'0').filter(|&digit| digit < 10)?))
    };
    Some(value.iter().try_fold(0, append).unwrap_or(1).max(1))
}
