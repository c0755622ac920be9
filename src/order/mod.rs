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
use crate::error::{Fatal, Result};
use crate::mem::List;
use crate::text::Collation;
use core::cmp::Ordering;
use core::ffi::CStr;
use keys::Weights;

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

/// The numbers from zero up to `count`.
fn indices(count: usize) -> Result<Indices> {
    let mut all = Indices::new();
    all.pad(count, 0)?;
    all.iter_mut().zip(0..).for_each(|(place, index)| *place = index);
    Ok(all)
}

/// `order`, sorted stably by the tags at its indices, which are below `groups`.
pub(crate) fn by_tag(order: &[u32], tags: &[u32], groups: u32) -> Result<Indices> {
    let (mut sorted, mut next) = (Indices::of(order)?, Indices::new());
    next.pad(groups as usize, 0)?;
    for &tag in tags {
        *next.at_mut(tag)? += 1;
    }
    next.iter_mut().fold(0, |start, count| start + core::mem::replace(count, start));
    for &index in order {
        let tag = tags.get(index as usize);
        let place = tag.and_then(|&tag| next.get_mut(tag as usize)).ok_or(Fatal::Bug)?;
        *sorted.get_mut(*place as usize).ok_or(Fatal::Bug)? = index;
        *place += 1;
    }
    Ok(sorted)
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
        let learnt = match self {
            Self::None | Self::Bytes => return indices(texts.len()),
            Self::Collated(collation) => learn::weights(texts, collation)?,
            _ => None,
        };
        let weights = learnt.as_ref().unwrap_or(match self {
            Self::Alpha => Weights::LOWERCASE,
            Self::Collated(_) => Weights::GUESSED,
            _ => Weights::BYTES,
        });
        keys::rank(texts, weights, &|a, b| {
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
