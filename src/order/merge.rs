//! A merge sort that is quick on nearly sorted input, and ends whatever the comparison answers.

use crate::error::{Fatal, Result};
use crate::mem::{List, after, before};
use core::cell::Cell;

pub(super) type IsLess<'a> = dyn Fn(u32, u32) -> bool + 'a;
type Cells = [Cell<u32>];
type Spare = List<u32, 32>;

/// It is stable. After a failure, the items are in some other order.
pub(crate) fn sort(items: &mut [u32], is_less: &IsLess) -> Result<()> {
    let items = Cell::from_mut(items).as_slice_of_cells();
    let mut spare = Spare::new();
    // Merging as early as possible, rather than level by level, works on texts still in cache.
    for end in 2..items.len() + 1 {
        let mut width = 1;
        while end & (2 * width - 1) == 0 {
            merge(after(before(items, end), end - 2 * width), width, &mut spare, is_less)?;
            width *= 2;
        }
    }
    // What is left is one sorted run for each bit of the length.
    let mut start = items.len() & items.len().wrapping_sub(1);
    while start > 0 {
        let width = 1 << start.trailing_zeros();
        start -= width;
        merge(after(items, start), width, &mut spare, is_less)?;
    }
    Ok(())
}

/// Merges the sorted runs on either side of `middle`, touching only the part where they overlap.
fn merge(items: &Cells, middle: usize, spare: &mut Spare, is_less: &IsLess) -> Result<()> {
    let first_right = items.get(middle).ok_or(Fatal::Bug)?.get();
    let follows = |left: &Cell<u32>| is_less(first_right, left.get());
    let start = gallop(before(items, middle), follows);
    if start == middle {
        return Ok(());
    }
    spare.clear();
    spare.push_all(after(before(items, middle), start).iter().map(Cell::get))?;
    let mut places = after(items, start).iter();
    let mut put = |item| places.next().into_iter().for_each(|place| place.set(item));
    let mut rights = after(items, middle + 1);
    put(first_right);
    for &left in spare.iter() {
        while let Some(right) = rights.first().map(Cell::get).filter(|&right| is_less(right, left))
        {
            put(right);
            rights = after(rights, 1);
        }
        put(left);
    }
    Ok(())
}

/// Where the items begin for which `follows` holds, in few steps if that is near the end.
fn gallop(items: &Cells, follows: impl Fn(&Cell<u32>) -> bool) -> usize {
    let (mut start, mut stride) = (items.len(), 1);
    while items.get(start.wrapping_sub(stride)).is_some_and(&follows) {
        start -= stride;
        stride *= 2;
    }
    let unsure = (start + 1).saturating_sub(stride);
    unsure + after(before(items, start), unsure).partition_point(|item| !follows(item))
}

#[cfg(test)]
mod tests {
    use super::sort;
    use core::cell::Cell;
    use std::vec::Vec;

    fn scrambled(len: u32) -> Vec<u32> {
        (0..len).map(|index| index.wrapping_mul(0x9e37_79b9) >> 25).collect()
    }

    #[test]
    fn sorts_every_length() {
        for len in 0..300 {
            let (mut items, mut expected) = (scrambled(len), scrambled(len));
            sort(&mut items, &|a, b| a < b).unwrap();
            expected.sort_unstable();
            assert_eq!(items, expected);
        }
    }

    #[test]
    fn sorted_input_takes_one_comparison_an_item() {
        let calls = Cell::new(0);
        let mut items: Vec<u32> = (0..1000).collect();
        sort(&mut items, &|a, b| calls.replace(calls.get() + 1) < 1000 && a < b).unwrap();
        assert_eq!(calls.get(), 999);
    }

    #[test]
    fn an_inconsistent_comparison_loses_nothing() {
        let calls = Cell::new(0_u64);
        let (mut items, mut expected) = (scrambled(777), scrambled(777));
        sort(&mut items, &|_, _| calls.replace(calls.get() + 1).count_ones() & 1 == 0).unwrap();
        items.sort_unstable();
        expected.sort_unstable();
        assert_eq!(items, expected);
    }
}
