//! Sorting paths, with allocations that may fail and comparisons that may be inconsistent.
//!
//! There are two sorts: [`radix`] goes by bytes, and [`merge`] by any comparison. A locale's order
//! takes both, because `strcoll` is slow. Each path first gets a cheap [key](keys):
//!
//! ```text
//! path   b.c   A-1   a1   é
//! key    bc    a1    a1   é (doubtful)
//! ```
//!
//! The radix sort orders the keys. `strcoll` is then asked only about `A-1` and `a1`, whose keys
//! tie, and about `é`, whose key is a guess. A build without the engine has just the merge sort.

#[cfg(engine)]
mod keys;
#[cfg(engine)]
mod learn;
pub(crate) mod merge;
#[cfg(engine)]
mod metered;
#[cfg(engine)]
pub(crate) mod radix;
#[cfg(engine)]
mod rank;

#[cfg(engine)]
pub(crate) use metered::Metered;
#[cfg(engine)]
pub(crate) use rank::{Indices, Texts, group_by_tag};

use crate::config::Flags;
use crate::mem::{after, before, common_prefix_len};
use crate::text::Collation;
use core::cmp::Ordering;
use core::ffi::CStr;

#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    Unsorted,
    /// The order of `strcmp`.
    Bytes,
    /// By bytes in ASCII lower case.
    Alpha,
    /// By bytes, but with runs of digits by value.
    Version,
    /// The order of `strcoll`.
    Collated(&'a dyn Collation),
}

impl<'a> Order<'a> {
    /// The order that the flags ask for, in a locale with this collation.
    #[inline(always)]
    pub fn new(flags: Flags, collation: Option<&'a dyn Collation>) -> Self {
        if flags.has(Flags::NOSORT) {
            Self::Unsorted
        } else if flags.has(Flags::BYTESORT) {
            Self::Bytes
        } else if flags.has(Flags::NUMSORT) {
            Self::Version
        } else if flags.has(Flags::ALPHASORT | Flags::NOCASE) {
            Self::Alpha
        } else {
            collation.map_or(Self::Bytes, Self::Collated)
        }
    }

    /// Compares two paths. Those that the order takes for equal go by their bytes.
    #[inline]
    pub fn compare(self, a: &CStr, b: &CStr) -> Ordering {
        let order = match self {
            Self::Alpha => compare_lowercase(a.to_bytes(), b.to_bytes()),
            Self::Version if Flags::NUMSORT.is_built() => {
                compare_versions(a.to_bytes(), b.to_bytes())
            }
            Self::Collated(collation) => collation.compare(a, b),
            _ => Ordering::Equal,
        };
        order.then_with(|| a.cmp(b))
    }
}

fn compare_lowercase(a: &[u8], b: &[u8]) -> Ordering {
    let same = a.iter().zip(b).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let next = |text: &[u8]| text.get(same).map(u8::to_ascii_lowercase);
    next(a).cmp(&next(b))
}

/// Compares runs of digits by value, and all else by bytes: `a7 < a08 < a9`, and `a01` equals `a1`.
fn compare_versions(a: &[u8], b: &[u8]) -> Ordering {
    // The common beginning decides nothing, except for the digits with which it ends.
    let same = before(a, common_prefix_len(a, b));
    let start = same.iter().rposition(|byte| !byte.is_ascii_digit()).map_or(0, |last| last + 1);
    let mut a = after(a, start);
    let mut b = after(b, start);
    loop {
        let order = match (a.first(), b.first()) {
            (Some(b'0'..=b'9'), Some(b'0'..=b'9')) => take_number(&mut a).cmp(&take_number(&mut b)),
            (Some(next), Some(other)) if next == other => {
                a = after(a, 1);
                b = after(b, 1);
                Ordering::Equal
            }
            (next, other) => return next.cmp(&other),
        };
        if order.is_ne() {
            return order;
        }
    }
}

/// Takes the digits off the start of `text`. Returns how many are left without the leading zeros, and
/// those digits. Such pairs compare as the numbers do, at any length.
fn take_number<'a>(text: &mut &'a [u8]) -> (usize, &'a [u8]) {
    let zeros = text.iter().take_while(|&&byte| byte == b'0').count();
    let significant = after(text, zeros);
    let len = significant.iter().take_while(|byte| byte.is_ascii_digit()).count();
    *text = after(significant, len);
    (len, before(significant, len))
}
