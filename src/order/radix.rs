//! Sorting texts by their bytes, with no comparison that has to follow a pointer.
//!
//! Each text is stood for by one `u64`, its *rank*: as many of its bytes as fit, above its index.
//! The ranks are sorted as numbers. Those whose bytes tie are given their texts' next bytes, and
//! are sorted again. The sort is not stable.

use crate::error::{Fatal, Result};
use crate::mem::{List, Span, after};

/// Up to this many ranks are left to the insertion sort.
const SHORT: usize = 32;
/// More ranks than this are distributed in place, which is slower but needs no second copy.
const HUGE: usize = 1 << 15;

/// What has to follow the last text in a list, so that [`padded_word`] can load eight bytes.
pub(crate) const PADDING: [u8; 8] = [0; 8];

pub(crate) type Ranks = List<u64, 64>;

/// Ranks whose texts are equal up to `depth`.
#[derive(Clone, Copy)]
struct Tie {
    ranks: Span,
    depth: usize,
}

/// The key for [`sort`] of the text at `span`, in `bytes` that end in [`PADDING`].
#[inline(always)]
pub(crate) fn padded_word(bytes: &[u8], span: Span, depth: usize) -> u64 {
    let start = span.start as usize + depth;
    let word = after(bytes, start).first_chunk().map_or(0, |&word| u64::from_be_bytes(word));
    let len = (span.end as usize).saturating_sub(start).min(7);
    word & !(u64::MAX >> (8 * len))
}

/// Puts the indices of `count` texts in the order of those texts.
///
/// `key(index, depth)` gives the [leading word](crate::mem::leading_word) of a text from the offset
/// `depth` on, of which at most seven bytes count. `report_tie` is told of each range of places
/// whose texts are equal. `ranks` is an empty list, which would be costly to return.
pub(crate) fn sort(
    ranks: &mut Ranks,
    count: usize,
    key: impl Fn(u32, usize) -> u64,
    mut report_tie: impl FnMut(Span) -> Result<()>,
) -> Result<Sorted<'_>> {
    // The index takes whole bytes.
    let index_bits = (2_u64 << (count.checked_ilog2().unwrap_or(0) | 7)) - 1;
    let key_len = index_bits.leading_zeros() as usize / 8;
    let last_key_byte = (index_bits << 8) & !index_bits;
    ranks.pad(count, 0)?;
    for (rank, index) in ranks.iter_mut().zip(0..) {
        *rank = index;
    }
    let mut spare = List::new();
    let mut ties = List::<Tie, 32>::of(&[Tie { ranks: Span::new(0, count), depth: 0 }])?;
    while let Some(Tie { ranks: span, depth }) = ties.pop() {
        let tied = ranks.get_mut(span.range()).ok_or(Fatal::Bug)?;
        for rank in tied.iter_mut() {
            let index = *rank & index_bits;
            *rank = (key(index as u32, depth) & !index_bits) | index;
        }
        if tied.len() > SHORT {
            distribute(tied, index_bits, &mut spare)?;
        }
        insertion_sort(tied, index_bits);
        let are_tied = |a: &u64, b: &u64| a ^ b <= index_bits;
        let mut unseen = &*tied;
        while let Some(at) = unseen.iter().zip(after(unseen, 1)).position(|(a, b)| are_tied(a, b)) {
            let from_tie @ [first, ..] = after(unseen, at) else { break };
            let len = from_tie.iter().take_while(|other| are_tied(first, other)).count();
            let start = span.end as usize - from_tie.len();
            let ranks = Span::new(start, start + len);
            // A zero in the key's last byte is padding: the texts have ended, and so are equal.
            if first & last_key_byte == 0 {
                report_tie(ranks)?;
            } else {
                ties.push(Tie { ranks, depth: depth + key_len })?;
            }
            unseen = after(from_tie, len);
        }
    }
    Ok(Sorted { ranks, index_bits })
}

/// The result of [`sort`]. It no longer borrows the keys, so those can be freed first.
pub(crate) struct Sorted<'a> {
    ranks: &'a [u64],
    index_bits: u64,
}

impl Sorted<'_> {
    pub fn indices(&self) -> impl Iterator<Item = u32> {
        self.ranks.iter().map(|rank| (rank & self.index_bits) as u32)
    }
}

/// Sorts numbers by all but their `ignored` bits, which are the lowest.
fn insertion_sort(numbers: &mut [u64], ignored: u64) {
    for next in 1..numbers.len() {
        let Some(&number) = numbers.get(next) else { break };
        let mut gap = next;
        while let Some(&earlier) = numbers.get(gap.wrapping_sub(1)) {
            let Some(slot) = numbers.get_mut(gap).filter(|_| earlier > number | ignored) else {
                break;
            };
            *slot = earlier;
            gap -= 1;
        }
        if let Some(slot) = numbers.get_mut(gap) {
            *slot = number;
        }
    }
}

/// Brings each number to within [`SHORT`] of its place. It sorts them into buckets by a few bits at
/// a time, from the highest in which some differ. The `ignored` bits do not count.
#[inline(never)] // A short list should not pay for this frame.
fn distribute(all: &mut [u64], ignored: u64, spare: &mut List<u64>) -> Result<()> {
    let mut long_buckets = List::<Span, 16>::of(&[Span::to_end(0, all)])?;
    while let Some(bucket) = long_buckets.pop() {
        let numbers = all.get_mut(bucket.range()).ok_or(Fatal::Bug)?;
        let first = numbers.first().copied().unwrap_or(0);
        let differing = numbers.iter().fold(0, |bits, number| bits | (number ^ first));
        let Some(top_bit) = (differing & !ignored).checked_ilog2() else { continue };
        let digit_bits = if numbers.len() < 128 { 6 } else { 8 };
        let lowest_bit = (top_bit + 1).saturating_sub(digit_bits).max(ignored.trailing_ones());
        let max_digit = u8::MAX >> (8 - digit_bits);
        let digit = |number: u64| usize::from((number >> lowest_bit) as u8 & max_digit);

        // First each bucket's size, and then where its next number goes.
        let mut places = [0_u32; 256];
        for &number in &*numbers {
            *places.get_mut(digit(number)).ok_or(Fatal::Bug)? += 1;
        }
        let mut start = 0;
        for place in places.iter_mut().take(usize::from(max_digit) + 1) {
            let end = start + *place;
            if *place > SHORT as u32 {
                long_buckets.push(Span { start, end }.shifted(bucket.start))?;
            }
            *place = start;
            start = end;
        }
        if numbers.len() > HUGE {
            scatter_in_place(numbers, &mut places, digit).ok_or(Fatal::Bug)?;
            continue;
        }
        spare.assign(numbers)?;
        for &number in spare.iter() {
            let place = places.get_mut(digit(number)).ok_or(Fatal::Bug)?;
            *numbers.get_mut(*place as usize).ok_or(Fatal::Bug)? = number;
            *place += 1;
        }
    }
    Ok(())
}

/// Swaps each number into the bucket of its digit. `places` says where each bucket begins.
fn scatter_in_place(
    numbers: &mut [u64],
    places: &mut [u32; 256],
    digit: impl Fn(u64) -> usize,
) -> Option<()> {
    let starts = *places;
    // Once all other buckets are full, the last one is right too.
    for (bucket, &end) in starts.iter().skip(1).enumerate() {
        while let Some(at) = places.get(bucket).copied().filter(|&at| at < end) {
            let number = *numbers.get(at as usize)?;
            let place = places.get_mut(digit(number))?;
            let displaced = core::mem::replace(numbers.get_mut(*place as usize)?, number);
            *numbers.get_mut(at as usize)? = displaced;
            *place += 1;
        }
    }
    Some(())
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
            let mut ranks = super::Ranks::new();
            let sorted = super::sort(&mut ranks, count, key, &mut tie).unwrap();
            let order: Vec<u32> = sorted.indices().collect();
            let mut expected = texts.clone();
            expected.sort();
            assert!(order.iter().map(|&index| &texts[index as usize]).eq(&expected));
            expected.dedup();
            assert_eq!(repeats, texts.len() - expected.len());
        }
    }
}
