//! Sorting by a key for each text, and then by the true comparison where the keys leave doubt.

use super::merge::{self, IsLess};
use super::radix;
use super::rank::{Indices, Tails, Texts};
use crate::error::{Fatal, Result};
use crate::mem::{List, Span};

/// What each byte of a text adds to its key: the low byte of its weight, or nothing if that is zero.
///
/// Two texts that have no [`DOUBTFUL`] byte, and whose keys differ, are in the order of their keys.
pub(super) struct Weights([u16; 256]);

/// Set in a weight that is only a guess.
pub(super) const DOUBTFUL: u16 = 0x100;

impl Weights {
    pub fn from_fn(weight: impl Fn(u8) -> u16) -> Self {
        Self(core::array::from_fn(|byte| weight(byte as u8)))
    }

    /// Most locales go by letters and digits first, without regard to case.
    pub fn guessed() -> Self {
        Self::from_fn(|byte| match byte.is_ascii_alphanumeric() || !byte.is_ascii() {
            true => DOUBTFUL | u16::from(byte.to_ascii_lowercase()),
            false => DOUBTFUL,
        })
    }

    pub fn of_mut(&mut self, byte: u8) -> Result<&mut u16> {
        self.0.get_mut(usize::from(byte)).ok_or(Fatal::Bug)
    }

    /// Writes the key of `text` to `room`. Returns its length, and whether it is doubtful.
    fn write_key(&self, text: &[u8], room: &mut [u8]) -> (usize, bool) {
        let mut len = 0;
        let mut all_bits = 0;
        // A zero is overwritten rather than skipped by a branch, since punctuation is hard to predict.
        for &byte in text {
            let weight = self.0.get(usize::from(byte)).copied().unwrap_or(DOUBTFUL);
            let Some(slot) = room.get_mut(len) else { break };
            *slot = weight as u8;
            len += usize::from(weight as u8 != 0);
            all_bits |= weight;
        }
        (len, all_bits & DOUBTFUL != 0)
    }
}

/// The keys of all texts, one after another.
#[derive(Default)]
struct Keys {
    bytes: List<u8, 512>,
    /// Where each key begins, and where the last one ends.
    starts: Indices,
    /// The indices of the doubtful keys.
    doubtful: Indices,
}

impl Keys {
    fn fill(&mut self, texts: &Tails<impl Texts>, weights: &Weights) -> Result<()> {
        let total: usize = texts.iter().map(<[u8]>::len).sum();
        self.bytes.pad(total + radix::PADDING.len(), 0)?;
        self.starts.reserve(texts.count() + 1)?;
        let mut start = 0;
        for text in texts.iter() {
            let room = self.bytes.get_mut(start..).ok_or(Fatal::Bug)?;
            let (len, is_doubtful) = weights.write_key(text, room);
            if is_doubtful {
                self.doubtful.push(self.starts.next_index())?;
            }
            self.starts.push(start as u32)?;
            start += len;
        }
        self.starts.push(start as u32)
    }

    fn word(&self, index: u32, depth: usize) -> u64 {
        match self.starts.get(index as usize..) {
            Some(&[start, end, ..]) => radix::padded_word(&self.bytes, Span { start, end }, depth),
            _ => 0,
        }
    }
}

/// The indices of `texts`, in the order of `is_less`.
pub(super) fn rank(
    texts: &Tails<impl Texts>,
    weights: &Weights,
    is_less: &IsLess<u32>,
) -> Result<Indices> {
    let mut keys = Keys::default();
    keys.fill(texts, weights)?;
    let mut ties = List::<Span, 8>::new();
    let mut room = radix::Ranks::new();
    let key = |index, depth| keys.word(index, depth);
    let sorted = radix::sort(&mut room, texts.count(), key, |tie| ties.push(tie))?;
    keys.bytes = List::new();
    let mut order = Indices::collect(sorted.indices())?;
    drop(room);
    if keys.doubtful.is_empty() {
        for tie in ties.iter() {
            merge::sort(order.get_mut(tie.range()).ok_or(Fatal::Bug)?, is_less)?;
        }
    } else {
        sort_with_doubts(&mut order, &ties, &keys.doubtful, keys.starts, is_less)?;
    }
    Ok(order)
}

/// Finishes an `order` by keys of which some are `doubtful`. It is nearly right, which the merge
/// sort is quick on, and two sure keys that differ need no call of `is_less`. `places` is a list at
/// least as long as the order, whose contents do not matter.
fn sort_with_doubts(
    order: &mut Indices,
    ties: &[Span],
    doubtful: &[u32],
    mut places: Indices,
    is_less: &IsLess<u32>,
) -> Result<()> {
    const NO_PLACE: u32 = u32::MAX;

    // For each text, the first place in the order that has its key.
    for (place, &index) in (0..).zip(order.iter()) {
        *places.at_mut(index)? = place;
    }
    for tie in ties {
        for &index in tie.of(order) {
            *places.at_mut(index)? = tie.start;
        }
    }
    for &index in doubtful {
        *places.at_mut(index)? = NO_PLACE;
    }
    let place = |index: u32| places.get(index as usize).copied().unwrap_or(NO_PLACE);
    merge::sort(order, &|a, b| {
        let keys_decide = place(a) != place(b) && place(a) != NO_PLACE && place(b) != NO_PLACE;
        if keys_decide { place(a) < place(b) } else { is_less(a, b) }
    })
}
