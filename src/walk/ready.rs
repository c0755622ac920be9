//! Handing over a directory's matches in one go, which saves most of the time of an event for each.

use crate::scan::{Batch, Role};
use crate::set::{NodeId, Set};

/// What it leaves comes as events.
pub(crate) type Taker<'a> = dyn FnMut(Ready<'_>) + 'a;

/// The rest of a directory's hits, of which the first is a match.
pub(crate) struct Ready<'a> {
    pub directory: &'a [u8],
    pub(super) batch: &'a mut Batch,
    pub set: &'a Set,
}

impl Ready<'_> {
    /// At most how many matches are left in the directory.
    pub fn len(&self) -> usize {
        self.batch.len
    }

    /// Takes matches for as long as each has one leaf, and `take` accepts its name, whether it is
    /// marked, and that leaf.
    pub fn take_while(self, mut take: impl FnMut(&[u8], bool, NodeId) -> bool) {
        self.batch.take_while(|hit| match (hit.role(), hit.sole_node()) {
            (role @ (Role::Match | Role::Marked), Some(leaf)) => {
                take(hit.name, role == Role::Marked, leaf)
            }
            _ => false,
        });
    }
}
