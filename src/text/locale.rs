//! The questions that a locale answers. A *wide* character is a `wchar_t`, or a byte that stands
//! for itself, marked with [`RAW_BYTE`](super::RAW_BYTE).

use super::WideRanks;
use core::cmp::Ordering;
use core::ffi::CStr;

/// A bound on the name in `[.name.]` or `[:name:]`, far above any in a real locale.
pub(crate) const MAX_ELEMENT_BYTES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    /// Each byte is a character.
    Bytes,
    Utf8,
    /// GBK, Shift-JIS and their kin, in which a later byte of a character can look like ASCII.
    Legacy,
}

/// What matching asks of a locale. The provided methods order characters by code point.
pub(crate) trait Ctype: Sync {
    fn encoding(&self) -> Encoding;

    /// The valid character that begins `text`, and its length in bytes.
    fn decode(&self, text: &[u8]) -> Option<(u32, usize)>;

    /// Whether a character is in the class `[:name:]`. `None` if the locale has no such class.
    fn in_class(&self, wide: u32, name: &[u8]) -> Option<bool>;

    /// The lower case and the upper case of a character, in that order.
    fn cases(&self, wide: u32) -> [u32; 2];

    /// The rank of each byte in the order that ranges go by. `None` if that is the byte's value.
    fn byte_ranks(&self) -> Option<&[u8; 256]> {
        None
    }

    /// The rank of each wide character in the order that ranges go by. `None` if that is the
    /// character's code point.
    fn wide_ranks(&self) -> Option<WideRanks<'_>> {
        None
    }

    /// The rank of a contraction, which is several characters that collate as one, like Czech
    /// `ch`. `None` if `text` is not a contraction.
    fn contraction_rank(&self, _text: &[u8], _: Encoding) -> Option<u32> {
        None
    }

    /// Whether `text` begins with a character of the class `[=member=]`.
    fn starts_with_equivalent(&self, text: &[u8], member: &[u8]) -> bool {
        crate::mem::has_prefix(text, member)
    }

    /// The steps of work that [`Self::starts_with_equivalent`] takes to look up a character.
    fn equivalence_cost(&self, _character: &[u8]) -> usize {
        0
    }
}

/// What sorting asks of a locale whose order is not that of bytes.
pub(crate) trait Collation {
    /// `strcoll`.
    fn compare(&self, a: &CStr, b: &CStr) -> Ordering;

    /// Compares two short texts by their primary weights alone, so that `e`, `E` and `é` are equal
    /// in English. `None` if the locale cannot tell.
    fn compare_primary(&self, _: &[u8], _: &[u8]) -> Option<Ordering> {
        None
    }

    /// The processor time that the calling thread has used, in nanoseconds. A locale whose
    /// comparisons are always quick need not tell.
    #[cfg(engine)]
    fn processor_time(&self) -> u64 {
        0
    }
}
