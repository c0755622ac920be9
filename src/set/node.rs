//! One component in the tree.
#![allow(clippy::disallowed_methods, reason = "the `extend` of `bitflags` allocates nothing")]

use crate::error::Result;
use crate::fs::Prefilter;
use crate::matcher::Component;
use crate::mem::List;
use crate::order::merge;
use crate::syntax::Kind;

pub(crate) type NodeId = u32;
pub(crate) type Nodes = List<NodeId, 16>;

/// The parent of every first component. No node has it as a child, so it also ends sibling lists.
pub(crate) const ROOT: NodeId = 0;

#[inline(always)]
pub(crate) fn sort_and_dedup(nodes: &mut Nodes) -> Result<()> {
    if !nodes.is_sorted_by(|a, b| a < b) {
        merge::sort(nodes, &|a, b| a < b)?;
        let mut last = None;
        nodes.retain(|id| last.replace(id) != Some(id));
    }
    Ok(())
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Test {
    /// Looked up by name, without reading the directory.
    #[default]
    Literal,
    /// A literal that is sought in the listing, because case is ignored or `**` reads the
    /// directory anyway. It is looked up only if the listing fails.
    Sought,
    Wild,
    Recurse,
}

bitflags::bitflags! {
    /// Which nodes a name is tested against, and how.
    #[derive(Clone, Copy, Default)]
    pub(crate) struct Wanted: u8 {
        /// The leaves that a file can match, and those that only a directory can.
        const FILE_LEAVES = 1;
        const DIRECTORY_LEAVES = 1 << 1;
        /// The nodes that lead on.
        const BRANCHES = 1 << 2;
        /// Also those that are literals, which a walk looks up by themselves.
        const LITERALS = 1 << 3;
        /// `**` takes even the root and `..`, so that it gets past the start of `/x/*` or `../*`.
        const ANYWHERE = 1 << 4;
    }
}

impl Wanted {
    pub fn leaves(is_directory: bool) -> Self {
        if is_directory { Self::FILE_LEAVES | Self::DIRECTORY_LEAVES } else { Self::FILE_LEAVES }
    }
}

/// The end of an alternative.
#[derive(Clone, Copy, Default)]
pub(crate) struct Leaf {
    pub alternative: u32,
    /// The index of the pattern that it comes from.
    pub pattern: u32,
    /// It ends in a slash.
    pub slash: bool,
    /// The path is returned whether or not it exists.
    pub unchecked: bool,
    /// It is the `a/` that `a/**` includes, and the next node is that `**`.
    pub implied: bool,
    /// It is a rule that lets a path back in.
    pub negated: bool,
}

/// A node keeps its children in three lists, since most questions concern only some of them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Literals,
    /// Those that are sought in the listing.
    Listed,
    Recursions,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Node {
    pub test: Test,
    pub leaf: Option<Leaf>,
    /// Which of the kinds that may be wanted it is of.
    pub kinds: Wanted,
    pub(super) kind: Kind,
    pub(super) component: Component,
    pub(super) prefilter: Prefilter,
    pub(super) sibling: NodeId,
    pub(super) children: [NodeId; 3],
    /// One more than the number of the index of its children, or zero.
    pub(super) index: u32,
    /// Wildcards may match a leading dot.
    pub(super) dots: bool,
    /// Some child is a literal, a `**` or no leaf.
    pub(super) leads_on: bool,
    /// It or some child is more than a literal, so that only a listing can tell what matches.
    pub is_wild_inside: bool,
    /// Some earlier component is not a plain literal.
    pub after_wildcard: bool,
    /// Some later component needs its directory read.
    pub before_wildcard: bool,
    /// It is among the literal directories with which an absolute or `~` pattern begins.
    pub in_prefix: bool,
    /// How many names that prefix has, up to here.
    pub prefix_depth: u32,
}

impl Node {
    pub fn recurses(&self) -> bool {
        self.test == Test::Recurse
    }

    pub fn follows_links(&self) -> bool {
        self.kind == Kind::Recurse { follow: true }
    }

    pub(super) fn family(&self) -> Family {
        match self.test {
            Test::Literal => Family::Literals,
            Test::Recurse => Family::Recursions,
            Test::Sought | Test::Wild => Family::Listed,
        }
    }

    pub(super) fn first_child(&self, family: Family) -> NodeId {
        self.children.get(family as usize).map_or(ROOT, |&child| child)
    }

    pub fn has(&self, family: Family) -> bool {
        self.first_child(family) != ROOT
    }

    /// Whether all ways on from it are of this family.
    pub fn has_only(&self, family: Family) -> bool {
        let families = self.children.iter().filter(|&&child| child != ROOT).count();
        families == usize::from(self.has(family)) && !self.recurses()
    }
}
