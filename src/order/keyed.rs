//! Sorting by integer keys.
//!
//! Each item is one `u64`: as many bytes of its text as fit, above its index. Items that tie are
//! given their next bytes and sorted again. So no comparison follows a pointer, and the index
//! makes the sort stable.

use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::host::LOOK_AHEAD;
use alloc::vec::Vec;

/// The eight bytes of `text` from `depth` on, as a number that sorts like them. Zeros pad the end.
#[inline]
pub(crate) fn window(text: &[u8], depth: usize) -> u64 {
    let rest = text.get(depth..).unwrap_or_default();
    match (rest.first_chunk(), text.last_chunk()) {
        (Some(&bytes), _) => u64::from_be_bytes(bytes),
        (None, Some(&end)) => {
            u64::from_be_bytes(end).checked_shl(8 * (8 - rest.len() as u32)).unwrap_or(0)
        }
        (None, None) => rest.iter().rev().fold(0, |key, &byte| key >> 8 | u64::from(byte) << 56),
    }
}

/// Ranks that tie on their first `depth` bytes.
struct Run {
    start: usize,
    end: usize,
    depth: usize,
}

/// An order for a list of items, as their indices.
#[derive(Default)]
pub(crate) struct Ranking {
    ranks: Vec<u64>,
    runs: Vec<Run>,
    index_mask: u64,
}

impl Ranking {
    /// Ranks `count` items by their texts. `key(index, depth)` is like [`window`], and
    /// `prefetch(index)` tells that it will be called soon.
    #[inline]
    pub fn by_keys(&mut self, count: usize, key: impl Fn(usize, usize) -> u64, prefetch: impl Fn(usize)) -> Result<()> {
        let index_bytes = self.reset(count)?;
        let (mask, width) = (self.index_mask, 8 - index_bytes);
        let last_byte = 0xff << (8 * index_bytes);
        self.runs.clear();
        let mut next = Some(Run { start: 0, end: count, depth: 0 });
        while let Some(Run { mut start, end, depth }) = next {
            for at in start..end {
                // Runs are taken from the back, so what lies before this one is needed next.
                let later = if at + LOOK_AHEAD < end { at + LOOK_AHEAD } else { start.wrapping_sub(end - at) };
                if let Some(later) = self.ranks.get(later) {
                    prefetch((later & mask) as usize);
                }
                let index = self.ranks[at] & mask;
                self.ranks[at] = key(index as usize, depth) & !mask | index;
            }
            let ranks = &mut self.ranks[start..end];
            // Integers are in total order, so this neither panics nor allocates.
            ranks.sort_unstable();
            for tie in ranks.chunk_by(|a, b| (a ^ b) & !mask == 0) {
                // A zero is padding: the texts have ended, and are equal.
                if tie.len() > 1 && tie[0] & last_byte != 0 {
                    self.runs.try_push(Run {
                        start,
                        end: start + tie.len(),
                        depth: depth + width,
                    })?;
                }
                start += tie.len();
            }
            next = self.runs.pop();
        }
        Ok(())
    }

    /// Corrects the order by a comparison of indices.
    pub(super) fn refine(&mut self, is_less: &dyn Fn(usize, usize) -> bool) -> Result<()> {
        let mask = self.index_mask;
        super::merge::sort(&mut self.ranks, &|a, b| {
            is_less((a & mask) as usize, (b & mask) as usize)
        })
    }

    /// Lists the indices in order, and returns how many bytes one takes.
    fn reset(&mut self, count: usize) -> Result<usize> {
        let count = u32::try_from(count).map_err(|_| crate::Errno::ENOMEM)?;
        let index_bytes = 4 - (count | 1).leading_zeros() as usize / 8;
        self.index_mask = (1 << (8 * index_bytes)) - 1;
        self.ranks.clear();
        self.ranks.try_pad(count as usize, 0)?;
        self.ranks.iter_mut().zip(0..).for_each(|(rank, index)| *rank = index);
        Ok(index_bytes)
    }

    /// Moves the items into order, following each cycle of the permutation.
    pub fn apply<T>(&mut self, items: &mut [T]) {
        /// More ranks than this are not kept for the next directory, as results need the memory.
        const WORTH_KEEPING: usize = 4096;

        for start in 0..self.ranks.len() {
            let mut at = start;
            loop {
                let from =
                    (core::mem::replace(&mut self.ranks[at], at as u64) & self.index_mask) as usize;
                if from == start || from == at {
                    break;
                }
                items.swap(at, from);
                at = from;
            }
        }
        if self.ranks.len() > WORTH_KEEPING {
            *self = Self::default();
        }
    }
}

