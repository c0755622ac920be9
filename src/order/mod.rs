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
mod version;

pub(crate) use texts::Texts;

use crate::config::Flags;
use crate::error::Result;
use crate::mem::List;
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
    let mut ranks = radix::Ranks::default();
    let key = |place, depth| if depth == 0 { tag_at(place) } else { 0 };
    ranks.sort(order.len(), key, |_| Ok(()))?;
    Indices::collect(ranks.indices().filter_map(|place| order.at(place).ok().copied()))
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
            Self::Version => version::compare(a.to_bytes(), b.to_bytes()),
            Self::Collated(collation) => collation.compare(a, b),
            Self::None | Self::Bytes => Ordering::Equal,
        };
        order.then_with(|| a.cmp(b))
    }
}
