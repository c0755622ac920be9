//! A merge sort that is quick on nearly sorted input, and ends whatever the comparison answers.

use crate::errno::Result;
use crate::fallible::TryGrow;
use alloc::vec::Vec;

type IsLess<'a> = dyn Fn(u64, u64) -> bool + 'a;

/// `expect` is shown the items that are still to come.
pub(super) fn sort(items: &mut [u64], is_less: &IsLess<'_>, expect: impl Fn(&[u64])) -> Result<()> {
    let mut scratch = Vec::new();
    // Merging as early as possible, rather than level by level, works on texts still in cache.
    for end in 2..=items.len() {
        expect(&items[end..]);
        let mut width = 1;
        while end % (2 * width) == 0 {
            merge(&mut items[end - 2 * width..end], width, &mut scratch, is_less)?;
            width *= 2;
        }
    }
    // What is left is one sorted run for each bit of the length.
    let mut start = items.len() & items.len().wrapping_sub(1);
    while start > 0 {
        let width = 1 << start.trailing_zeros();
        start -= width;
        merge(&mut items[start..], width, &mut scratch, is_less)?;
    }
    Ok(())
}

/// Merges the sorted runs on either side of `middle`, touching only the part where they overlap.
fn merge(
    items: &mut [u64],
    middle: usize,
    scratch: &mut Vec<u64>,
    is_less: &IsLess<'_>,
) -> Result<()> {
    let first_right = items[middle];
    let (mut start, mut stride) = (middle, 1);
    while stride <= start && is_less(first_right, items[start - stride]) {
        start -= stride;
        stride *= 2;
    }
    if start == middle {
        return Ok(());
    }
    let unsure = (start + 1).saturating_sub(stride);
    start = unsure + items[unsure..start].partition_point(|&left| !is_less(first_right, left));

    scratch.try_assign(&items[start..middle])?;
    items[start] = first_right;
    let (mut out, mut right) = (start + 1, middle + 1);
    for &left in &*scratch {
        while right < items.len() && is_less(items[right], left) {
            items[out] = items[right];
            (out, right) = (out + 1, right + 1);
        }
        items[out] = left;
        out += 1;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::sort;
    use core::cell::Cell;
    use std::vec::Vec;

    fn scrambled(len: u64) -> Vec<u64> {
        (0..len).map(|index| index.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 57).collect()
    }

    #[test]
    fn sorts_every_length() {
        for len in 0..300 {
            let (mut items, mut expected) = (scrambled(len), scrambled(len));
            sort(&mut items, &|a, b| a < b, |_| ()).unwrap();
            expected.sort_unstable();
            assert_eq!(items, expected);
        }
    }

    #[test]
    fn sorted_input_takes_one_comparison_an_item() {
        let calls = Cell::new(0);
        let mut items: Vec<u64> = (0..1000).collect();
        sort(&mut items, &|a, b| calls.replace(calls.get() + 1) < 1000 && a < b, |_| ()).unwrap();
        assert_eq!(calls.get(), 999);
    }

    #[test]
    fn an_inconsistent_comparison_loses_nothing() {
        let calls = Cell::new(0_u64);
        let (mut items, mut expected) = (scrambled(777), scrambled(777));
        sort(&mut items, &|_, _| calls.replace(calls.get() + 1).count_ones() & 1 == 0, |_| ())
            .unwrap();
        items.sort_unstable();
        expected.sort_unstable();
        assert_eq!(items, expected);
    }
}
