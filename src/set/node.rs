//! One component in the tree.
#![allow(clippy::disallowed_methods, reason = "the `extend` of `bitflags` allocates nothing")]

use crate::error::Result;
use crate::fs::Prefilter;
use crate::matcher::Component;
use crate::mem::List;
use crate::order::merge;
use crate::profile::{self, inline};

pub(crate) type NodeId = u32;
pub(crate) type Nodes = List<NodeId, { inline(16) }>;

/// The parent of every first component. No node has it as a child, so it also ends sibling lists.
pub(crate) const ROOT: NodeId = 0;

/// Sorts `nodes`, and drops repeats.
pub(crate) fn tidy(nodes: &mut Nodes) -> Result<()> {
    if nodes.len() < 2 { Ok(()) } else { sort_and_drop_repeats(nodes) }
}

fn sort_and_drop_repeats(nodes: &mut Nodes) -> Result<()> {
    // Siblings are listed from the latest.
    nodes.reverse();
    merge::sort(nodes, &|a, b| a < b)?;
    nodes.retain(|id, last| Some(id) != last);
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Test {
    /// Looked up by name, without reading the directory.
    Literal,
    /// A literal that is sought in the listing, because case is ignored or `**` reads the
    /// directory anyway. It is looked up only if the listing fails.
    Sought,
    Wild,
    /// `**`, or with `follow`, `***`.
    Recurse {
        follow: bool,
    },
}

bitflags::bitflags! {
    /// Which nodes a name is tested against, and how.
    #[derive(Clone, Copy)]
    pub(crate) struct Wanted: u8 {
        /// The leaves that end in no slash, and those that do.
        const FILE_LEAVES = 1;
        const SLASH_LEAVES = 1 << 1;
        const LEAVES = Self::FILE_LEAVES.bits() | Self::SLASH_LEAVES.bits();
        /// The nodes that lead on.
        const BRANCHES = 1 << 2;
        /// Also those that are literals, which a walk looks up by themselves.
        const LITERALS = 1 << 3;
        /// `**` takes even the root and `..`, so that it gets past the start of `/x/*` or `../*`.
        const ANYWHERE = 1 << 4;
        /// The first node that passes is enough.
        const FIRST = 1 << 5;
    }
}

impl Wanted {
    /// All that can make a name a match.
    pub fn for_match(may_be_directory: bool) -> Self {
        if may_be_directory { Self::LEAVES | Self::BRANCHES } else { Self::FILE_LEAVES }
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
}

/// A node keeps its children in four lists, since most questions concern only some of them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Literals,
    /// Those that are sought in the listing, and are no leaves.
    Branches,
    /// Those that are sought in the listing, and are leaves.
    Leaves,
    Recursions,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub test: Test,
    pub leaf: Option<Leaf>,
    /// Which of the kinds that may be wanted it is of.
    pub(super) kinds: Wanted,
    pub(super) component: Component,
    pub(super) sibling: NodeId,
    pub(super) children: [NodeId; 4],
    /// One more than the number of the index of its children, or zero.
    pub(super) index: u32,
    /// For the files that could be matches in a directory that has this position.
    pub(super) prefilter: Prefilter,
    /// Wildcards may match a leading dot.
    pub(super) dots: bool,
    /// It or some child is more than a literal, so that only a listing can tell what matches.
    pub is_wild_inside: bool,
    /// Some earlier component is not a plain literal.
    pub after_wildcard: bool,
    /// Some later component needs its directory read.
    pub before_wildcard: bool,
}

impl Node {
    /// Its component is still to be compiled.
    pub(super) fn new(test: Test, leaf: Option<Leaf>) -> Self {
        let mut kinds = match leaf {
            Some(Leaf { slash: true, .. }) => Wanted::SLASH_LEAVES,
            Some(_) => Wanted::FILE_LEAVES,
            None => Wanted::BRANCHES,
        };
        if matches!(test, Test::Recurse { .. }) {
            kinds |= Wanted::BRANCHES;
        }
        Self {
            test,
            leaf,
            kinds,
            component: Component::default(),
            sibling: ROOT,
            children: [ROOT; 4],
            index: 0,
            prefilter: Prefilter::NONE,
            dots: false,
            is_wild_inside: false,
            after_wildcard: false,
            before_wildcard: false,
        }
    }

    /// For a node that recurses, whether it follows links.
    fn recursion(&self) -> Option<bool> {
        let follows = || if let Test::Recurse { follow } = self.test { Some(follow) } else { None };
        profile::Recursion::with(follows).get().copied()
    }

    pub fn recurses(&self) -> bool {
        self.recursion().is_some()
    }

    pub fn follows_links(&self) -> bool {
        self.recursion() == Some(true)
    }

    pub(super) fn family(&self) -> Family {
        match self.test {
            Test::Literal => Family::Literals,
            Test::Recurse { .. } => Family::Recursions,
            _ if self.leaf.is_some() => Family::Leaves,
            _ => Family::Branches,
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

    /// Whether a name below it can matter for more than its leaves and its own recursion.
    pub fn leads_elsewhere(&self) -> bool {
        self.has(Family::Literals)
            || self.has(Family::Branches)
            || self.recurses() && self.has(Family::Recursions)
    }

    /// Whether a directory that has this position has to be read.
    pub fn lists(&self) -> bool {
        self.has(Family::Branches) || self.has(Family::Leaves) || self.recurses()
    }
}
