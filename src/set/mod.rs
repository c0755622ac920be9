//! Many patterns as one tree of components, for the walk, the filters and the matcher alike.
//!
//! Alternatives that begin alike share nodes, and each ends in a leaf of its own. The *active*
//! nodes of a directory are those that its path has come to, and its entries are tested against
//! their children. That is why a directory is read once, however many alternatives or `**` reach it.

mod build;
mod index;
mod node;
mod paths;
mod plan;
mod step;

pub(crate) use build::Builder;
pub(crate) use node::{Family, Leaf, Node, NodeId, Nodes, ROOT, Test, Wanted, sort_and_dedup};
pub(crate) use paths::Spelling;
pub(crate) use plan::Plan;

use crate::config::Flags;
use crate::error::Result;
use crate::fs::Prefilter;
use crate::matcher::Matchers;
use crate::mem::{List, before};
use crate::syntax::Syntax;
use crate::sys::Locale;
use index::Index;

type Child<'a> = (NodeId, &'a Node);

#[derive(Default)]
pub(crate) struct Set {
    pub flags: Flags,
    pub alternatives: u32,
    pub has_wildcard: bool,
    /// Some alternative has a `***`.
    pub follows_links: bool,
    /// For whole paths that are no directories.
    endings: Prefilter,
    /// The nodes that are active before the first name: the root if it has other children, and each
    /// `**` that begins there.
    pub start: Nodes,
    nodes: List<Node>,
    matchers: Matchers,
    indexes: List<Index>,
}

impl Set {
    /// An empty set, for a [`Builder`] to fill.
    pub fn new(flags: Flags, syntax: Syntax, locale: Option<Locale>) -> Self {
        Self { flags, matchers: Matchers::new(syntax, locale), ..Self::default() }
    }

    pub fn footprint(&self) -> usize {
        self.nodes.footprint() + self.matchers.footprint() + self.indexes.footprint()
    }

    pub fn locale(&self) -> Option<&Locale> {
        self.matchers.locale.as_ref()
    }

    pub fn node(&self, id: NodeId) -> Result<&Node> {
        self.nodes.at(id)
    }

    /// Those of `ids`.
    pub fn nodes<'a>(&'a self, ids: &'a [NodeId]) -> impl Iterator<Item = &'a Node> + Clone {
        ids.iter().filter_map(|&id| self.nodes.get(id as usize))
    }

    /// That of its children, if they are many.
    fn index(&self, parent: &Node) -> Option<&Index> {
        self.indexes.get((parent.index as usize).wrapping_sub(1))
    }

    /// The name that a literal stands for.
    pub fn name(&self, node: &Node) -> &[u8] {
        self.matchers.text(node.component.head)
    }

    fn source(&self, node: &Node) -> &[u8] {
        self.matchers.text(node.component.source)
    }

    /// The latest comes first.
    pub fn children(&self, parent: &Node, family: Family) -> impl Iterator<Item = Child<'_>> {
        self.siblings([parent.first_child(family), ROOT])
    }

    /// The children that a name is tested against: the `literals`, the `listed` ones, or both.
    fn tested(&self, of: &Node, literals: bool, listed: bool) -> impl Iterator<Item = Child<'_>> {
        let first = |family, is_due| if is_due { of.first_child(family) } else { ROOT };
        self.siblings([first(Family::Literals, literals), first(Family::Listed, listed)])
    }

    /// Those from `next` on, and those from `then` on.
    fn siblings(&self, [mut next, mut then]: [NodeId; 2]) -> impl Iterator<Item = Child<'_>> {
        core::iter::from_fn(move || {
            next = if next == ROOT { core::mem::take(&mut then) } else { next };
            let child = self.nodes.get(next as usize).filter(|_| next != ROOT)?;
            Some((core::mem::replace(&mut next, child.sibling), child))
        })
    }

    /// The only way on from `parent`, if that is a literal which leads on in its turn.
    pub fn sole_literal(&self, parent: &Node) -> Option<Child<'_>> {
        let (id, child) = self.children(parent, Family::Literals).next()?;
        let is_sole = child.sibling == ROOT && child.leaf.is_none();
        (is_sole && parent.has_only(Family::Literals)).then_some((id, child))
    }

    /// From the nodes that a directory's name has passed, in order, to its active ones: adds each
    /// `**` that begins there, since that may match no directory.
    pub fn add_recursions(&self, nodes: &mut Nodes) -> Result<()> {
        let passed = nodes.next_index();
        for at in 0..passed {
            for (child, _) in self.children(self.node(*nodes.at(at)?)?, Family::Recursions) {
                if before(nodes, passed as usize).binary_search(&child).is_err() {
                    nodes.push(child)?;
                }
            }
        }
        Ok(())
    }
}
