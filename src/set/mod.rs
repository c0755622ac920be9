//! Many patterns as one tree of components. The walk, the filters and path matching all use it.
//!
//! Alternatives that begin alike share nodes, and each alternative ends in a leaf of its own. For
//! `src/*.c`, `src/*.h` and `**/Makefile` the tree is:
//!
//! ```text
//! root ─┬─ src ─┬─ *.c
//!       │       └─ *.h
//!       └─ ** ─── Makefile
//! ```
//!
//! The *active* nodes of a directory are those that its path has come to, and each entry of the
//! directory is tested against their children. In `src/`, the active nodes are `src` and `**`, so
//! an entry is tested against `*.c`, `*.h` and `Makefile`. An entry *passes* the nodes that it
//! matches, and a subdirectory also passes each active `**`. That is why a directory is read once,
//! however many alternatives reach it.

mod build;
mod component;
mod index;
mod node;
mod normal;
mod outline;
mod paths;
mod plan;
mod step;
mod table;

pub(crate) use build::Builder;
pub(crate) use node::{Family, Leaf, Node, NodeId, Nodes, ROOT, Test, Wanted, sort_and_dedup};
pub(crate) use normal::Normalize;
pub(crate) use paths::Spelling;
pub(crate) use plan::Plan;

use crate::config::{Flags, MatchFlags};
use crate::error::Result;
use crate::fs::Prefilter;
use crate::mem::{List, before};
use crate::sys::Locale;
use component::{Component, Components};
use index::Index;

type Child<'a> = (NodeId, &'a Node);

#[derive(Default)]
pub(crate) struct Set {
    pub flags: Flags,
    /// How many alternatives have been added.
    pub alternatives: u32,
    pub has_wildcard: bool,
    /// Some alternative has a `***`.
    pub follows_links: bool,
    /// The nodes that are active before the first name: each `**` that begins an alternative, and
    /// the root if it has other children.
    pub start: Nodes,
    /// Every matching path that is not a directory passes this.
    endings: Prefilter,
    nodes: List<Node>,
    components: Components,
    indexes: List<Index>,
    normalize: Normalize,
    /// What the [normalized](normal) nodes were typed as.
    as_typed: List<Component>,
}

impl Set {
    /// An empty set of glob patterns, for a [`Builder`] to fill.
    pub fn new(flags: Flags, locale: Locale, normalize: Normalize) -> Self {
        let components = Components {
            flags: MatchFlags::for_components(flags),
            locale: Some(locale),
            refuses_star_operator: flags.has(Flags::UNAMBIGUOUS),
            ..Components::default()
        };
        Self { flags, components, normalize, ..Self::default() }
    }

    /// An empty set of git's ignore rules, for a [`Builder`] to fill.
    pub fn for_git(ignores_case: bool) -> Self {
        let flags = MatchFlags::for_git(ignores_case);
        let components = Components { flags, ..Components::default() };
        Self { flags: Flags::STAR | Flags::PERIOD, components, ..Self::default() }
    }

    /// About how many bytes the set has taken from the heap.
    pub fn footprint(&self) -> usize {
        let components = self.components.footprint() + self.as_typed.footprint();
        self.nodes.footprint() + components + self.indexes.footprint()
    }

    pub fn locale(&self) -> Option<&Locale> {
        self.components.locale.as_ref()
    }

    pub fn node(&self, id: NodeId) -> Result<&Node> {
        self.nodes.at(id)
    }

    /// The nodes with these ids.
    pub fn nodes<'a>(&'a self, ids: &'a [NodeId]) -> impl Iterator<Item = &'a Node> + Clone {
        ids.iter().filter_map(|&id| self.nodes.get(id as usize))
    }

    /// The index of a node's children, if it has enough of them to have one.
    fn index(&self, parent: &Node) -> Option<&Index> {
        self.indexes.get(parent.index? as usize)
    }

    /// The name that a literal node stands for.
    pub fn name(&self, node: &Node) -> &[u8] {
        self.components.text(self.typed(node).head)
    }

    /// The text that a node was made from.
    fn source(&self, node: &Node) -> &[u8] {
        self.components.text(self.typed(node).source)
    }

    /// The children of one family, from the latest to the first.
    pub fn children(&self, parent: &Node, family: Family) -> impl Iterator<Item = Child<'_>> {
        let mut next = parent.first_child(family);
        core::iter::from_fn(move || {
            let id = Some(next).filter(|&id| id != ROOT)?;
            let child = self.nodes.get(id as usize)?;
            next = child.sibling;
            Some((id, child))
        })
    }

    /// The only child of `parent`, if that is a literal and not a leaf.
    pub fn sole_literal(&self, parent: &Node) -> Option<Child<'_>> {
        let (id, child) = self.children(parent, Family::Literals).next()?;
        let is_sole = child.sibling == ROOT && parent.has_only(Family::Literals);
        (is_sole && child.leaf.is_none()).then_some((id, child))
    }

    /// Turns the sorted nodes that a directory's name has passed into its active nodes. That adds
    /// each `**` among their children, since a `**` may match no directory at all.
    pub fn add_recursions(&self, nodes: &mut Nodes) -> Result<()> {
        let passed = nodes.next_index();
        for at in 0..passed {
            let parent = self.node(*nodes.at(at)?)?;
            for (child, _) in self.children(parent, Family::Recursions) {
                if before(nodes, passed as usize).binary_search(&child).is_err() {
                    nodes.push(child)?;
                }
            }
        }
        Ok(())
    }
}
