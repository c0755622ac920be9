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
use crate::error::{Result, Stop};
use crate::mem::List;
use crate::profile::{self, inline};
use crate::text::Collation;
use core::cmp::Ordering;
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

pub(crate) type Indices = List<u32, { inline(64) }>;

/// The numbers from zero up to `count`.
pub(crate) fn indices(count: usize) -> Result<Indices> {
    let mut all = Indices::new();
    all.reserve_exact(count)?;
    all.fill_room(count, 0..u32::try_from(count).map_err(|_| Stop::NoMemory)?);
    Ok(all)
}

/// `order`, sorted stably by the tags at its indices, which are below `groups`.
#[cfg(feature = "capi")]
pub(crate) fn by_tag(order: &[u32], tags: &[u32], groups: u32) -> Result<Indices> {
    let (mut sorted, mut next) = (Indices::of(order)?, Indices::new());
    next.pad(groups as usize, 0)?;
    for &tag in tags {
        *next.get_mut(tag as usize).ok_or(Stop::Bug)? += 1;
    }
    next.iter_mut().fold(0, |start, count| start + core::mem::replace(count, start));
    for &index in order {
        let tag = tags.get(index as usize);
        let place = tag.and_then(|&tag| next.get_mut(tag as usize)).ok_or(Stop::Bug)?;
        *sorted.get_mut(*place as usize).ok_or(Stop::Bug)? = index;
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

    /// Whether the walk's own order is final.
    pub fn streams(self) -> bool {
        matches!(self, Self::None | Self::Bytes)
    }

    /// The indices of `texts`, in order.
    pub fn rank(self, texts: &Texts) -> Result<Indices> {
        let is_less = |a, b| self.compare(texts, a, b).is_lt();
        let weights = profile::Speed::with(|| match self {
            _ if texts.len() < 2 => None,
            Self::Alpha => Some(Weights::LOWERCASE),
            Self::Collated(_) => Some(Weights::GUESSED),
            _ => Some(Weights::BYTES),
        });
        let Some(weights) = weights.get() else {
            let mut order = indices(texts.len())?;
            merge::sort(&mut order, &is_less)?;
            return Ok(order);
        };
        let learnt = match self {
            Self::Collated(collation) => learn::weights(texts, collation)?,
            _ => None,
        };
        keys::rank(texts, texts.shared_directories(), learnt.as_ref().unwrap_or(weights), &is_less)
    }

    fn compare(self, texts: &Texts, first: u32, second: u32) -> Ordering {
        let (a, b, lowercase) = (texts.get(first), texts.get(second), u8::to_ascii_lowercase);
        let order = match self {
            Self::Alpha => a.iter().map(lowercase).cmp(b.iter().map(lowercase)),
            Self::Version => version::compare(a, b),
            Self::Collated(collation) => {
                collation.compare(texts.terminated(first), texts.terminated(second))
            }
            Self::None | Self::Bytes => Ordering::Equal,
        };
        order.then_with(|| a.cmp(b))
    }
}
