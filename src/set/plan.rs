//! What follows from the nodes that a directory's name has passed. It is kept for the next
//! directory, which has mostly passed the same.

use super::{Family, Node, Nodes, Set, Wanted};
use crate::config::Flags;
use crate::error::Result;
use crate::fs::{Entry, Interest, Prefilter};

#[derive(Default)]
pub(crate) struct Plan {
    entered: Nodes,
    pub active: Nodes,
    /// The entries that can pass some node.
    pub interest: Interest,
    /// The directory has to be read, and has names that are looked up instead.
    pub lists: bool,
    pub has_literals: bool,
    /// For the nodes that do not take every name. If they all go by a suffix, the longest's length.
    selective: Prefilter,
    suffix_len: usize,
}

impl Plan {
    /// Tells whether it has changed.
    pub fn update(&mut self, set: &Set, entered: &Nodes) -> Result<bool> {
        let is_stale = !self.entered.iter().eq(entered.iter());
        if is_stale { self.rebuild(set, entered).map(|()| true) } else { Ok(false) }
    }

    fn rebuild(&mut self, set: &Set, entered: &Nodes) -> Result<()> {
        *self = Self::default();
        self.active.extend(entered)?;
        set.add_recursions(&mut self.active)?;
        if set.flags.has(Flags::GITIGNORE) {
            self.interest.hidden = Prefilter::ALL;
        }
        for index in 0..self.active.next_index() {
            let parent = set.node(*self.active.at(index)?)?;
            self.lists |= parent.has(Family::Listed) || parent.recurses();
            self.has_literals |= parent.has(Family::Literals);
            if set.index(parent).is_some() {
                self.interest = Interest::ALL;
                (self.selective, self.suffix_len) = (Prefilter::ALL, usize::MAX);
                continue;
            }
            let nodes = set.children(parent, Family::Listed).map(|(_, node)| node);
            nodes.chain(parent.recurses().then_some(parent)).for_each(|node| self.add(set, node));
        }
        self.entered.extend(entered)
    }

    fn add(&mut self, set: &Set, node: &Node) {
        self.interest.others = self.interest.others.union(node.prefilter);
        if node.kinds.contains(Wanted::FILE_LEAVES) {
            self.interest.files = self.interest.files.union(node.prefilter);
        }
        if node.dots || set.matchers.may_take_hidden(&node.component) {
            self.interest.hidden = Prefilter::ALL;
        }
        let suffix_len = if node.recurses() { Some(0) } else { node.component.suffix_len() };
        if suffix_len != Some(0) {
            self.suffix_len = self.suffix_len.max(suffix_len.unwrap_or(usize::MAX));
            self.selective = self.selective.union(node.prefilter);
        }
    }

    /// Entries of one class have the same type and pass the same nodes. No class is zero.
    pub fn class(&self, entry: &Entry) -> Option<u64> {
        let suffix = match self.selective.passes(entry.ends) {
            _ if entry.ends as u8 == b'.' => return None,
            false => 0,
            true if self.suffix_len > entry.name.len() || self.suffix_len > 7 => return None,
            true => entry.ends & !(u64::MAX >> (8 * self.suffix_len)),
        };
        Some(suffix | (entry.file_type as u64 + 1))
    }
}
