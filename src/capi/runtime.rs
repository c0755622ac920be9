//! What `std` would supply: an allocator and a panic handler.

use super::heap;
use core::alloc::{GlobalAlloc, Layout};
use core::ptr;

/// The alignment that `malloc` is trusted with. ESP-IDF, for one, gives only that of a pointer.
const MALLOC_ALIGN: usize = if cfg!(target_os = "none") { align_of::<usize>() } else { 8 };

/// Rust's allocator, on the C heap.
///
/// A block that needs more than [`MALLOC_ALIGN`] is cut from a larger one. The byte before it then
/// tells how far back the larger one begins.
struct Malloc;

/// Whether a block has to be cut from a larger one. Only the engine has a type with a `u64` on the
/// heap, and no type needs more alignment than that.
fn is_overaligned(layout: Layout) -> bool {
    cfg!(engine) && align_of::<u64>() > MALLOC_ALIGN && layout.align() > MALLOC_ALIGN
}

// SAFETY: each block lies within one from `malloc`, and a request that cannot be aligned is refused.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !is_overaligned(layout) {
            let is_aligned = layout.align() <= MALLOC_ALIGN;
            return if is_aligned { heap::malloc(layout.size()).cast() } else { ptr::null_mut() };
        }
        let whole = heap::malloc(layout.size() + layout.align()).cast::<u8>();
        if whole.is_null() {
            return whole;
        }
        let offset = layout.align() - (whole.addr() & (layout.align() - 1));
        // SAFETY: the offset is between one and the number of extra bytes.
        unsafe {
            whole.add(offset - 1).write(offset as u8);
            whole.add(offset)
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller passes a block from `alloc`, with the same layout.
        unsafe {
            let offset = if is_overaligned(layout) { block.sub(1).read() } else { 0 };
            heap::free(block.sub(offset.into()).cast());
        }
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller passes a block from `alloc` with its layout, and a valid size.
        unsafe {
            if !is_overaligned(old) {
                // musl's `realloc` would add over a kilobyte to a program that only calls `fnmatch`.
                let resize = if cfg!(engine) { heap::resize } else { heap::relocate };
                return resize(block.cast(), old.size(), size).cast();
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, old.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, old.size().min(size));
                self.dealloc(block, old);
            }
            moved
        }
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

/// No code reaches the handler. The tests prove that by building with `RGLOB_PROVE`, under which the
/// library links only if the compiler has dropped it.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    // SAFETY: `abort` has no precondition, and `rglob_can_panic` does not exist.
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
