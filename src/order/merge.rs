//! A merge sort that is quick on nearly sorted input, and that ends and loses nothing whatever the
//! comparison answers. `strcoll` is not a consistent order in every locale.

use crate::error::{Fatal, Result};
use crate::mem::{List, before};

pub(crate) type IsLess<'a, T> = dyn Fn(T, T) -> bool + 'a;

/// Sorts stably. After a failure the items are all still there, in some other order.
pub(crate) fn sort<T: Copy>(items: &mut [T], is_less: &IsLess<T>) -> Result<()> {
    let mut spare = List::<T, 32>::new();
    // Runs are merged as early as possible rather than level by level, while their texts are still
    // in the cache. The items before `end` always form one sorted run for each bit of that number.
    for end in 2..items.len() + 1 {
        let mut start = end - 1;
        while start > 0 {
            let left_len = start & start.wrapping_neg();
            if left_len != end - start && end < items.len() {
                break;
            }
            start -= left_len;
            merge(items.get_mut(start..end).ok_or(Fatal::Bug)?, left_len, &mut spare, is_less)?;
        }
    }
    Ok(())
}

/// Merges the sorted runs on either side of `middle`, touching only the part where they overlap.
fn merge<T: Copy>(
    items: &mut [T],
    middle: usize,
    spare: &mut List<T, 32>,
    is_less: &IsLess<T>,
) -> Result<()> {
    let first_right = *items.get(middle).ok_or(Fatal::Bug)?;
    let mut place = gallop(before(items, middle), |left| is_less(first_right, left));
    if place == middle {
        return Ok(());
    }
    spare.assign(items.get(place..middle).ok_or(Fatal::Bug)?)?;
    let mut next_right = middle;
    for &left in spare.iter() {
        // The gallop has shown that the first on the right comes before all of these.
        while let Some(&right) = items.get(next_right) {
            if next_right > middle && !is_less(right, left) {
                break;
            }
            *items.get_mut(place).ok_or(Fatal::Bug)? = right;
            place += 1;
            next_right += 1;
        }
        *items.get_mut(place).ok_or(Fatal::Bug)? = left;
        place += 1;
    }
    Ok(())
}

/// Where the items begin for which `is_greater` holds. It takes few steps if that is near the end.
fn gallop<T: Copy>(items: &[T], is_greater: impl Fn(T) -> bool) -> usize {
    let mut start = items.len();
    let mut stride = 1;
    while items.get(start.wrapping_sub(stride)).is_some_and(|&item| is_greater(item)) {
        start -= stride;
        stride *= 2;
    }
    let first_unsure = (start + 1).saturating_sub(stride);
    let unsure = items.get(first_unsure..start).unwrap_or_default();
    first_unsure + unsure.partition_point(|&item| !is_greater(item))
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
