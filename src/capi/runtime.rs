//! What `std` would supply: an allocator and a panic handler.

use crate::host::heap;
use core::alloc::{GlobalAlloc, Layout};

/// Every `malloc` aligns to at least this, and no type in the library needs more.
const ALIGNMENT: usize = 8;

struct Malloc;

// SAFETY: blocks come from the C heap, and requests that it might misalign are refused.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() <= ALIGNMENT {
            heap::malloc(layout.size()).cast()
        } else {
            core::ptr::null_mut()
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller passes a block from this allocator.
        unsafe { heap::free(block.cast()) }
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller passes a block from this allocator.
        unsafe { heap::realloc(block.cast(), size).cast() }
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

/// Reached only if the library has a bug: see "Panics" in docs/guarantees.md.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    cfg_select! {
        // SAFETY: `abort` has no precondition.
        target_os = "linux" => { unsafe { libc::abort() } }
        // SAFETY: the instruction raises a fault, and touches nothing.
        target_arch = "arm" => { unsafe { core::arch::asm!("udf #0", options(noreturn)) } }
        _ => { loop { core::hint::spin_loop() } }
    }
}
