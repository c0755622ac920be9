//! Growing the tree of a set, one alternative at a time.

use super::Set;
use super::index::{Index, WORTH_AN_INDEX};
use super::node::{Family, Leaf, Node, NodeId, Nodes, Origin, ROOT, Test, Wanted};
use super::table::Table;
use crate::config::{Budget, Flags, cost};
use crate::error::{Fatal, Limit, Result};
use crate::fs::path::{depth_of, is_dot_directory};
use crate::fs::{Prefilter, Report};
use crate::mem::{List, hash};
use crate::syntax::{Alternative, PartKind, has_case};

/// This many of a family's latest children are searched for a duplicate one by one. Braces expand
/// in an order that puts alternatives with a common beginning together, so that mostly suffices.
const RECENT: usize = 4;
/// Sharing a node only saves work, so a crowded bucket is not searched further than this.
const MAX_PROBES: usize = 16;

pub(crate) struct Builder<'a> {
    pub set: &'a mut Set,
    /// The nodes of the alternative being added that have no wildcard after them yet.
    trail: List<NodeId, 8>,
    /// The inner nodes that are no longer recent, by their parent and their text.
    older: Table,
}

impl<'a> Builder<'a> {
    pub fn new(set: &'a mut Set) -> Result<Self> {
        set.nodes.push(Node { is_spelled_out: true, ..Node::default() })?;
        Ok(Self { set, trail: List::new(), older: Table::default() })
    }

    /// Adds an alternative. Its leaf gets the `tag`.
    pub fn add(&mut self, tag: u32, alternative: Alternative, budget: &mut Budget) -> Result<()> {
        let Alternative { text, parts, ends_in_slash, is_unchecked, is_negated } = alternative;
        let leaf = Leaf {
            alternative: self.set.alternatives,
            tag,
            ends_in_slash,
            is_unchecked,
            is_negated,
            is_implied: false,
        };
        self.set.alternatives += 1;
        self.trail.clear();
        let mut parent = ROOT;
        let mut remaining = parts;
        while let [part, later @ ..] = remaining {
            let source = part.text.of(text);
            let node = Node { part_kind: part.kind, ..Node::default() };
            let child = if later.is_empty() {
                self.add_node(parent, Node { leaf: Some(leaf), ..node }, source, budget)?
            } else if let Some(duplicate) = self.find_duplicate(parent, part.kind, source) {
                duplicate
            } else {
                self.add_node(parent, node, source, budget)?
            };
            if matches!(later, [last] if last.recurses()) {
                // `a/**` includes `a/`. If the final `**` may be active already, as in `**/a/**`,
                // both nodes have to meet the name in the listing, so that it comes only once.
                let has_earlier_stars = parts.iter().filter(|part| part.recurses()).count() > 1;
                let test = if has_earlier_stars { Test::ListedLiteral } else { Test::Literal };
                let leaf = Some(Leaf { ends_in_slash: true, is_implied: true, ..leaf });
                self.add_node(parent, Node { test, leaf, ..node }, source, budget)?;
            }
            self.trail.push(parent)?;
            if self.set.node(child)?.test != Test::Literal {
                while let Some(earlier) = self.trail.pop() {
                    self.set.nodes.at_mut(earlier)?.precedes_wildcard = true;
                }
            }
            parent = child;
            remaining = later;
        }
        Ok(())
    }

    /// An inner child of `parent` that has this kind and text.
    fn find_duplicate(&self, parent: NodeId, kind: PartKind, source: &[u8]) -> Option<NodeId> {
        let set = &*self.set;
        let is_duplicate = |node: &Node| {
            node.leaf.is_none() && node.part_kind == kind && set.source(node) == source
        };
        for family in [Family::Literals, Family::Listed, Family::Recursions] {
            let mut recent = set.children(set.node(parent).ok()?, family).take(RECENT);
            if let Some((id, _)) = recent.find(|(_, child)| is_duplicate(child)) {
                return Some(id);
            }
        }
        let mut older = self.older.probe(key_of(parent, source)).take(MAX_PROBES).flatten();
        older.find(|&id| set.node(id).is_ok_and(is_duplicate))
    }

    /// Completes a node and adds it. So far it has its kind and its leaf, and its test says whether
    /// a literal has to be taken from the listing.
    fn add_node(
        &mut self,
        parent: NodeId,
        mut node: Node,
        source: &[u8],
        budget: &mut Budget,
    ) -> Result<NodeId> {
        // The next node may make a list grow by half.
        let held = self.set.footprint() + self.older.footprint() + 2 * source.len();
        budget.check_memory(held / 2 * 3)?;
        budget.spend_work(cost::NODE)?;
        let components = &mut self.set.components;
        (node.component, node.prefilter) = match node.part_kind {
            PartKind::Pattern => components.add_pattern(source, budget)?,
            PartKind::Verbatim => {
                (components.add_verbatim(source)?, Prefilter::new(source, source))
            }
            PartKind::Recurse { .. } => (components.add_recursion(source)?, Prefilter::ALL),
        };
        if node.part_kind == PartKind::Pattern {
            self.set.normalize_node(&mut node, source, budget)?;
        }
        self.choose_test(&mut node, self.set.node(parent)?);
        self.describe_position(&mut node, parent)?;
        self.link(parent, node)
    }

    /// Settles how names are found for a node, and which of them it wants.
    fn choose_test(&self, node: &mut Node, parent: &Node) {
        let set = &*self.set;
        let name = set.name(node);
        let is_listed_anyway = node.test == Test::ListedLiteral || parent.recurses();
        let ignores_case = set.components.flags.ignores_case() && has_case(name);
        node.test = match node.part_kind {
            PartKind::Recurse { .. } => Test::Recurse,
            PartKind::Verbatim => Test::Literal,
            _ if !node.component.is_literal => Test::Wildcard,
            _ if ignores_case || node.is_normalized() => Test::ListedLiteral,
            _ if is_listed_anyway && !is_dot_directory(name) => Test::ListedLiteral,
            _ => Test::Literal,
        };
        node.falls_back_on_lookup = node.test == Test::ListedLiteral && !is_listed_anyway;
        node.needs_listing = node.recurses();
        node.matches_dot = set.flags.wildcards_match_dot(node.leaf.is_some());
        node.kinds = match node.leaf {
            Some(leaf) if leaf.ends_in_slash || set.flags.has(Flags::ONLYDIR) => {
                Wanted::DIRECTORY_LEAVES
            }
            Some(_) => Wanted::FILE_LEAVES,
            None => Wanted::empty(),
        };
        node.kinds.set(Wanted::BRANCHES, node.leaf.is_none() || node.recurses());
    }

    /// Records what comes before a node in its alternative.
    fn describe_position(&self, node: &mut Node, parent_id: NodeId) -> Result<()> {
        let parent = self.set.node(parent_id)?;
        let is_literal = node.component.is_literal;
        node.follows_wildcard = parent.follows_wildcard || parent.test != Test::Literal;
        node.origin = if node.component.source.is_empty() && !node.recurses() {
            parent.origin
        } else {
            Origin {
                prefers_listing: node.test != Test::Literal,
                if_typed: Report::for_literal(node.follows_wildcard),
            }
        };
        node.is_spelled_out = parent.is_spelled_out && is_literal;
        let is_root_or_home =
            node.component.source.is_empty() || node.part_kind == PartKind::Verbatim;
        let continues_prefix = parent.in_prefix || parent_id == ROOT && is_root_or_home;
        let is_directory = node.leaf.is_none_or(|leaf| leaf.is_implied);
        node.in_prefix = continues_prefix && is_literal && is_directory;
        node.prefix_depth = parent.prefix_depth;
        if node.in_prefix {
            node.prefix_depth += depth_of(self.set.name(node));
        }
        Ok(())
    }

    /// Makes a finished node the latest child of its family.
    fn link(&mut self, parent_id: NodeId, mut node: Node) -> Result<NodeId> {
        let set = &mut *self.set;
        let id = set.nodes.next_index();
        let family = node.family();
        let no_longer_recent = set.children(set.node(parent_id)?, family).nth(RECENT - 1);
        if let Some((old_id, old)) = no_longer_recent.filter(|(_, old)| old.leaf.is_none()) {
            self.older.insert(key_of(parent_id, set.source(old)), old_id)?;
        }
        if node.kinds.contains(Wanted::FILE_LEAVES) {
            set.endings = set.endings.union(node.prefilter.without_first_byte());
        }
        set.has_wildcard |= node.component.has_wildcard || node.recurses();
        set.follows_links |= node.follows_links();
        let parent = set.nodes.at_mut(parent_id)?;
        parent.needs_listing |= node.test == Test::Wildcard;
        parent.has_child_with_fallback |= node.falls_back_on_lookup;
        parent.has_deeper_child |= family != Family::Listed || node.leaf.is_none();
        node.sibling = parent.first_child(family);
        *parent.children.get_mut(family as usize).ok_or(Fatal::Bug)? = id;
        set.nodes.push(node)?;
        Ok(id)
    }

    /// Indexes the set, and charges the budget for its memory. Literals are indexed only for a set
    /// that `matches_paths`, since a walk looks them up instead.
    pub fn finish(self, matches_paths: bool, budget: &mut Budget) -> Result<()> {
        let set = self.set;
        let mut children = Nodes::new();
        for id in 0..set.nodes.next_index() {
            let parent = set.node(id)?;
            children.clear();
            if matches_paths {
                children.push_all(set.children(parent, Family::Literals).map(|(id, _)| id))?;
            }
            children.push_all(set.children(parent, Family::Listed).map(|(id, _)| id))?;
            if children.len() >= WORTH_AN_INDEX {
                let index = Index::new(&children, &mut set.nodes, &set.components, budget)?;
                set.nodes.at_mut(id)?.index = Some(set.indexes.next_index());
                set.indexes.push(index)?;
            }
        }
        let mut start = Nodes::of(&[ROOT])?;
        set.add_recursions(&mut start)?;
        if set.node(ROOT)?.has_only(Family::Recursions) {
            start.remove(0);
        }
        set.start = start;
        budget.spend(Limit::Memory, size_of::<Set>() + set.footprint())
    }
}

/// The key of a node in [`Builder::older`]. Nodes with different parents never have the same key.
fn key_of(parent: NodeId, source: &[u8]) -> u64 {
    (u64::from(parent) << 32) | u64::from(hash(source))
}
