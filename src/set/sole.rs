//! Testing an entry against the only node of its family that it could pass.

use super::Set;
use super::node::{Family, Node, NodeId, ROOT};
use crate::error::{Fatal, Result};
use crate::fs::Ending;
use crate::matcher::{Component, Context, Shifts};
use crate::profile;

#[derive(Clone, Copy)]
pub(crate) struct Sole {
    pub id: NodeId,
    component: Component,
    /// The byte that every name which passes begins with, and the bytes that it ends in.
    pub initial: Option<u8>,
    pub ending: Ending,
    /// The length from which on any name passes that is not hidden and has the ending.
    pub sure_length: usize,
}

impl Set {
    /// The leaf and the branch that an entry of a directory with these positions can pass, if there
    /// is at most one of each.
    pub fn soles(&self, positions: &[NodeId]) -> Option<(Option<Sole>, Option<Sole>)> {
        let mut listing = positions.iter().filter_map(|&id| Some((id, self.node(id).ok()?)));
        let (id, parent) = listing.find(|(_, node)| node.lists())?;
        let pick = |family, is_own: bool| match (is_own, self.children(parent, family).next()) {
            (true, None) => Some(Some((id, parent))),
            (false, child) if child.is_none_or(|(_, node)| node.sibling == ROOT) => Some(child),
            _ => None,
        };
        let leaf = pick(Family::Leaves, parent.leaf.is_some())?;
        let branch = pick(Family::Branches, parent.recurses())?;
        let sole = |(id, node)| self.sole(id, node);
        (!listing.any(|(_, node)| node.lists())).then(|| (leaf.map(sole), branch.map(sole)))
    }

    pub fn sole(&self, id: NodeId, node: &Node) -> Sole {
        let is_open = node.recurses() || self.matchers.around_star(node.component).is_some();
        let (head, tail) = match node.recurses() || self.matchers.ignores_case() {
            true => (&[][..], &[][..]),
            false => self.matchers.ends(node.component),
        };
        let is_sure = is_open && head.is_empty() && tail.len() <= Ending::BYTES;
        let sure_length = if is_sure { tail.len() } else { usize::MAX };
        let (initial, ending) = (head.first().copied(), Ending::new(tail));
        Sole { id, component: node.component, initial, ending, sure_length }
    }

    /// Whether a name that is not hidden passes.
    pub fn admits(
        &self,
        sole: &Sole,
        name: &[u8],
        shifts: &mut profile::Speed<Shifts>,
        context: &mut Context<'_>,
    ) -> Result<bool> {
        if sole.sure_length == 0 {
            return Ok(true);
        }
        let shifts = shifts.room().ok_or(Fatal::Bug)?.get_or_insert_default();
        self.matchers.matches_again(sole.component, name, shifts, context)
    }
}
