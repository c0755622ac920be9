//! Starting and joining worker threads without disturbing the process that they run in.

use super::without_cancellation;
use crate::config::{Flags, Threads};
use crate::mem::{boxed, parse};
use alloc::boxed::Box;
use core::ffi::{CStr, c_char, c_int, c_void};
use core::mem::MaybeUninit;
use core::ptr;

const MAX_THREADS: usize = 64;

/// The libc's default stack takes 8 MiB of address space, which it keeps when the thread ends.
const STACK_BYTES: usize = 256 << 10;
/// A worker that finds less of its stack free than this does no work.
const NEEDED_STACK_BYTES: usize = 64 << 10;

/// A fault raises these on the thread that causes it, and kills the process if they are blocked.
const SYNCHRONOUS_SIGNALS: [c_int; 6] =
    [libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGSEGV, libc::SIGSYS, libc::SIGTRAP];

/// A running thread. Dropping the handle joins it.
pub(crate) struct Thread {
    id: libc::pthread_t,
    /// The process that started the thread.
    process: libc::pid_t,
}

// SAFETY: POSIX lets any thread join another.
unsafe impl Send for Thread {}
// SAFETY: a shared reference allows only reading the process's id.
unsafe impl Sync for Thread {}

impl Thread {
    /// Starts a thread that takes none of the signals sent to the process. If the thread finds too
    /// little stack, it ends without running `body`.
    pub fn spawn(body: impl FnOnce() + Send + 'static) -> Option<Self> {
        // SAFETY: `body` is `'static`, so it borrows nothing.
        unsafe { Self::spawn_unchecked(body) }
    }

    /// Runs `own` on this thread, and meanwhile `other` on a second thread if one can be had.
    pub fn run_beside<T>(other: impl FnOnce() + Send, own: impl FnOnce() -> T) -> T {
        // SAFETY: dropping the handle joins the thread before this function returns or unwinds.
        let _thread = unsafe { Self::spawn_unchecked(other) };
        own()
    }

    /// # Safety
    /// The caller must join the thread while what `body` borrows is still alive.
    unsafe fn spawn_unchecked<F: FnOnce() + Send>(body: F) -> Option<Self> {
        extern "C" fn start<F: FnOnce()>(argument: *mut c_void) -> *mut c_void {
            // SAFETY: `spawn_unchecked` passes a box, and gives it up once the thread exists.
            let body = unsafe { Box::from_raw(argument.cast::<F>()) };
            if free_stack_bytes() > NEEDED_STACK_BYTES {
                body();
            }
            ptr::null_mut()
        }

        let argument = Box::into_raw(boxed(body).ok()?);
        let mut attributes = MaybeUninit::uninit();
        let mut id = MaybeUninit::uninit();
        // SAFETY: `pthread_attr_init` fills in the attributes, and a `pthread_create` that succeeds
        // fills in the id. The box goes to the thread, or is freed here if there is none.
        unsafe {
            let attributes = attributes.as_mut_ptr();
            libc::pthread_attr_init(attributes);
            libc::pthread_attr_setstacksize(attributes, STACK_BYTES);
            let code = with_signals_blocked(|| {
                libc::pthread_create(id.as_mut_ptr(), attributes, start::<F>, argument.cast())
            });
            libc::pthread_attr_destroy(attributes);
            if code != Some(0) {
                drop(Box::from_raw(argument));
                return None;
            }
            Some(Self { id: id.assume_init(), process: libc::getpid() })
        }
    }

    /// Whether this process is a child of `fork`, in which the thread no longer exists.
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

/// Runs `spawn` with the asynchronous signals blocked, so that a new thread inherits that mask.
/// The mask is only added to, since unblocking a signal would deliver one that is pending.
fn with_signals_blocked<T>(spawn: impl FnOnce() -> T) -> Option<T> {
    let mut added = MaybeUninit::uninit();
    let mut saved = MaybeUninit::uninit();
    // SAFETY: `sigfillset` fills in the first set, and a `pthread_sigmask` that succeeds the second.
    unsafe {
        libc::sigfillset(added.as_mut_ptr());
        for signal in SYNCHRONOUS_SIGNALS {
            libc::sigdelset(added.as_mut_ptr(), signal);
        }
        if libc::pthread_sigmask(libc::SIG_BLOCK, added.as_ptr(), saved.as_mut_ptr()) != 0 {
            return None;
        }
        let result = spawn();
        libc::pthread_sigmask(libc::SIG_SETMASK, saved.as_ptr(), ptr::null_mut());
        Some(result)
    }
}

/// How much stack the calling thread has left. glibc takes the program's thread-local storage out
/// of the stack that was asked for, so that may be very little.
fn free_stack_bytes() -> usize {
    let mut attributes = MaybeUninit::uninit();
    let mut lowest = ptr::null_mut();
    let mut size = 0;
    // SAFETY: the attributes are used only if `pthread_getattr_np` has filled them in.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return 0;
        }
        libc::pthread_attr_getstack(attributes.as_ptr(), &raw mut lowest, &raw mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
    }
    (&raw const size).addr().wrapping_sub(lowest.addr())
}

/// Settles how many threads a search may use, and remembers the number in `threads`. Searches ask
/// as late as they can, since most of them read one small directory.
pub(crate) fn count(threads: &mut Threads) -> usize {
    if !Flags::PARALLEL.is_built() {
        return 1;
    }
    if let Threads::Environment(flags) = *threads {
        *threads = count_from_environment().map_or(Threads::from_flags(flags), Threads::Exactly);
    }
    let count = match *threads {
        Threads::Exactly(count) => count.min(MAX_THREADS),
        _ => suitable_count(),
    };
    *threads = Threads::Exactly(count);
    count
}

/// One thread for each processor, but at least four, since on a network they mostly wait.
fn suitable_count() -> usize {
    // SAFETY: `sysconf` has no precondition.
    let processors = unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) };
    usize::try_from(processors).unwrap_or(0).clamp(4, 16)
}

/// `RGLOB_THREADS`, unless it is unset or the program is setuid. A bad value means one.
fn count_from_environment() -> Option<usize> {
    unsafe extern "C" {
        fn secure_getenv(name: *const c_char) -> *const c_char;
    }
    // SAFETY: the name is a C string, and the libc returns null or a C string.
    let value = unsafe {
        let value = secure_getenv(c"RGLOB_THREADS".as_ptr());
        (!value.is_null()).then(|| CStr::from_ptr(value).to_bytes())?
    };
    Some(parse(value).unwrap_or(1).max(1))
}
