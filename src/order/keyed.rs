//! Sorting by integer keys.
//!
//! Each item is one `u64`: as many bytes of its text as fit, above its index. Items that tie are
//! given their next bytes and sorted again. So no comparison follows a pointer.

use super::{Paths, radix};
use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::host::{CPath, LOOK_AHEAD, prefetch};
use alloc::vec::Vec;

/// More items than this are a large list.
const FITS_CACHE: usize = 4096;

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

/// Starts loading the paths that a loop over `ranks` will reach in some steps: first the pointer,
/// and later what it points to.
#[inline(always)]
fn look_ahead<'t>(
    ranks: &[u64],
    after: impl Fn(usize) -> usize,
    mask: u64,
    path: impl Fn(usize) -> &'t CPath,
) {
    if let (Some(near), Some(far)) =
        (ranks.get(after(LOOK_AHEAD)), ranks.get(after(2 * LOOK_AHEAD)))
    {
        prefetch(core::ptr::from_ref(path((far & mask) as usize)).cast());
        path((near & mask) as usize).prefetch();
    }
}

/// Ranks whose texts tie before `depth`.
struct Run {
    start: usize,
    end: usize,
    depth: usize,
    /// They already hold their keys for this depth.
    keyed: bool,
}

/// An order for a list of items, as their indices.
#[derive(Default)]
pub(crate) struct Ranking {
    ranks: Vec<u64>,
    runs: Vec<Run>,
    index_mask: u64,
}

impl Ranking {
    /// Ranks `count` items by their texts. `key(index, depth)` is like [`window`], and reads
    /// `path(index)`.
    #[inline(always)]
    pub fn by_keys<'t>(
        &mut self,
        count: usize,
        key: impl Fn(usize, usize) -> u64,
        path: impl Fn(usize) -> &'t CPath,
    ) -> Result<()> {
        let mut next = Some(self.reset(count)?);
        let mask = self.index_mask;
        while let Some(run @ Run { start, end, depth, keyed }) = next {
            // Runs are taken from the back, so what lies before this one is needed next.
            for at in (start..if keyed { start } else { end }).rev() {
                if count > FITS_CACHE {
                    look_ahead(&self.ranks, |steps| at.wrapping_sub(steps), mask, &path);
                }
                let rank = &mut self.ranks[at];
                *rank = key((*rank & mask) as usize, depth) & !mask | *rank & mask;
            }
            self.sort_run(run)?;
            next = self.runs.pop();
        }
        Ok(())
    }

    /// Sorts a run as far as one step goes, and queues the parts that still tie.
    #[inline(never)]
    fn sort_run(&mut self, Run { mut start, end, depth, .. }: Run) -> Result<()> {
        let (mask, ranks) = (self.index_mask, &mut self.ranks[start..end]);
        let mut settled = !mask;
        if ranks.len() <= radix::SHORT {
            radix::sort_short(ranks);
        } else {
            settled = radix::distribute(ranks, mask);
        }
        let keyed = settled != !mask;
        let depth = if keyed { depth } else { depth + mask.leading_zeros() as usize / 8 };
        for tie in ranks.chunk_by(|a, b| (a ^ b) & settled == 0) {
            // A zero in the key's last byte is padding: the texts have ended, and are equal.
            if tie.len() > 1 && (keyed || tie[0] & mask << 8 & !mask != 0) {
                self.runs.try_push(Run { start, end: start + tie.len(), depth, keyed })?;
            }
            start += tie.len();
        }
        Ok(())
    }

    /// Corrects the order by a comparison of indices.
    pub(super) fn refine(
        &mut self,
        is_less: &dyn Fn(usize, usize) -> bool,
        path: &Paths<'_, '_>,
    ) -> Result<()> {
        let mask = self.index_mask;
        super::merge::sort(
            &mut self.ranks,
            &|a, b| is_less((a & mask) as usize, (b & mask) as usize),
            |upcoming| look_ahead(upcoming, |steps| steps, mask, path),
        )
    }

    /// Lists the indices in order, as one run.
    fn reset(&mut self, count: usize) -> Result<Run> {
        let bits = u32::try_from(count).map_err(|_| Errno::ENOMEM)?.checked_ilog2().unwrap_or(0);
        self.index_mask = (1 << ((bits | 7) + 1)) - 1;
        self.runs.clear();
        self.ranks.clear();
        self.ranks.try_make_room(count)?;
        (0..count as u64).try_for_each(|index| self.ranks.try_push(index))?;
        Ok(Run { start: 0, end: count, depth: 0, keyed: false })
    }

    /// Moves the items into order, or with `reversed`, into the opposite one.
    pub fn apply<T>(&mut self, items: &mut [T], reversed: bool) {
        let ranks = &mut self.ranks[..];
        // The upper half of each item's own rank gets its destination.
        ranks.iter_mut().for_each(|rank| *rank &= self.index_mask);
        for place in 0..ranks.len() {
            let destination = if reversed { ranks.len() - 1 - place } else { place };
            ranks[ranks[place] as u32 as usize] |= (destination as u64) << 32;
        }
        super::scatter(items, ranks, |rank| (rank >> 32) as usize);
        if ranks.len() > FITS_CACHE {
            // The results need the memory.
            *self = Self::default();
        }
    }
}
