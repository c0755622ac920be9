//! Raw system calls. Unlike libc's `open` and `close` they are not cancellation points, so
//! `pthread_cancel` cannot unwind through a search.
//!
//! The `rustix` crate would bring `statx` and a static on 32-bit systems, and those cancellation
//! points where it has no assembly.

use crate::error::{Errno, Result};
use core::ffi::c_long;

/// Makes a system call, again if a signal interrupts it.
///
/// # Safety
/// The arguments must be what the call's manual page requires.
pub(super) unsafe fn retrying(number: c_long, arguments: [usize; 4]) -> Result<usize, Errno> {
    loop {
        // SAFETY: passed on to the caller.
        match unsafe { once(number, arguments) } {
            Err(errno) if errno.raw() == libc::EINTR => {}
            result => return result,
        }
    }
}

/// Makes a system call.
///
/// # Safety
/// The arguments must be what the call's manual page requires.
pub(super) unsafe fn once(number: c_long, arguments: [usize; 4]) -> Result<usize, Errno> {
    // SAFETY: passed on to the caller.
    let result = unsafe { enter_kernel(number, arguments) };
    usize::try_from(result).map_err(|_| Errno::from_raw(-result as i32))
}

#[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
unsafe fn enter_kernel(number: c_long, [a, b, c, d]: [usize; 4]) -> isize {
    let result;
    // SAFETY: this is the kernel's calling convention; the rest is passed on to the caller.
    unsafe {
        core::arch::asm!("syscall", inlateout("rax") number as isize => result,
            in("rdi") a, in("rsi") b, in("rdx") c, in("r10") d,
            lateout("rcx") _, lateout("r11") _, options(nostack));
    }
    result
}

#[cfg(all(target_arch = "aarch64", target_pointer_width = "64"))]
unsafe fn enter_kernel(number: c_long, [a, b, c, d]: [usize; 4]) -> isize {
    let result;
    // SAFETY: this is the kernel's calling convention; the rest is passed on to the caller.
    unsafe {
        core::arch::asm!("svc 0", in("x8") number, inlateout("x0") a as isize => result,
            in("x1") b, in("x2") c, in("x3") d, options(nostack));
    }
    result
}

#[cfg(not(all(
    any(target_arch = "x86_64", target_arch = "aarch64"),
    target_pointer_width = "64"
)))]
unsafe fn enter_kernel(number: c_long, [a, b, c, d]: [usize; 4]) -> isize {
    // SAFETY: passed on to the caller.
    match unsafe { libc::syscall(number as _, a, b, c, d) } {
        -1 => -(crate::sys::errno().raw() as isize),
        value => value as isize,
    }
}
