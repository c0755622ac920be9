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
    /// The order of `strverscmp`.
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

/// The order of `strverscmp(3)`: `000 < 00 < 01 < 010 < 09 < 0 < 1 < 9 < 10`.
fn compare_versions(a: &[u8], b: &[u8]) -> Ordering {
    let same = common_prefix_len(a, b);
    let last_other = before(a, same).iter().rposition(|byte| !byte.is_ascii_digit());
    // The digits that both texts have just before they differ.
    let number = after(before(a, same), last_other.map_or(0, |last| last + 1));
    let (a, b) = (after(a, same), after(b, same));
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_integer = |text: &[u8]| matches!(number.first().or(text.first()), Some(b'1'..=b'9'));
    let by_number = if is_integer(a) && is_integer(b) {
        digits(a).cmp(&digits(b))
    } else if !number.is_empty() && number.iter().all(|&digit| digit == b'0') {
        // Leading zeros make a fraction, and one that goes on comes before one that ends.
        (digits(a) == 0).cmp(&(digits(b) == 0))
    } else {
        Ordering::Equal
    };
    by_number.then_with(|| a.first().cmp(&b.first()))
}
