//! All alternatives of a search, as one tree of components.
//!
//! Alternatives that begin alike share nodes, and each ends in a leaf of its own. The state of a
//! directory is the set of nodes *alive* in it: those that its entries are tested against. That
//! is why a directory is read once, however many alternatives or `**` reach it.
//!
//! Slashes need no rules of their own. `/a//b` has the components "", "a", "" and "b", and an
//! empty leaf, as in the pattern `/`, names the directory that it is alive in.

mod build;
mod paths;
mod split;

pub(crate) use build::Purpose;
pub(crate) use paths::Cursor;

use crate::dialect::PERIOD_IN_EVERY_COMPONENT;
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::{Charset, Sieve};
use crate::options::PATH_MAX;
use crate::pattern::{Ends, MatcherId, Matchers, Scratch};
use crate::span::Span;
use alloc::vec::Vec;

pub(crate) type NodeId = u32;

/// The parent of every first component. No node has it as a child, so it also ends sibling lists.
pub(crate) const ROOT: NodeId = 0;

#[derive(Clone, Copy)]
pub(crate) enum Test {
    /// Looked up by name, without reading the directory.
    Literal(Span),
    /// A literal that is sought in the listing, because case is ignored or `**` reads the
    /// directory anyway. It is looked up only if the listing fails.
    Sought(Span, MatcherId),
    Wild(MatcherId),
    /// `**`, or with `follow`, `***`.
    Recurse {
        follow: bool,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Leaf {
    pub alternative: u32,
    /// The pattern ends in a slash.
    pub slash: bool,
    /// The path is returned whether or not it exists.
    pub unchecked: bool,
}

/// Nodes are stored in preorder, so the first child of an inner node is the next one.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub test: Test,
    pub leaf: Option<Leaf>,
    next_sibling: NodeId,
    /// For listed names. A literal's lets none through.
    pub sieve: Sieve,
    /// Only a directory can pass.
    pub only_directories: bool,
    /// Wildcards may match a leading dot.
    pub dots: bool,
    /// Some earlier component is not a plain literal.
    pub after_wildcard: bool,
    /// Some later component needs its directory read.
    pub before_wildcard: bool,
}

impl Node {
    pub fn recurses(&self) -> bool {
        EXTENDED && matches!(self.test, Test::Recurse { .. })
    }

    pub fn follows_links(&self) -> bool {
        EXTENDED && matches!(self.test, Test::Recurse { follow: true })
    }

    fn shuns_dot_directories(&self) -> bool {
        PERIOD_IN_EVERY_COMPONENT && self.leaf.is_none_or(|leaf| leaf.slash)
    }

    pub fn needs_listing(&self) -> bool {
        !matches!(self.test, Test::Literal(_))
    }
}

/// What NOCHECK or NOMAGIC returns if none of these alternatives matches.
pub(crate) struct Fallback {
    pub alternatives: Span,
    pub text: Span,
}

pub(crate) struct Plan {
    pub flags: Flags,
    pub alternatives: u32,
    pub has_wildcard: bool,
    pub fallbacks: Vec<Fallback>,
    nodes: Vec<Node>,
    matchers: Matchers,
}

impl Plan {
    #[cfg_attr(extended, inline(always))]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn text(&self, span: Span) -> &[u8] {
        self.matchers.literal(span)
    }

    pub fn children(&self, parent: NodeId) -> impl Iterator<Item = NodeId> {
        let first = parent + 1;
        let has_children = self.node(parent).leaf.is_none() && (first as usize) < self.nodes.len();
        core::iter::successors(has_children.then_some(first), |&child| {
            Some(self.node(child).next_sibling).filter(|&next| next != ROOT)
        })
    }

    /// Follows the literals below `id` for as long as there is no other way, appending each to
    /// `path` with a slash in front. Returns the node reached.
    pub fn follow_literals(&self, mut id: NodeId, path: &mut Vec<u8>) -> Result<NodeId> {
        loop {
            let mut children = self.children(id).map(|child| (child, self.node(child).test));
            match (children.next(), children.next()) {
                (Some((child, Test::Literal(name))), None)
                    if path.len() < PATH_MAX && !self.node(id).recurses() =>
                {
                    path.try_push(b'/')?;
                    path.try_extend(self.text(name))?;
                    id = child;
                }
                _ => return Ok(id),
            }
        }
    }

    /// Sets `alive` to the nodes alive in a directory whose name passed the tests of `entered`.
    pub fn advance(&self, entered: &mut [NodeId], alive: &mut Vec<NodeId>) -> Result<()> {
        alive.clear();
        if self.flags.has(Flags::STAR) && !entered.is_sorted() {
            crate::order::heap_sort(entered, |a, b| a < b);
        }
        for &parent in &*entered {
            if self.node(parent).recurses() {
                alive.try_push(parent)?;
            }
            for child in self.children(parent) {
                if !self.node(child).recurses() {
                    alive.try_push(child)?;
                } else if entered.binary_search(&child).is_err() {
                    // `**` may match no directory at all.
                    alive.try_push(child)?;
                    self.children(child).try_for_each(|next| alive.try_push(next))?;
                }
            }
        }
        Ok(())
    }

    /// Whether `id` is the final `**` of `a/**` and has just come alive, in `a/`, which it includes.
    /// `entered` is as [`Self::advance`] left it.
    pub fn includes_start(&self, id: NodeId, entered: &[NodeId]) -> bool {
        let node = self.node(id);
        node.recurses()
            && node.leaf.is_some()
            && entered != [ROOT]
            && entered.binary_search(&id).is_err()
    }

    /// Whether a name passes the node's test.
    pub fn admits(
        &self,
        node: &Node,
        name: &[u8],
        charset: &dyn Charset,
        scratch: &mut Scratch,
    ) -> Result<bool> {
        match node.test {
            Test::Literal(span) => Ok(self.text(span) == name),
            Test::Recurse { .. } => Ok(node.dots || !name.starts_with(b".")),
            Test::Sought(_, id) | Test::Wild(id) => {
                let dots = node.dots && !(node.shuns_dot_directories() && is_dot_directory(name));
                self.matchers.matches(id, name, dots, charset, scratch)
            }
        }
    }

    /// The node's test, if it is as simple as that.
    pub fn ends(&self, node: &Node) -> Option<Ends<'_>> {
        match node.test {
            Test::Literal(_) => None,
            Test::Recurse { .. } => Some(Ends::any(node.dots)),
            _ if node.dots && node.shuns_dot_directories() => None,
            Test::Sought(_, id) | Test::Wild(id) => self.matchers.ends(id, node.dots),
        }
    }
}

pub(crate) fn is_dot_directory(name: &[u8]) -> bool {
    matches!(name, b"." | b"..")
}
