//! What the ends of a name tell of the nodes that it can pass.

use super::{Family, NodeId, Set, Wanted};
use crate::fs::{Interest, Prefilter, ending};

#[derive(Clone, Copy)]
pub(crate) struct Sieve {
    /// The entries that can pass some node.
    pub interest: Interest,
    /// For the nodes that do not take every name. If they all go by a suffix, the longest's length.
    selective: Prefilter,
    suffix_len: Option<usize>,
}

impl Default for Sieve {
    fn default() -> Self {
        let interest =
            Interest { files: Prefilter::NONE, others: Prefilter::NONE, hidden: Prefilter::NONE };
        Self { interest, selective: Prefilter::NONE, suffix_len: Some(0) }
    }
}

impl Sieve {
    /// Names of one class pass the same nodes, unless they have a leading dot.
    pub fn class(&self, name: &[u8]) -> Option<u64> {
        let first = name.first().copied().unwrap_or(0);
        match self.selective.passes_first(first) && self.selective.passes_ending(ending(name)) {
            true => {
                Some(ending(name) >> (8 * Prefilter::ENDING.checked_sub(self.suffix_len?)? % 64))
            }
            false => Some(0),
        }
    }
}

impl Set {
    /// For a directory with these active nodes.
    pub fn sieve(&self, active: &[NodeId]) -> Sieve {
        let Sieve { mut interest, mut selective, mut suffix_len } = Sieve::default();
        for parent in self.nodes(active) {
            if parent.index != 0 {
                let interest = Interest {
                    files: Prefilter::ALL,
                    others: Prefilter::ALL,
                    hidden: Prefilter::ALL,
                };
                return Sieve { interest, selective: Prefilter::ALL, suffix_len: None };
            }
            let children = self
                .children(parent, Family::Branches)
                .chain(self.children(parent, Family::Leaves));
            for node in children.map(|(_, node)| node).chain(parent.recurses().then_some(parent)) {
                let prefilter = self.matchers.prefilter(&node.component, true);
                interest.others = interest.others.union(prefilter);
                if node.kinds.contains(Wanted::FILE_LEAVES) {
                    interest.files = interest.files.union(prefilter);
                }
                if node.dots || self.matchers.may_take_hidden(&node.component) {
                    interest.hidden = Prefilter::ALL;
                }
                let suffix = if node.recurses() { Some(0) } else { node.component.suffix_len() };
                if suffix != Some(0) {
                    suffix_len = suffix_len.zip(suffix).map(|(longest, len)| len.max(longest));
                    selective = selective.union(prefilter);
                }
            }
        }
        Sieve { interest, selective, suffix_len }
    }
}
