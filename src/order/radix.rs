//! Sorting integers in place, by their most significant differing byte.

/// Up to this many are sorted outright.
pub(super) const SHORT: usize = 32;

/// Sorts at most [`SHORT`] distinct numbers. Counting the smaller ones for each takes more steps
/// than inserting it, but no branch that could be mispredicted.
pub(super) fn sort_short(numbers: &mut [u64]) {
    let mut copy = [0; SHORT];
    let copy = &mut copy[..numbers.len()];
    copy.copy_from_slice(numbers);
    for &number in &*copy {
        numbers[copy.iter().map(|&other| usize::from(other < number)).sum::<usize>()] = number;
    }
}

/// Orders `numbers` by the first byte outside `ignored` in which they differ. Returns the bits
/// that this has settled. There must be fewer than 2^32 numbers.
pub(super) fn distribute(numbers: &mut [u64], ignored: u64) -> u64 {
    let differing = numbers.iter().fold(0, |bits, number| bits | number ^ numbers[0]) & !ignored;
    let Some(top_bit) = differing.checked_ilog2() else { return !ignored };
    let shift = top_bit & !7;
    let digit = |number: u64| usize::from((number >> shift) as u8);

    // First each bucket's size, then where its next number goes.
    let mut next = [0_u32; 256];
    numbers.iter().for_each(|&number| next[digit(number)] += 1);
    // The buckets in use, and their ends.
    let (mut buckets, mut used, mut end) = ([(0_u8, 0_u32); 256], 0, 0);
    for (bucket, next) in (0..=255).zip(&mut next).filter(|(_, size)| **size > 0) {
        end += core::mem::replace(next, end);
        buckets[used] = (bucket, end);
        used += 1;
    }
    // Each swap puts one number in place. Sweeping, rather than chasing the number swapped in,
    // keeps the swaps independent of each other, so that they overlap.
    let mut unplaced = numbers.len();
    while unplaced > 0 {
        for &(bucket, end) in &buckets[..used] {
            for at in next[usize::from(bucket)] as usize..end as usize {
                let place = &mut next[digit(numbers[at])];
                numbers.swap(at, *place as usize);
                *place += 1;
                unplaced -= 1;
            }
        }
    }
    u64::MAX << shift
}
