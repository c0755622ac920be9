//! Many patterns as one tree of components, for the walk, the filters and the matcher alike.
//!
//! Alternatives that begin alike share nodes, and each ends in a leaf of its own. The state of a
//! directory is its *positions*: the nodes that its path has come to. Its entries are tested
//! against their children. That is why a directory is read once, however many alternatives or
//! `**` reach it.

mod build;
mod index;
mod node;
mod paths;
mod step;
mod twins;

pub(crate) use build::Builder;
pub(crate) use node::{Family, Leaf, Node, NodeId, Nodes, ROOT, Test, Wanted, tidy};
pub(crate) use paths::{Query, Spelling};

pub(crate) use step::Context;

use crate::config::Flags;
use crate::error::{Fatal, Result};
use crate::matcher::Matchers;
use crate::mem::List;
use crate::mem::bytes::after;
use crate::profile::{self, inline};
use crate::syntax::Syntax;
use index::Index;
use paths::Outline;

pub(crate) struct Set {
    pub flags: Flags,
    pub alternatives: u32,
    pub has_wildcard: bool,
    /// Some alternative has a `***`.
    pub follows_links: bool,
    /// Some alternative ends in `**`, and so includes the directory that this starts from.
    pub has_final_recursion: bool,
    /// A listed name with a leading dot may pass some node.
    pub takes_hidden: bool,
    /// How many nodes recurse.
    pub recursions: u32,
    for_paths: profile::Speed<Outline>,
    nodes: List<Node, { inline(6) }>,
    matchers: Matchers,
    indexes: profile::Speed<List<Index>>,
}

impl Set {
    /// An empty set, for a [`Builder`] to fill.
    pub fn new(flags: Flags, syntax: Syntax) -> Self {
        Self {
            flags,
            alternatives: 0,
            has_wildcard: false,
            follows_links: false,
            has_final_recursion: false,
            takes_hidden: false,
            recursions: 0,
            for_paths: profile::Speed::empty(),
            nodes: List::new(),
            matchers: Matchers::new(syntax),
            indexes: profile::Speed::empty(),
        }
    }

    pub fn try_clone(&self) -> Result<Self> {
        let mut indexes = profile::Speed::<List<Index>>::empty();
        for index in self.indexes() {
            indexes.room().ok_or(Fatal::Bug)?.get_or_insert_default().push(index.try_clone()?)?;
        }
        let mut for_paths = profile::Speed::empty();
        if let Some((copy, outline)) = for_paths.room().zip(self.for_paths.get()) {
            *copy = Some(*outline);
        }
        Ok(Self {
            for_paths,
            nodes: List::of(&self.nodes)?,
            matchers: self.matchers.try_clone()?,
            indexes,
            ..*self
        })
    }

    pub fn footprint(&self) -> usize {
        self.nodes.footprint()
            + self.matchers.footprint()
            + self.indexes().iter().map(Index::footprint).sum::<usize>()
    }

    fn indexes(&self) -> &[Index] {
        self.indexes.get().map_or(&[], |indexes| indexes)
    }

    pub fn node(&self, id: NodeId) -> Result<&Node> {
        self.nodes.get(id as usize).ok_or(Fatal::Bug)
    }

    /// Those of `ids`.
    pub fn nodes<'a>(&'a self, ids: &'a [NodeId]) -> impl Iterator<Item = &'a Node> + Clone {
        ids.iter().filter_map(|&id| self.nodes.get(id as usize))
    }

    pub fn leaves<'a>(&'a self, ids: &'a [NodeId]) -> impl Iterator<Item = Leaf> {
        self.nodes(ids).filter_map(|node| node.leaf)
    }

    /// The name that a literal stands for.
    pub fn name(&self, node: &Node) -> &[u8] {
        self.matchers.text(node.component.head)
    }

    pub fn children(
        &self,
        parent: &Node,
        family: Family,
    ) -> impl Iterator<Item = (NodeId, &Node)> + Clone + use<'_> {
        let mut next = parent.first_child(family);
        core::iter::from_fn(move || {
            let child = self.nodes.get(next as usize).filter(|_| next != ROOT)?;
            Some((core::mem::replace(&mut next, child.sibling), child))
        })
    }

    /// The only way on from `parent`, if there is just one and it is of this family.
    pub fn sole_child(&self, parent: &Node, family: Family) -> Option<(NodeId, &Node)> {
        let is_sole = |(_, child): &(NodeId, &Node)| child.sibling == ROOT;
        self.children(parent, family).next().filter(|_| parent.has_only(family)).filter(is_sole)
    }

    /// Completes the positions of a directory. From `start` on, `nodes` has those that its name
    /// passed, in order, and gets each `**` that begins there, since that may match no directory.
    pub fn add_recursions<const N: usize>(
        &self,
        nodes: &mut List<NodeId, N>,
        start: usize,
    ) -> Result<()> {
        let end = if self.flags.has(Flags::STAR) { nodes.len() } else { 0 };
        for at in start..end {
            let parent = self.node(*nodes.get(at).ok_or(Fatal::Bug)?)?;
            for (child, _) in self.children(parent, Family::Recursions) {
                if after(nodes.get(..end).ok_or(Fatal::Bug)?, start).binary_search(&child).is_err()
                {
                    nodes.push(child)?;
                }
            }
        }
        Ok(())
    }
}
