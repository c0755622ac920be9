//! What the walk has to do in a directory, given the nodes that the directory's name has passed.
//! A plan is kept for the next directory, which has mostly passed the same nodes.

use super::{Family, Node, Nodes, Set, Wanted};
use crate::config::Flags;
use crate::error::Result;
use crate::fs::{ENDS_BYTES, Entry, Interest, Prefilter};

#[derive(Default)]
pub(crate) struct Plan {
    /// The nodes that the plan was made for.
    entered: Nodes,
    pub active: Nodes,
    /// The entries that can pass some node.
    pub interest: Interest,
    /// The directory has to be read.
    pub lists: bool,
    /// Some names are looked up rather than listed.
    pub has_literals: bool,
    /// Some names are looked up if the listing does not have them.
    pub has_fallbacks: bool,
    /// What passes the nodes that do not take every name, as `*` and `**` do.
    selective: Prefilter,
    /// The length of the longest suffix if all those nodes go by one, and otherwise `usize::MAX`.
    suffix_len: usize,
}

impl Plan {
    /// Makes this the plan for a directory that has passed these nodes. Returns whether it changed.
    pub fn update(&mut self, set: &Set, entered: &Nodes) -> Result<bool> {
        if self.entered.iter().eq(entered.iter()) {
            return Ok(false);
        }
        self.rebuild(set, entered)?;
        Ok(true)
    }

    fn rebuild(&mut self, set: &Set, entered: &Nodes) -> Result<()> {
        *self = Self::default();
        self.active.extend(entered)?;
        set.add_recursions(&mut self.active)?;
        // The filter has to see `.git` and `.gitignore`.
        if set.flags.has(Flags::GITIGNORE) {
            self.interest.hidden = Prefilter::ALL;
        }
        for at in 0..self.active.next_index() {
            let parent = set.node(*self.active.at(at)?)?;
            self.lists |= parent.has(Family::Listed) || parent.recurses();
            self.has_literals |= parent.has(Family::Literals);
            self.has_fallbacks |= parent.has_child_with_fallback;
            if parent.index.is_some() {
                // Going through so many children would take longer than it saves.
                self.interest = Interest::ALL;
                self.selective = Prefilter::ALL;
                self.suffix_len = usize::MAX;
                continue;
            }
            for (_, child) in set.children(parent, Family::Listed) {
                self.add(set, child);
            }
            if parent.recurses() {
                self.add(set, parent);
            }
        }
        // This comes last, so that a plan which is left unfinished is not used again.
        self.entered.extend(entered)
    }

    /// Takes in a node that entries are tested against.
    fn add(&mut self, set: &Set, node: &Node) {
        self.interest.others = self.interest.others.union(node.prefilter);
        if node.kinds.contains(Wanted::FILE_LEAVES) {
            self.interest.files = self.interest.files.union(node.prefilter);
        }
        if node.matches_dot || set.components.may_match_hidden(&node.component) {
            self.interest.hidden = Prefilter::ALL;
        }
        let suffix_len = match node.recurses() {
            true => Some(0),
            false => node.component.suffix_len().filter(|_| !node.is_normalized()),
        };
        if suffix_len != Some(0) {
            self.suffix_len = self.suffix_len.max(suffix_len.unwrap_or(usize::MAX));
            self.selective = self.selective.union(node.prefilter);
        }
    }

    /// A number, never zero, such that entries with the same number have the same type and pass the
    /// same nodes. For `*.c`, all regular files that end in `.c` have one. `None` for an entry that
    /// has to be tested by itself.
    pub fn class(&self, entry: &Entry) -> Option<u64> {
        if entry.ends as u8 == b'.' {
            return None;
        }
        let file_type = entry.file_type as u64 + 1;
        if !self.selective.passes(entry.ends) {
            return Some(file_type);
        }
        if self.suffix_len > entry.name.len() || self.suffix_len > ENDS_BYTES {
            return None;
        }
        let suffix = entry.ends & !(u64::MAX >> (8 * self.suffix_len));
        Some(suffix | file_type)
    }
}
