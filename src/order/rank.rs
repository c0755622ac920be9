//! Finding the order of a list of paths, without moving them.

use super::keys::{self, DOUBTFUL, Weights};
use super::{Order, learn, radix};
use crate::error::Result;
use crate::mem::{List, after, before, common_prefix_len, leading_word, rfind};
use core::ffi::CStr;

/// Indices into a list of texts.
pub(crate) type Indices = List<u32, 32>;

/// Paths that are to be sorted, wherever they are kept.
pub(crate) trait Texts {
    fn count(&self) -> u32;

    /// The text with this index, which is below the count.
    fn get(&self, index: u32) -> &CStr;
}

/// The texts without the directories that all of them begin with, which decide nothing.
pub(super) struct Tails<'a, T> {
    texts: &'a T,
    shared_len: usize,
}

impl<'a, T: Texts> Tails<'a, T> {
    fn new(texts: &'a T) -> Self {
        let mut shared = texts.get(0).to_bytes();
        for index in 0..texts.count() {
            let same = before(shared, common_prefix_len(shared, texts.get(index).to_bytes()));
            if index == 0 || same.len() < shared.len() {
                shared = before(same, rfind(same, b'/').map_or(0, |slash| slash + 1));
            }
            if shared.is_empty() {
                break;
            }
        }
        Self { texts, shared_len: shared.len() }
    }

    pub fn count(&self) -> usize {
        self.texts.count() as usize
    }

    pub fn get(&self, index: u32) -> &'a [u8] {
        after(self.texts.get(index).to_bytes(), self.shared_len)
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.texts.count()).map(|index| self.get(index))
    }
}

impl Order<'_> {
    /// The indices of `texts`, in this order.
    pub fn rank(self, texts: &impl Texts) -> Result<Indices> {
        if texts.count() < 2 || matches!(self, Self::Unsorted) {
            return Indices::collect(0..texts.count());
        }
        let tails = Tails::new(texts);
        let weights = match self {
            Self::Unsorted | Self::Bytes => {
                let key = |index, depth| leading_word(after(tails.get(index), depth));
                let room = &mut radix::Ranks::new();
                return Indices::collect(
                    radix::sort(room, tails.count(), key, |_| Ok(()))?.indices(),
                );
            }
            Self::Alpha => Weights::from_fn(|byte| byte.to_ascii_lowercase().into()),
            Self::Version => Weights::from_fn(|byte| DOUBTFUL | u16::from(byte)),
            Self::Collated(collation) => learn::weights(&tails, collation)?,
        };
        keys::rank(&tails, &weights, &|a, b| self.compare(texts.get(a), texts.get(b)).is_lt())
    }
}

/// `order`, sorted by the tags of its indices, which are below `tag_count`. The sort is stable.
pub(crate) fn group_by_tag(
    order: &Indices,
    tag_count: u32,
    tag: impl Fn(u32) -> u32,
) -> Result<Indices> {
    // First each tag's count, and then where its next index goes.
    let mut places = Indices::new();
    places.pad(tag_count as usize, 0)?;
    for &index in order.iter() {
        *places.at_mut(tag(index))? += 1;
    }
    let mut total = 0;
    for place in places.iter_mut() {
        total += core::mem::replace(place, total);
    }
    let mut grouped = Indices::new();
    grouped.pad(order.len(), 0)?;
    for &index in order.iter() {
        let place = places.at_mut(tag(index))?;
        *grouped.at_mut(*place)? = index;
        *place += 1;
    }
    Ok(grouped)
}
