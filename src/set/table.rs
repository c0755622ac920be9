//! A hash table from numbers to nodes, which may have several nodes under one key.

use super::node::NodeId;
use crate::error::Result;
use crate::mem::{List, mix};

/// An index that names no entry.
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Table {
    /// The index of each bucket's latest entry.
    buckets: List<u32>,
    entries: List<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    key: u64,
    node: NodeId,
    /// The index of the previous entry in the same bucket.
    next: u32,
}

/// Spreads keys evenly over `0..slots`.
#[inline(always)]
pub(super) fn slot_of(key: u64, slots: usize) -> usize {
    (((mix(0, key) >> 32) * slots as u64) >> 32) as usize
}

impl Table {
    pub fn footprint(&self) -> usize {
        self.buckets.footprint() + self.entries.footprint()
    }

    /// Goes through the bucket of `key`. It yields the nodes under that key, and `None` for each
    /// other entry, so that the caller can count the work.
    #[inline(always)]
    pub fn probe(&self, key: u64) -> impl Iterator<Item = Option<NodeId>> {
        let mut next = self.buckets.get(slot_of(key, self.buckets.len())).copied().unwrap_or(NONE);
        core::iter::from_fn(move || {
            let entry = self.entries.get(next as usize)?;
            next = entry.next;
            Some((entry.key == key).then_some(entry.node))
        })
    }

    pub fn insert(&mut self, key: u64, node: NodeId) -> Result<()> {
        let mut first_unlinked = self.entries.len();
        self.entries.push(Entry { key, node, next: NONE })?;
        // Most keys that are asked for are absent, and should find their bucket empty.
        if self.buckets.len() < 4 * self.entries.len() {
            self.buckets.clear();
            self.buckets.pad(8 * self.entries.len(), NONE)?;
            first_unlinked = 0;
        }
        for (index, entry) in self.entries.iter_mut().enumerate().skip(first_unlinked) {
            let slot = slot_of(entry.key, self.buckets.len());
            let bucket = self.buckets.at_mut(slot as u32)?;
            entry.next = *bucket;
            *bucket = index as u32;
        }
        Ok(())
    }
}
