//! Sorting texts by their bytes, with no comparison that follows a pointer.
//!
//! Each item is one `u64`: as many bytes of its text as fit, above its handle. Items that tie are
//! given their next bytes and sorted again.

use crate::error::{Result, Stop};
use crate::mem::bytes::{after, before};
use crate::mem::{List, Span};
use crate::profile::inline;
use core::cell::Cell;

/// Up to this many are sorted outright.
const SHORT: usize = 32;

/// Ranks whose texts tie before `depth`.
#[derive(Clone, Copy)]
struct Run {
    ranks: Span,
    depth: usize,
    /// They already hold their keys for this depth.
    keyed: bool,
}

/// Handles for texts, in the order of those texts.
pub(crate) struct Ranks {
    ranks: List<u64, { inline(64) }>,
    /// The bits of a rank that are its handle.
    mask: u64,
}

impl Ranks {
    pub fn new() -> Self {
        Self { ranks: List::new(), mask: 0 }
    }

    pub fn handles(&self) -> impl Iterator<Item = u32> {
        self.ranks.iter().map(|rank| (rank & self.mask) as u32)
    }

    /// Sorts `count` handles, which are below `bound` and come with their first keys.
    /// `key(handle, depth)` is a [window](crate::mem::bytes::window) on a text, and `tie` is told
    /// of each range of equal texts.
    pub fn sort(
        &mut self,
        count: usize,
        bound: u32,
        keyed: impl Iterator<Item = (u32, u64)>,
        key: &dyn Fn(u32, usize) -> u64,
        tie: &mut dyn FnMut(Span),
    ) -> Result<()> {
        let mask = (1 << ((bound.checked_ilog2().unwrap_or(0) | 7) + 1)) - 1;
        self.mask = mask;
        self.ranks.reserve_exact(count)?;
        self.ranks.fill_room(keyed.map(|(handle, key)| key & !mask | u64::from(handle)));
        refine(&mut self.ranks, mask, key, tie)
    }
}

fn refine(
    all: &mut [u64],
    mask: u64,
    key: &dyn Fn(u32, usize) -> u64,
    tie: &mut dyn FnMut(Span),
) -> Result<()> {
    let (mut runs, mut spare) = (List::<Run, { inline(32) }>::new(), List::new());
    let mut next = Some(Run { ranks: Span::rest(0, all), depth: 0, keyed: true });
    while let Some(Run { ranks: Span { start, end }, depth, keyed }) = next {
        let ranks = all.get_mut(start as usize..end as usize).ok_or(Stop::Bug)?;
        for rank in ranks.iter_mut().take_while(|_| !keyed) {
            *rank = key((*rank & mask) as u32, depth) & !mask | *rank & mask;
        }
        let settled = match ranks.len() {
            ..=SHORT => insertion_sort(ranks),
            _ => distribute(ranks, mask, &mut spare)?,
        } & !mask;
        let keyed = settled != !mask;
        let depth = if keyed { depth } else { depth + mask.leading_zeros() as usize / 8 };
        let mut rest = &mut *ranks;
        while let Some(first) =
            rest.iter().zip(after(rest, 1)).position(|(a, b)| (a ^ b) & settled == 0)
        {
            let tail = rest.get_mut(first..).ok_or(Stop::Bug)?;
            let (rank, start) = (tail.first().map_or(0, |&rank| rank), end - tail.len() as u32);
            let len = tail.iter().take_while(|&other| (rank ^ other) & settled == 0).count();
            let ranks = Span { start, end: start + len as u32 };
            // A zero in the key's last byte is padding: the texts have ended, and are equal.
            match keyed || rank & (mask << 8) & !mask != 0 {
                true => runs.push(Run { ranks, depth, keyed })?,
                false => tie(ranks),
            }
            rest = tail.get_mut(len..).ok_or(Stop::Bug)?;
        }
        next = runs.pop();
    }
    Ok(())
}

/// Returns the bits that this has settled.
fn insertion_sort(numbers: &mut [u64]) -> u64 {
    let numbers = Cell::from_mut(numbers).as_slice_of_cells();
    for (index, mut gap) in numbers.iter().enumerate().skip(1) {
        let number = gap.get();
        for earlier in
            before(numbers, index).iter().rev().take_while(|earlier| earlier.get() > number)
        {
            gap.set(earlier.get());
            gap = earlier;
        }
        gap.set(number);
    }
    u64::MAX
}

/// Orders `numbers` by the eight bits from the first outside `ignored` in which they differ, and
/// returns the bits that this has settled.
fn distribute(numbers: &mut [u64], ignored: u64, spare: &mut List<u64>) -> Result<u64> {
    let (any, all) = numbers.iter().fold((0, u64::MAX), |(any, all), n| (any | n, all & n));
    let Some(top_bit) = ((any ^ all) & !ignored).checked_ilog2() else { return Ok(u64::MAX) };
    let shift = top_bit.saturating_sub(7);
    let digit = |number: u64| usize::from((number >> shift) as u8);

    // First each bucket's size, then where its next number goes.
    let mut next = [0_u32; 256];
    for &number in &*numbers {
        next.get_mut(digit(number)).into_iter().for_each(|size| *size += 1);
    }
    next.iter_mut().fold(0, |start, size| start + core::mem::replace(size, start));
    spare.clear();
    spare.reserve_exact(numbers.len())?;
    spare.extend(numbers)?;
    for &number in spare.iter() {
        let place = next.get_mut(digit(number)).ok_or(Stop::Bug)?;
        *numbers.get_mut(*place as usize).ok_or(Stop::Bug)? = number;
        *place += 1;
    }
    Ok(u64::MAX << shift)
}

#[cfg(test)]
mod tests {
    use crate::mem::bytes::window;
    use std::vec::Vec;

    #[test]
    fn it_sorts_like_the_standard_library_and_tells_of_every_tie() {
        let mut random = fastrand::Rng::with_seed(1);
        let pieces: [&[u8]; 5] = [b"a", b"b", b"\xff", b"\x01", b"a-long-shared-piece"];
        for count in [0, 1, 2, 32, 33, 255, 256, 3000, 70_000] {
            let mut text =
                || (0..random.u8(..7)).flat_map(|_| pieces[random.usize(..5)]).copied().collect();
            let texts: Vec<Vec<u8>> = (0..count).map(|_| text()).collect();
            let (mut ranks, mut repeats) = (super::Ranks::new(), 0);
            let key = |index: u32, depth| window(&texts[index as usize], depth);
            let keyed = (0..count).map(|index| (index, key(index, 0)));
            ranks
                .sort(texts.len(), count, keyed, &key, &mut |tie| repeats += tie.len() - 1)
                .unwrap();
            let mut expected = texts.clone();
            expected.sort();
            assert!(ranks.handles().map(|index| &texts[index as usize]).eq(&expected));
            expected.dedup();
            assert_eq!(repeats, texts.len() - expected.len());
        }
    }
}
