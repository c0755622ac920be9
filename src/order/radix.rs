//! Sorting texts by their bytes, with no comparison that follows a pointer.
//!
//! Each item is one `u64`: as many bytes of its text as fit, above its index. Items that tie are
//! given their next bytes and sorted again.

use crate::error::{Fatal, Result};
use crate::mem::{List, Span, after, before};
use core::cell::Cell;

/// Up to this many are sorted outright.
const SHORT: usize = 32;

/// Ranks whose texts tie before `depth`.
#[derive(Clone, Copy)]
struct Run {
    ranks: Span,
    depth: usize,
}

/// The indices of `count` texts, in the order of those. `key(index, depth)` is a
/// [window](crate::mem::leading_word) on one from there on, of which at most seven bytes count. `tie` is
/// told of each range of equal ones. `all` is empty room, which would be costly to return.
pub(crate) fn sort(
    all: &mut List<u64, 64>,
    count: usize,
    key: impl Fn(u32, usize) -> u64,
    mut tie: impl FnMut(Span) -> Result<()>,
) -> Result<impl Iterator<Item = u32>> {
    // The bits of a rank that are its index.
    let mask = (2_u64 << (count.checked_ilog2().unwrap_or(0) | 7)) - 1;
    let mut spare = List::new();
    all.pad(count, 0)?;
    all.iter_mut().zip(0..).for_each(|(rank, index)| *rank = index);
    let mut runs = List::<_, 32>::of(&[Run { ranks: Span::to_end(0, all), depth: 0 }])?;
    while let Some(Run { ranks: Span { start, end }, depth }) = runs.pop() {
        let ranks = all.get_mut(start as usize..end as usize).ok_or(Fatal::Bug)?;
        for rank in ranks.iter_mut() {
            *rank = key((*rank & mask) as u32, depth) & !mask | *rank & mask;
        }
        if ranks.len() > SHORT {
            distribute(ranks, mask, &mut spare)?;
        }
        insertion_sort(ranks);
        let (mut rest, depth) = (&*ranks, depth + mask.leading_zeros() as usize / 8);
        while let Some(at) = rest.iter().zip(after(rest, 1)).position(|(a, b)| a ^ b <= mask) {
            let Some(tail @ [first, ..]) = rest.get(at..) else { break };
            let len = tail.iter().take_while(|&other| first ^ other <= mask).count();
            let start = end - tail.len() as u32;
            let ranks = Span { start, end: start + len as u32 };
            // A zero in the key's last byte is padding: the texts have ended, and are equal.
            match first & (mask << 8) & !mask {
                0 => tie(ranks)?,
                _ => runs.push(Run { ranks, depth })?,
            }
            rest = after(tail, len);
        }
    }
    Ok(all.iter().map(move |rank| (rank & mask) as u32))
}

fn insertion_sort(numbers: &mut [u64]) {
    let numbers = Cell::from_mut(numbers).as_slice_of_cells();
    for len in 1..numbers.len() {
        let Some((mut gap, mut sorted)) = before(numbers, len + 1).split_last() else { continue };
        let number = gap.get();
        while let Some((last, rest)) = sorted.split_last().filter(|(last, _)| last.get() > number) {
            gap.set(last.get());
            (gap, sorted) = (last, rest);
        }
        gap.set(number);
    }
}

/// Brings each number to within [`SHORT`] of its place, by a few bits at a time from the first in
/// which some differ. Those that differ only in the `ignored` bits keep their order.
#[inline(never)] // A short list should not pay for this frame.
fn distribute(all: &mut [u64], ignored: u64, spare: &mut List<u64>) -> Result<()> {
    let mut long = List::<Span, 16>::collect([Span::to_end(0, all)])?;
    while let Some(Span { start, end }) = long.pop() {
        let numbers = all.get_mut(start as usize..end as usize).ok_or(Fatal::Bug)?;
        let (any, every) = numbers.iter().fold((0, u64::MAX), |(any, all), n| (any | n, all & n));
        let Some(top_bit) = ((any ^ every) & !ignored).checked_ilog2() else { continue };
        let bits = if numbers.len() < 128 { 6 } else { 8 };
        let (shift, last) = ((top_bit + 1).saturating_sub(bits), u8::MAX >> (8 - bits));
        let digit = |number: u64| usize::from((number >> shift) as u8 & last);

        // First each bucket's size, then where its next number goes.
        let (mut next, mut place) = ([0_u32; 256], 0);
        for &number in &*numbers {
            *next.get_mut(digit(number)).ok_or(Fatal::Bug)? += 1;
        }
        for size in next.iter_mut().take(usize::from(last) + 1) {
            if *size > SHORT as u32 {
                long.push(Span { start: start + place, end: start + place + *size })?;
            }
            place += core::mem::replace(size, place);
        }
        spare.assign(numbers)?;
        for &number in spare.iter() {
            let place = next.get_mut(digit(number)).ok_or(Fatal::Bug)?;
            *numbers.get_mut(*place as usize).ok_or(Fatal::Bug)? = number;
            *place += 1;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::mem::leading_word;
    use std::vec::Vec;

    #[test]
    fn it_sorts_like_the_standard_library_and_tells_of_every_tie() {
        let mut random = fastrand::Rng::with_seed(1);
        let pieces: [&[u8]; 5] = [b"a", b"b", b"\xff", b"\x01", b"a-long-shared-piece"];
        for count in [0, 1, 2, 32, 33, 255, 256, 3000, 70_000] {
            let mut text =
                || (0..random.u8(..7)).flat_map(|_| pieces[random.usize(..5)]).copied().collect();
            let texts: Vec<Vec<u8>> = (0..count).map(|_| text()).collect();
            let mut repeats = 0;
            let key = |index: u32, depth| leading_word(super::after(&texts[index as usize], depth));
            let mut tie = |tie: crate::mem::Span| {
                repeats += tie.len() - 1;
                Ok(())
            };
            let order =
                Vec::from_iter(super::sort(&mut <_>::default(), count, key, &mut tie).unwrap());
            let mut expected = texts.clone();
            expected.sort();
            assert!(order.iter().map(|&index| &texts[index as usize]).eq(&expected));
            expected.dedup();
            assert_eq!(repeats, texts.len() - expected.len());
        }
    }
}
