//! Raw system calls. Unlike libc's `open` and `close` they are not cancellation points, so
//! `pthread_cancel` cannot unwind through a search.

use crate::errno::{Errno, Result};
use core::ffi::c_long;

/// Makes a system call, again if a signal interrupts it.
///
/// # Safety
/// The arguments must be what the call's manual page requires.
#[inline]
pub(super) unsafe fn retrying(number: c_long, arguments: [usize; 4]) -> Result<usize> {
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
#[inline]
pub(super) unsafe fn once(number: c_long, [a, b, c, d]: [usize; 4]) -> Result<usize> {
    #[allow(clippy::needless_late_init, reason = "the assembly assigns it")]
    let result: isize;
    // `syscall` is not a name that POSIX reserves, so inside musl a program may have its own.
    cfg_select! {
        all(target_arch = "x86_64", target_pointer_width = "64") => {
            // SAFETY: this is the kernel's calling convention; the rest is passed on to the caller.
            unsafe {
                core::arch::asm!("syscall", inlateout("rax") number as isize => result,
                    in("rdi") a, in("rsi") b, in("rdx") c, in("r10") d,
                    lateout("rcx") _, lateout("r11") _, options(nostack));
            }
        }
        target_arch = "aarch64" => {
            // SAFETY: this is the kernel's calling convention; the rest is passed on to the caller.
            unsafe {
                core::arch::asm!("svc 0", in("x8") number, inlateout("x0") a as isize => result,
                    in("x1") b, in("x2") c, in("x3") d, options(nostack));
            }
        }
        _ => {
            // SAFETY: passed on to the caller.
            result = match unsafe { libc::syscall(number, a, b, c, d) } {
                -1 => -(super::errno().raw() as isize),
                value => value as isize,
            };
        }
    }
    usize::try_from(result).map_err(|_| Errno::from_raw(-result as i32))
}
