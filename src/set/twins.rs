//! Finding the inner node that an earlier pattern has added for the same component.

use super::node::{NodeId, ROOT};
use crate::error::{Fatal, Result};
use crate::mem::List;
use crate::mem::bytes::hash;

/// A hash table of nodes, each under its parent and its text. Sharing a node only saves work, so
/// the table may lose one rather than probe far.
#[derive(Default)]
pub(super) struct Twins {
    slots: List<Slot>,
    count: usize,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    tag: u32,
    parent: NodeId,
    node: NodeId,
}

const PROBES: usize = 16;

fn tag(parent: NodeId, text: &[u8]) -> u32 {
    (hash(parent.into(), text) >> 32) as u32
}

impl Twins {
    fn first_place(&self, tag: u32) -> usize {
        ((u64::from(tag) * self.slots.len().saturating_sub(PROBES) as u64) >> 32) as usize
    }

    /// The children of `parent` that may have this text.
    pub fn find(&self, parent: NodeId, text: &[u8]) -> impl Iterator<Item = NodeId> {
        let tag = tag(parent, text);
        let near = self.slots.iter().skip(self.first_place(tag)).take(PROBES);
        let used = near.take_while(|slot| slot.node != ROOT);
        used.filter(move |slot| slot.tag == tag && slot.parent == parent).map(|slot| slot.node)
    }

    pub fn add(&mut self, parent: NodeId, text: &[u8], node: NodeId) -> Result<()> {
        self.count += 1;
        if 2 * self.count + PROBES > self.slots.len() {
            let old = core::mem::take(&mut self.slots);
            self.slots.pad(
                self.count.checked_mul(4).ok_or(Fatal::NoMemory)? + 2 * PROBES,
                Slot::default(),
            )?;
            old.iter().filter(|slot| slot.node != ROOT).for_each(|&slot| self.put(slot));
        }
        self.put(Slot { tag: tag(parent, text), parent, node });
        Ok(())
    }

    fn put(&mut self, slot: Slot) {
        let first = self.first_place(slot.tag);
        let free = self.slots.iter_mut().skip(first).take(PROBES).find(|other| other.node == ROOT);
        free.into_iter().for_each(|free| *free = slot);
    }
}
