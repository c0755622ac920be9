//! Testing an entry against the only node of its family that it could pass.

use super::Set;
use super::node::{Family, Node, NodeId, ROOT};
use crate::error::Result;
use crate::fs::Ending;
use crate::matcher::{Context, Literals, Name};

#[derive(Clone, Copy)]
pub(crate) struct Sole<'a> {
    pub id: NodeId,
    pub node: &'a Node,
    /// What every name that passes begins and ends with.
    head: &'a [u8],
    tail: &'a [u8],
    /// Anything may stand between the two.
    is_open: bool,
}

impl Sole<'_> {
    pub fn ending(&self, types: u32) -> Ending {
        Ending::new(self.tail, types)
    }

    /// The length from which on any name passes that is not hidden and has the [`Self::ending`].
    pub fn sure_length(&self) -> usize {
        let is_sure = self.is_open && self.head.is_empty() && self.tail.len() <= 8;
        if is_sure { self.tail.len() } else { usize::MAX }
    }

    /// The byte that every name which passes begins with.
    pub fn initial(&self) -> Option<u8> {
        self.head.first().copied()
    }
}

impl Set {
    /// The leaf and the branch that an entry of a directory with these positions can pass, if there
    /// is at most one of each.
    #[inline]
    pub fn soles(&self, positions: &[NodeId]) -> Option<(Option<Sole<'_>>, Option<Sole<'_>>)> {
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

    fn sole<'a>(&'a self, id: NodeId, node: &'a Node) -> Sole<'a> {
        let (head, tail, is_open) = match self.matchers.around_star(node.component) {
            Some((head, tail)) => (head, tail, true),
            None if node.recurses() || self.matchers.ignores_case() => {
                (&[][..], &[][..], node.recurses())
            }
            None => {
                let Literals { head, tail, .. } = self.matchers.literals(node.component);
                (head, tail, false)
            }
        };
        Sole { id, node, head, tail, is_open }
    }

    /// Whether a name that is not hidden passes.
    #[inline]
    pub fn admits(&self, sole: &Sole<'_>, name: &[u8], context: &mut Context<'_>) -> Result<bool> {
        Ok(sole.sure_length() == 0
            || self.matchers.matches(sole.node.component, &mut Name::new(name), false, context)?)
    }
}
