//! One component in the tree of a set, and its links to others.
#![allow(clippy::disallowed_methods, reason = "the `extend` of `bitflags` allocates nothing")]

use super::component::Component;
use crate::error::Result;
use crate::fs::{Prefilter, Report};
use crate::mem::List;
use crate::order::merge;
use crate::syntax::PartKind;

/// The index of a node. A node that was added later has a higher one.
pub(crate) type NodeId = u32;
pub(crate) type Nodes = List<NodeId, 16>;

/// The parent of every first component. It is no node's child, so it also ends a list of siblings.
pub(crate) const ROOT: NodeId = 0;

#[inline(always)]
pub(crate) fn sort_and_dedup(nodes: &mut Nodes) -> Result<()> {
    if !nodes.is_sorted_by(|a, b| a < b) {
        merge::sort(nodes, &|a, b| a < b)?;
        let mut previous = None;
        nodes.retain(|id| previous.replace(id) != Some(id));
    }
    Ok(())
}

/// How the walk finds the names that match a node.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Test {
    /// The name is looked up, without reading the directory.
    #[default]
    Literal,
    /// The name is a literal, but it is taken from the listing, because it has other cases or
    /// spellings, or because a `**` reads the directory anyway.
    ListedLiteral,
    Wildcard,
    /// The node is a `**` or a `***`.
    Recurse,
}

bitflags::bitflags! {
    /// Which nodes a name is to be tested against.
    #[derive(Clone, Copy, Default)]
    pub(crate) struct Wanted: u8 {
        /// The leaves that any file can match.
        const FILE_LEAVES = 1;
        /// The leaves that only a directory can match.
        const DIRECTORY_LEAVES = 1 << 1;
        /// The nodes after which a pattern goes on.
        const BRANCHES = 1 << 2;
        /// Of the kinds above, also the nodes that are [`Test::Literal`]. A walk leaves this out,
        /// since it looks those up instead.
        const LITERALS = 1 << 3;
        /// A `**` takes even the root and `..`, so that it gets past the start of `/x` or `../x`.
        const ANYWHERE = 1 << 4;
    }
}

impl Wanted {
    /// The leaves that a name can match.
    pub fn leaves(may_be_directory: bool) -> Self {
        if may_be_directory {
            Self::FILE_LEAVES | Self::DIRECTORY_LEAVES
        } else {
            Self::FILE_LEAVES
        }
    }
}

/// Where the name of a directory comes from. That decides whether a failure to read it is reported.
#[derive(Clone, Copy, Default)]
pub(crate) struct Origin {
    /// The name is taken from the parent's listing, if it is there.
    pub prefers_listing: bool,
    /// The report for a name that is used as it was typed.
    pub if_typed: Report,
}

/// What is known of the alternative that ends at a node.
#[derive(Clone, Copy, Default)]
pub(crate) struct Leaf {
    /// The number of the alternative, among all of the set.
    pub alternative: u32,
    /// The number that the alternative was added with. In a search, that is its pattern's index.
    pub tag: u32,
    pub ends_in_slash: bool,
    /// The path is returned whether or not it exists.
    pub is_unchecked: bool,
    /// The leaf stands for the `a/` that `a/**` includes. The node with the next id is that `**`.
    pub is_implied: bool,
    /// The alternative is an ignore rule that lets paths back in.
    pub is_negated: bool,
}

/// A node keeps its children in three lists, since most questions concern only some of them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    /// The children that are looked up.
    Literals,
    /// The children that are tested against the listing.
    Listed,
    Recursions,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Node {
    pub test: Test,
    pub leaf: Option<Leaf>,
    /// Which of the two kinds of leaf the node is, and whether it is a branch. A final `**` is both
    /// a leaf and a branch.
    pub kinds: Wanted,
    pub(super) part_kind: PartKind,
    pub(super) component: Component,
    /// If the component is in a [normal form](super::normal), where the set keeps the typed one.
    pub(super) as_typed: Option<u32>,
    /// Every name that matches the node passes this.
    pub(super) prefilter: Prefilter,
    /// The next older child of the same parent and family.
    pub(super) sibling: NodeId,
    /// The latest child of each [`Family`].
    pub(super) children: [NodeId; 3],
    /// Where the set keeps the index of the node's children, if it has one.
    pub(super) index: Option<u32>,
    /// The node's wildcards match a leading dot.
    pub(super) matches_dot: bool,
    /// If the parent's index finds the node for a name without a leading dot, that name matches.
    pub(super) is_proved_by_index: bool,
    /// Some child is not a leaf of the family [`Family::Listed`].
    pub(super) has_deeper_child: bool,
    /// The node is a `**` or has a wildcard for a child, so no look-up can replace a listing.
    pub needs_listing: bool,
    /// The node is a literal with other cases or spellings. It is looked up as it was typed if no
    /// listed name matches it.
    pub falls_back_on_lookup: bool,
    pub(super) has_child_with_fallback: bool,
    /// The node and all before it are literals, whether or not their case is ignored.
    pub is_spelled_out: bool,
    /// Some earlier component needs its directory read.
    pub follows_wildcard: bool,
    /// How the walk comes by the name of a directory that passes the node. An empty name stands for
    /// the same directory again, so such a node has the origin of its parent.
    pub origin: Origin,
    /// Some later component needs its directory read.
    pub precedes_wildcard: bool,
    /// The node is in the *prefix* of an absolute or `~` pattern: the literal directories with
    /// which that begins. Filters spare those.
    pub in_prefix: bool,
    /// How many names the prefix has, up to and with this node.
    pub prefix_depth: u32,
}

impl Node {
    pub fn recurses(&self) -> bool {
        self.test == Test::Recurse
    }

    /// Whether the node is tested against the normal form of a name.
    pub(super) fn is_normalized(&self) -> bool {
        self.as_typed.is_some()
    }

    pub fn follows_links(&self) -> bool {
        self.part_kind == PartKind::Recurse { follows_links: true }
    }

    pub(super) fn family(&self) -> Family {
        match self.test {
            Test::Literal => Family::Literals,
            Test::Recurse => Family::Recursions,
            Test::ListedLiteral | Test::Wildcard => Family::Listed,
        }
    }

    pub(super) fn first_child(&self, family: Family) -> NodeId {
        self.children.get(family as usize).copied().unwrap_or(ROOT)
    }

    pub fn has(&self, family: Family) -> bool {
        self.first_child(family) != ROOT
    }

    /// Whether every way on from the node is a child of this family. A `**` also leads to itself.
    pub fn has_only(&self, family: Family) -> bool {
        let families = self.children.iter().filter(|&&child| child != ROOT).count();
        families == usize::from(self.has(family)) && !self.recurses()
    }
}
