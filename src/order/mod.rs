//! Sorting, with allocations that may fail and comparisons that may be inconsistent.
//!
//! There are two sorts: [`radix`] goes by bytes, and [`merge`] by any comparison. An order other
//! than that of bytes takes both. Cheap [`keys`] come first, and the merge then asks the true
//! comparison only what they leave in doubt.

mod keys;
mod learn;
pub(crate) mod merge;
pub(crate) mod radix;
mod texts;

pub(crate) use texts::Texts;

use crate::config::Flags;
use crate::error::Result;
use crate::mem::{List, after, before};
use crate::text::Collation;
use core::cmp::Ordering;
use core::ffi::CStr;
use keys::{DOUBTFUL, Weights};

#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    None,
    /// What the walk yields by itself.
    Bytes,
    Alpha,
    Version,
    Collated(&'a dyn Collation),
}

pub(crate) type Indices = List<u32, 32>;

/// `order`, sorted stably by the tags of its indices.
pub(crate) fn by_tag(order: &Indices, tag: impl Fn(u32) -> u32) -> Result<Indices> {
    let tag_at = |place| order.at(place).map_or(0, |&index| u64::from(tag(index)) << 32);
    let key = |place, depth| if depth == 0 { tag_at(place) } else { 0 };
    let index = |place| order.at(place).map_or(0, |&index| index);
    Indices::collect(radix::sort(&mut List::new(), order.len(), key, |_| Ok(()))?.map(index))
}

impl<'a> Order<'a> {
    pub fn new(flags: Flags, collation: Option<&'a dyn Collation>) -> Self {
        if flags.has(Flags::NOSORT) {
            Self::None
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

    /// The indices of `texts`, which come from a walk, in order.
    pub fn rank(self, texts: &Texts) -> Result<Indices> {
        let weights = match self {
            Self::None | Self::Bytes => return Indices::collect(0..texts.len() as u32),
            Self::Alpha => Weights::of(|byte| byte.to_ascii_lowercase().into()),
            Self::Version => Weights::of(|byte| DOUBTFUL | u16::from(byte)),
            Self::Collated(collation) => learn::weights(texts, collation)?,
        };
        keys::rank(texts, &weights, &|a, b| {
            self.compare(texts.terminated(a), texts.terminated(b)).is_lt()
        })
    }

    fn compare(self, a: &CStr, b: &CStr) -> Ordering {
        let lowercase = u8::to_ascii_lowercase;
        let order = match self {
            Self::Alpha => {
                a.to_bytes().iter().map(lowercase).cmp(b.to_bytes().iter().map(lowercase))
            }
            Self::Version => compare_versions(a.to_bytes(), b.to_bytes()),
            Self::Collated(collation) => collation.compare(a, b),
            Self::None | Self::Bytes => Ordering::Equal,
        };
        order.then_with(|| a.cmp(b))
    }
}

/// The order of `strverscmp(3)`: `000 < 00 < 01 < 010 < 09 < 0 < 1 < 9 < 10`.
fn compare_versions(a: &[u8], b: &[u8]) -> Ordering {
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let start = before(a, same).iter().rposition(|byte| !byte.is_ascii_digit());
    let number = after(before(a, same), start.map_or(0, |last| last + 1));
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
