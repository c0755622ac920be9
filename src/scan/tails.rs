//! The directory in which a file can pass a few leaves, each a star and a short tail, as in
//! `*.{c,h}`.

use super::Judge;
use crate::fs::{Ending, FileType};
use crate::mem::List;
use crate::set::{Family, NodeId};

/// For more than this, the set has an index.
const MOST: usize = 7;

pub(super) struct Tails(List<(NodeId, Ending, usize), MOST>);

impl Tails {
    pub fn new(judge: Judge<'_>, positions: &[NodeId]) -> Option<Self> {
        let (Judge { set, options, .. }, mut tails) = (judge, List::new());
        for parent in set.nodes(positions) {
            if parent.leaf.is_some() || !options.allows_types(FileType::File.bit()) {
                return None;
            }
            for (id, node) in set.children(parent, Family::Leaves) {
                let sole =
                    Some(set.sole(id, node)).filter(|sole| sole.sure_length <= Ending::BYTES)?;
                if tails.len() == MOST || judge.wants_directory(node.leaf?) {
                    return None;
                }
                tails.push((id, sole.ending, sole.sure_length)).ok()?;
            }
        }
        Some(Self(tails))
    }

    /// The leaf, if any, that a regular file passes which is not hidden. `None` if there are several.
    pub fn leaf_for(&self, name: &[u8]) -> Option<Option<NodeId>> {
        let last = Ending::last_eight(name);
        let mut passed =
            self.0.iter().filter(|(_, ending, least)| ending.fits(last) && name.len() >= *least);
        let first = passed.next().map(|&(id, ..)| id);
        passed.next().is_none().then_some(first)
    }
}
