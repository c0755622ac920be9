//! Matching the text of a whole path against a set, with no file system.

use super::Set;
use super::index::{Index, is_indexable};
use super::node::{Family, NodeId, Nodes, ROOT, Wanted, sort_and_dedup};
use crate::config::Budget;
use crate::error::Result;
use crate::fs::ends;
use crate::fs::path::split_name;
use crate::mem::{after, before, find};

/// How a path is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    /// The path is written as a search would return it.
    Exact,
    /// The path is written as any program might. `./` and `//` do not count, and `**` gets past the
    /// root.
    Loose,
}

/// How many bytes a vector instruction compares at once.
const CHUNK: usize = 16;

const BRANCHES: Wanted = Wanted::BRANCHES.union(Wanted::LITERALS);

impl Set {
    /// Whether the end of `path` alone shows that it is not a match.
    #[inline(always)]
    pub fn rules_out(&self, path: &[u8]) -> bool {
        path.last().is_none_or(|&last| last != b'/' && !self.endings.passes(ends(path)))
    }

    /// Sets `found` to the leaves by which a search could return `path`. A final slash marks a
    /// directory.
    #[inline(always)]
    pub fn match_path(
        &self,
        path: &[u8],
        spelling: Spelling,
        budget: &mut Budget,
        found: &mut Nodes,
    ) -> Result<()> {
        let (directories, name) = split_name(path);
        let leaves = Wanted::leaves(path.ends_with(b"/")) | Wanted::LITERALS;
        // Checking the whole path is quicker than checking its directories, which are often short.
        let is_plain = || are_plain_names(path);
        if let Some(index) = self.sole_index(name).filter(|_| is_plain()) {
            return self.step_by_index(index, name, leaves, budget, found);
        }
        let mut active = &self.start[..];
        let mut descended = Nodes::new();
        if !self.only_recurses(active) || !is_plain() {
            self.descend_path(directories, spelling, budget, &mut descended)?;
            active = &descended;
        }
        self.step(active, name, leaves, budget, found)
    }

    /// The index that alone decides about a plain path with this last name. A large set mostly has
    /// one, since its patterns are like `**/*.c` and `**/Makefile`.
    #[inline(always)]
    fn sole_index(&self, name: &[u8]) -> Option<&Index> {
        let &[id] = &*self.start else { return None };
        let stars = self.node(id).ok()?;
        let index = self.index(stars)?;
        let decides = stars.recurses() && stars.leaf.is_none() && !stars.has_deeper_child;
        (decides && !self.has_normalized() && is_indexable(name, &self.components)).then_some(index)
    }

    /// Sets `result` to the nodes that are active after `directories`, each of which ends in a
    /// slash.
    #[inline(never)]
    fn descend_path(
        &self,
        directories: &[u8],
        spelling: Spelling,
        budget: &mut Budget,
        result: &mut Nodes,
    ) -> Result<()> {
        let is_loose = spelling == Spelling::Loose;
        let wanted = if is_loose { BRANCHES | Wanted::ANYWHERE } else { BRANCHES };
        let mut active = &mut Nodes::collect(self.start.iter().copied())?;
        let mut passed = &mut Nodes::new();
        // A pattern may spell out a `./` that the path lacks.
        if is_loose && self.node(ROOT)?.has(Family::Literals) {
            self.step_optionally(active, b".", budget, passed)?;
            core::mem::swap(&mut active, &mut passed);
        }
        let mut remaining = directories;
        // Checking for a skip takes linear time, so it is tried once.
        let mut may_skip = true;
        while !active.is_empty() && !remaining.is_empty() {
            if may_skip && self.only_recurses(active) {
                if are_plain_names(remaining) {
                    break;
                }
                may_skip = false;
            }
            let name = before(remaining, find(remaining, b'/').unwrap_or(remaining.len()));
            let is_root = name.is_empty() && remaining.len() == directories.len();
            if is_loose && matches!(name, b"" | b".") && !is_root {
                self.step_optionally(active, name, budget, passed)?;
            } else {
                self.step(active, name, wanted, budget, passed)?;
                self.add_recursions(passed)?;
            }
            core::mem::swap(&mut active, &mut passed);
            remaining = after(remaining, name.len() + 1);
        }
        result.push_all(active.iter().copied())
    }

    /// Sets `passed` to the nodes that are active if `name` is stepped over, or is left out.
    #[cold]
    fn step_optionally(
        &self,
        active: &[NodeId],
        name: &[u8],
        budget: &mut Budget,
        passed: &mut Nodes,
    ) -> Result<()> {
        self.step(active, name, BRANCHES, budget, passed)?;
        passed.extend(active)?;
        sort_and_dedup(passed)?;
        self.add_recursions(passed)
    }

    /// Whether each active node is a `**` with only leaves after it, as for `**/*.c`. The same nodes
    /// are then still active after any plain names.
    #[inline(always)]
    fn only_recurses(&self, active: &[NodeId]) -> bool {
        self.nodes(active).all(|node| node.recurses() && !node.has_deeper_child)
    }
}

/// Whether every `**` takes all of these names, since none is empty or hidden.
#[inline(always)]
fn are_plain_names(names: &[u8]) -> bool {
    if matches!(names, [b'.' | b'/', ..]) {
        return false;
    }
    let Some(last) = names.last_chunk() else {
        return !has_odd_name(names);
    };
    let mut remaining = names;
    while let Some(chunk) = remaining.first_chunk().filter(|_| remaining.len() > CHUNK + 1) {
        if chunk_has_odd_name(chunk) {
            return false;
        }
        remaining = after(remaining, CHUNK);
    }
    !chunk_has_odd_name(last)
}

#[inline(never)] // In a loop, the compiler would shuffle bytes from each chunk to the next.
fn chunk_has_odd_name(chunk: &[u8; CHUNK + 1]) -> bool {
    has_odd_name(chunk)
}

/// Whether some slash is followed by a dot or by another slash.
#[inline(always)]
fn has_odd_name(text: &[u8]) -> bool {
    // Without branches, the compiler compares a whole chunk at once.
    let is_odd = |(&byte, &next): (&u8, &u8)| (byte == b'/') & matches!(next, b'.' | b'/');
    text.iter().zip(after(text, 1)).fold(false, |any, pair| any | is_odd(pair))
}
