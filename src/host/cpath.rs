//! An owned C string the size of one pointer.
//!
//! The walk writes each match once, into one of these. In the C library it is a `malloc` block,
//! so the same pointer ends up in `gl_pathv`.
#![allow(unsafe_code)]

use crate::errno::{Errno, Result};
use core::ffi::CStr;
use core::ptr::NonNull;

/// How many paths ahead a loop should [prefetch](CPath::prefetch).
pub(crate) const LOOK_AHEAD: usize = 16;

#[repr(transparent)]
pub(crate) struct CPath(NonNull<u8>);

// SAFETY: it owns its block, and never changes it.
unsafe impl Send for CPath {}
// SAFETY: as for `Send`.
unsafe impl Sync for CPath {}

impl CPath {
    /// The parts, one after another.
    #[inline(never)]
    pub fn join(parts: &[&[u8]]) -> Result<Self> {
        Self::join_inline(parts)
    }

    /// [`Self::join`] for the hot loop.
    #[cfg_attr(extended, inline(always))]
    pub fn of_entry(directory: &[u8], name: &[u8], rest: &[u8]) -> Result<Self> {
        if cfg!(extended) && rest.is_empty() {
            Self::join_inline(&[directory, name])
        } else {
            Self::join(&[directory, name, rest])
        }
    }

    #[inline(always)]
    fn join_inline(parts: &[&[u8]]) -> Result<Self> {
        let size = parts.iter().try_fold(1, |size: usize, part| size.checked_add(part.len()));
        let start = size.and_then(block::allocate).ok_or(Errno::ENOMEM)?;
        let mut end = start.as_ptr();
        // SAFETY: the block is new, and has room for all the parts and the NUL.
        unsafe {
            for part in parts {
                end.copy_from_nonoverlapping(part.as_ptr(), part.len());
                end = end.add(part.len());
            }
            end.write(0);
        }
        Ok(Self(start))
    }

    /// Starts loading the text. A sorted list is scattered over the heap, and a loop over it
    /// would otherwise wait for memory at each step.
    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch(self.0.as_ptr());
        // `strlen` reads 32 bytes at once, which often reach into the next cache line.
        prefetch(self.0.as_ptr().wrapping_add(48));
    }

    #[inline]
    pub fn as_c_str(&self) -> &CStr {
        // SAFETY: `join` ended the block with a NUL, and it lives as long as `self`.
        unsafe { CStr::from_ptr(self.0.as_ptr().cast()) }
    }

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.as_c_str().to_bytes()
    }

    /// The bytes, for a loop that ends early and should not pay for `strlen`.
    pub fn bytes(&self) -> impl Iterator<Item = u8> {
        let mut next = self.0;
        core::iter::from_fn(move || {
            // SAFETY: `next` is in the block, since it never passes the NUL.
            unsafe { Some(next.read()).filter(|&byte| byte != 0).inspect(|_| next = next.add(1)) }
        })
    }

    /// Gives the block up to a caller who will `free` it.
    #[cfg(all(feature = "capi", extended, target_os = "linux"))]
    pub fn into_raw(self) -> *mut core::ffi::c_char {
        core::mem::ManuallyDrop::new(self).0.as_ptr().cast()
    }
}

/// Any address will do.
#[inline(always)]
pub(crate) fn prefetch(address: *const u8) {
    cfg_select! {
        // SAFETY: SSE is part of x86-64, and the instruction cannot fault.
        target_arch = "x86_64" => { unsafe { core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast()) } }
        _ => { let _ = address; }
    }
}

impl Drop for CPath {
    fn drop(&mut self) {
        // SAFETY: the block came from `allocate`, and nothing else owns it.
        unsafe { block::release(self.0) }
    }
}

#[cfg(feature = "capi")]
mod block {
    use crate::host::heap;
    use core::ptr::NonNull;

    pub fn allocate(size: usize) -> Option<NonNull<u8>> {
        NonNull::new(heap::malloc(size).cast())
    }

    pub unsafe fn release(block: NonNull<u8>) {
        // SAFETY: the caller passes a block from `malloc`, once.
        unsafe { heap::free(block.as_ptr().cast()) }
    }
}

/// Rust's allocator wants the layout back, so it is kept in front of the block.
#[cfg(not(feature = "capi"))]
mod block {
    use core::alloc::Layout;
    use core::ptr::NonNull;

    pub fn allocate(size: usize) -> Option<NonNull<u8>> {
        let (layout, _) = Layout::new::<Layout>().extend(Layout::array::<u8>(size).ok()?).ok()?;
        // SAFETY: the layout is not empty, and begins with room for a `Layout`.
        unsafe {
            let header = NonNull::new(alloc::alloc::alloc(layout))?.cast::<Layout>();
            header.write(layout);
            Some(header.add(1).cast())
        }
    }

    pub unsafe fn release(block: NonNull<u8>) {
        // SAFETY: the caller passes a block from `allocate`, once, so its layout precedes it.
        unsafe {
            let header = block.cast::<Layout>().sub(1);
            alloc::alloc::dealloc(header.as_ptr().cast(), header.read());
        }
    }
}
