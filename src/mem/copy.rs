//! Copying a name or a path.
#![allow(unsafe_code)]

use crate::profile::SHORTCUTS;

/// Up to 32 bytes, two moves that overlap take half as long as the call of `memcpy`.
///
/// # Safety
/// `to` must have room for `text`, and be no part of it.
pub(crate) unsafe fn copy_short(text: &[u8], to: *mut u8) {
    /// Copies the first and the last `N` bytes.
    unsafe fn ends<const N: usize>(text: &[u8], to: *mut u8) {
        if let Some((&first, &last)) = text.first_chunk::<N>().zip(text.last_chunk::<N>()) {
            // SAFETY: both places are within the room for the text.
            unsafe {
                to.cast::<[u8; N]>().write(first);
                to.add(text.len() - N).cast::<[u8; N]>().write(last);
            }
        }
    }

    // SAFETY: passed on to the caller.
    unsafe {
        match text.len() {
            len if !SHORTCUTS || len > 32 => to.copy_from_nonoverlapping(text.as_ptr(), len),
            16.. => ends::<16>(text, to),
            8.. => ends::<8>(text, to),
            4.. => ends::<4>(text, to),
            2.. => ends::<2>(text, to),
            _ => ends::<1>(text, to),
        }
    }
}
