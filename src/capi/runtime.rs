//! What `std` would supply: an allocator and a panic handler.

use super::heap;
use core::alloc::{GlobalAlloc, Layout};

/// Every `malloc` aligns to at least this, and no type in the library needs more.
const ALIGNMENT: usize = 8;

struct Malloc;

// SAFETY: blocks come from the C heap, and requests that it might misalign are refused.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let is_aligned = layout.align() <= ALIGNMENT;
        if is_aligned { heap::malloc(layout.size()).cast() } else { core::ptr::null_mut() }
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller passes a block from this allocator.
        unsafe { heap::free(block.cast()) }
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller passes a block from this allocator.
        unsafe { heap::resize(block.cast(), old.size(), size).cast() }
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

/// No code reaches this. The tests prove that by building with `RGLOB_PROVE`, under which the
/// library links only if the compiler has dropped the handler.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    // SAFETY: `abort` has no precondition, and the other does not exist.
    #[cfg(any(prove, not(target_os = "none")))]
    unsafe extern "C" {
        #[cfg_attr(prove, link_name = "rglob_can_panic")]
        safe fn abort() -> !;
    }
    #[cfg(not(any(prove, not(target_os = "none"))))]
    let abort = || loop {
        core::hint::spin_loop();
    };
    abort()
}
