//! Bringing the paths of each brace alternative together.

use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use alloc::vec::Vec;

/// Sorts `items` stably by their `tags`, which are below `groups` and are used up. Returns where
/// each group ends.
pub(crate) fn by_tag<T>(items: &mut [T], tags: &mut [u32], groups: u32) -> Result<Vec<u32>> {
    u32::try_from(items.len()).map_err(|_| Errno::ENOMEM)?;
    let mut next = Vec::new();
    next.try_pad(groups as usize, 0_u32)?;
    tags.iter().for_each(|&tag| next[tag as usize] += 1);
    next.iter_mut().fold(0, |start, count| start + core::mem::replace(count, start));
    // Each tag becomes its item's destination.
    for tag in &mut *tags {
        let place = &mut next[*tag as usize];
        *tag = core::mem::replace(place, *place + 1);
    }
    super::scatter(items, tags, |tag| tag as usize);
    Ok(next)
}
