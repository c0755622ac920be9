//! Sorting by a key for each text, and then by the true comparison where keys are in doubt.

use super::merge::IsLess;
use super::{Indices, Texts, merge, radix};
use crate::error::{Fatal, Result};
use crate::mem::{List, Span, after};

/// What each byte adds to a key. Zero adds nothing.
///
/// Two texts without a [`DOUBTFUL`] byte whose keys differ are in the order of their keys.
pub(super) struct Weights(pub [u16; 256]);

pub(super) const DOUBTFUL: u16 = 0x100;

impl Weights {
    pub fn of(weight: impl Fn(u8) -> u16) -> Self {
        Self(core::array::from_fn(|byte| weight(byte as u8)))
    }

    pub fn of_mut(&mut self, byte: u8) -> Result<&mut u16> {
        self.0.get_mut(usize::from(byte)).ok_or(Fatal::Bug)
    }

    /// Most locales go by letters and digits first, without regard to case.
    pub fn guessed() -> Self {
        let counts = |byte: u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
        Self::of(|byte| DOUBTFUL | if counts(byte) { byte.to_ascii_lowercase().into() } else { 0 })
    }

    /// Writes the key of `text` over the zeros in `room`. Returns its length, and whether it is
    /// doubtful.
    fn write(&self, text: &[u8], room: &mut [u8]) -> (usize, bool) {
        let (mut len, mut all) = (0, 0);
        // It overwrites rather than branches, since punctuation is hard to predict.
        for &byte in text {
            let weight = self.0.get(usize::from(byte)).map_or(DOUBTFUL, |&weight| weight);
            let Some(place) = room.get_mut(len) else { break };
            *place = weight as u8;
            len += usize::from(weight as u8 != 0);
            all |= weight;
        }
        (len, all & DOUBTFUL != 0)
    }
}

/// A key for each text.
#[derive(Default)]
struct Keys {
    /// Each has a window of zeros after it.
    bytes: List<u8, 512>,
    starts: Indices,
    /// The indices of those that are doubtful.
    doubtful: Indices,
}

impl Keys {
    const ZEROS: usize = 8;

    fn fill(&mut self, texts: &Texts, weights: &Weights) -> Result<()> {
        let most = texts.bytes.len() - texts.len() * texts.shared + texts.len() * Self::ZEROS;
        self.bytes.pad(most, 0)?;
        self.starts.reserve(texts.len())?;
        let mut start = 0;
        for text in texts.iter() {
            let room = self.bytes.get_mut(start..).ok_or(Fatal::Bug)?;
            let (len, is_doubtful) = weights.write(after(text, texts.shared), room);
            if is_doubtful {
                self.doubtful.push(self.starts.next_index())?;
            }
            self.starts.push(start as u32)?;
            start += len + Self::ZEROS;
        }
        Ok(())
    }

    fn window(&self, index: u32, depth: usize) -> Option<u64> {
        let start = *self.starts.get(index as usize)? as usize;
        Some(u64::from_be_bytes(*self.bytes.get(start + depth..)?.first_chunk()?))
    }
}

pub(super) fn rank(texts: &Texts, weights: &Weights, is_less: &IsLess) -> Result<Indices> {
    /// Stands for the group of a text whose key is doubtful.
    const NO_GROUP: u32 = u32::MAX;

    let (mut keys, mut ties) = (Keys::default(), List::<Span, 8>::new());
    keys.fill(texts, weights)?;
    let key = |index, depth| keys.window(index, depth).unwrap_or(0);
    let tie = |tie| ties.push(tie);
    let mut order = Indices::collect(radix::sort(&mut List::new(), texts.len(), key, tie)?)?;
    keys.bytes = List::new();
    if keys.doubtful.is_empty() {
        for tie in ties.iter() {
            let tied = order.get_mut(tie.start as usize..tie.end as usize).ok_or(Fatal::Bug)?;
            merge::sort(tied, is_less)?;
        }
        return Ok(order);
    }

    // A text's group is the first place in that order with the same key.
    let groups = &mut keys.starts;
    let mut assign = |index, group| groups.at_mut(index).map(|own| *own = group);
    (0..).zip(order.iter()).try_for_each(|(place, &index)| assign(index, place))?;
    for tie in ties.iter() {
        tie.of(&order).iter().try_for_each(|&index| assign(index, tie.start))?;
    }
    keys.doubtful.iter().try_for_each(|&index| assign(index, NO_GROUP))?;
    let group = |index: u32| groups.get(index as usize).map_or(NO_GROUP, |&group| group);
    merge::sort(&mut order, &|a, b| match (group(a), group(b)) {
        (a, b) if a != b && a.max(b) != NO_GROUP => a < b,
        _ => is_less(a, b),
    })?;
    Ok(order)
}
