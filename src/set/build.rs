//! Growing the tree, one alternative at a time.

use super::index::{Index, Table, WORTH_AN_INDEX};
use super::node::{Family, Leaf, Node, NodeId, ROOT, Test, Wanted};
use super::{Nodes, Set};
use crate::config::{Budget, Flags};
use crate::error::{Fatal, Limit, Result};
use crate::fs::path::{depth_of, is_dot_directory};
use crate::matcher::has_case;
use crate::mem::{List, after, hash};
use crate::syntax::{Alternative, Kind};

/// This many of the latest children are searched for a duplicate one by one.
const LATEST: usize = 4;

pub(crate) struct Builder<'a> {
    pub set: &'a mut Set,
    /// The nodes of the alternative being added that have no wildcard after them yet.
    trail: List<NodeId, 8>,
    /// The inner nodes that are no longer among the latest of their family, by parent and text.
    older: Table,
}

impl<'a> Builder<'a> {
    pub fn new(set: &'a mut Set) -> Result<Self> {
        set.nodes.push(Node::default())?;
        Ok(Self { set, trail: List::new(), older: Table::default() })
    }

    pub fn add(&mut self, pattern: u32, added: Alternative, budget: &mut Budget) -> Result<()> {
        let Alternative { text, parts, slash, unchecked, negated } = added;
        let alternative = self.set.alternatives;
        let leaf = Leaf { alternative, pattern, slash, unchecked, negated, implied: false };
        self.set.alternatives += 1;
        self.trail.clear();
        let (mut parent, mut rest) = (ROOT, parts);
        while let [part, later @ ..] = rest {
            let source = part.text.of(text);
            let own_leaf = later.is_empty().then_some(leaf);
            let node = Node { kind: part.kind, leaf: own_leaf, ..Node::default() };
            self.trail.push(parent)?;
            let child = match later.first().and_then(|_| self.find(parent, part.kind, source)) {
                Some(duplicate) => duplicate,
                None => self.add_node(parent, node, source, budget)?,
            };
            if matches!(later, [last] if last.recurses()) {
                // Where that `**` may be active already, both have to meet the name in the listing.
                let is_sought = parts.iter().filter(|part| part.recurses()).count() > 1;
                let test = if is_sought { Test::Sought } else { Test::Literal };
                let leaf = Some(Leaf { slash: true, implied: true, ..leaf });
                self.add_node(parent, Node { test, leaf, ..node }, source, budget)?;
            }
            if self.set.node(child)?.test != Test::Literal {
                while let Some(earlier) = self.trail.pop() {
                    self.set.nodes.at_mut(earlier)?.before_wildcard = true;
                }
            }
            (parent, rest) = (child, later);
        }
        Ok(())
    }

    /// An inner child of `parent` that has this text. Braces expand in an order that puts
    /// alternatives with a common beginning together, so it is mostly among the latest.
    fn find(&self, parent: NodeId, kind: Kind, source: &[u8]) -> Option<NodeId> {
        let (set, parent_node) = (&*self.set, self.set.node(parent).ok()?);
        let is_duplicate = |&id: &NodeId| {
            let is_alike = |other: &Node| other.kind == kind && set.source(other) == source;
            set.node(id).is_ok_and(|other| other.leaf.is_none() && is_alike(other))
        };
        let families = [Family::Literals, Family::Listed, Family::Recursions].into_iter();
        let latest = families.flat_map(|family| set.children(parent_node, family).take(LATEST));
        // Sharing a node only saves work, so a crowded key is not followed far.
        let older = || self.older.get(key_of(parent, source)).take(16).flatten().find(is_duplicate);
        latest.map(|(id, _)| id).find(is_duplicate).or_else(older)
    }

    /// Completes a node that has its kind, its leaf, and the test for a literal.
    fn add_node(
        &mut self,
        parent_id: NodeId,
        mut node: Node,
        source: &[u8],
        budget: &mut Budget,
    ) -> Result<NodeId> {
        let set = &mut *self.set;
        // The next node may make a list grow by half.
        budget
            .check_memory((set.footprint() + self.older.footprint() + 2 * source.len()) / 2 * 3)?;
        budget.spend_work(100)?;
        node.component = match node.kind {
            Kind::Pattern => set.matchers.add(source, budget)?,
            Kind::Verbatim => set.matchers.add_exact(source)?,
            Kind::Recurse { .. } => set.matchers.add_exact(source)?.without_ends(),
        };
        node.prefilter = set.matchers.prefilter(&node.component);
        let (parent, name, flags) = (set.node(parent_id)?, set.name(&node), set.flags);
        let is_sought = node.test == Test::Sought || parent.recurses();
        node.test = match node.kind {
            Kind::Recurse { .. } => Test::Recurse,
            Kind::Verbatim => Test::Literal,
            _ if !node.component.is_literal => Test::Wild,
            _ if is_sought && !is_dot_directory(name) => Test::Sought,
            _ if set.matchers.syntax.nocase && has_case(name) => Test::Sought,
            _ => Test::Literal,
        };
        node.kinds = match node.leaf {
            Some(leaf) if leaf.slash || flags.has(Flags::ONLYDIR) => Wanted::DIRECTORY_LEAVES,
            Some(_) => Wanted::FILE_LEAVES,
            None => Wanted::empty(),
        };
        node.kinds.set(Wanted::BRANCHES, node.leaf.is_none() || node.recurses());
        node.dots = flags.wildcards_match_dot(node.leaf.is_some());
        node.is_wild_inside = node.recurses();
        node.after_wildcard = parent.after_wildcard || parent.test != Test::Literal;
        let is_absolute = parent_id == ROOT && (source.is_empty() || node.kind == Kind::Verbatim);
        node.in_prefix = (parent.in_prefix || is_absolute)
            && node.component.is_literal
            && node.leaf.is_none_or(|leaf| leaf.implied);
        node.prefix_depth = parent.prefix_depth + if node.in_prefix { depth_of(name) } else { 0 };

        let (id, family) = (set.nodes.next_index(), node.family());
        let aged = set.children(parent, family).nth(LATEST - 1);
        if let Some((old_id, old)) = aged.filter(|(_, old)| old.leaf.is_none()) {
            self.older.insert(key_of(parent_id, set.source(old)), old_id)?;
        }
        if node.kinds.contains(Wanted::FILE_LEAVES) {
            set.endings = set.endings.union(node.prefilter.after_any_text());
        }
        set.has_wildcard |= node.component.has_wildcard || node.recurses();
        set.follows_links |= node.follows_links();
        let parent = set.nodes.at_mut(parent_id)?;
        parent.is_wild_inside |= node.test == Test::Wild;
        parent.leads_on |= family != Family::Listed || node.leaf.is_none();
        node.sibling = parent.first_child(family);
        *parent.children.get_mut(family as usize).ok_or(Fatal::Bug)? = id;
        set.nodes.push(node).map(|()| id)
    }

    /// Indexes the set, and charges the budget for what it holds. Its literals are left out
    /// unless names are to be tested `against_literals`.
    pub fn finish(self, against_literals: bool, budget: &mut Budget) -> Result<()> {
        let set = self.set;
        for id in 0..set.nodes.next_index() {
            let parent = set.node(id)?;
            let children = || set.tested(parent, against_literals, true);
            if children().nth(WORTH_AN_INDEX - 1).is_some() {
                let mut index = Index::default();
                for (id, child) in children() {
                    budget.spend_work(500 + 40 * set.source(child).len())?;
                    budget.spend(Limit::Memory, 64)?;
                    index.add(id, &child.component, &set.matchers)?;
                }
                set.indexes.push(index)?;
                set.nodes.at_mut(id)?.index = set.indexes.next_index();
            }
        }
        let mut start = Nodes::of(&[ROOT])?;
        set.add_recursions(&mut start)?;
        let is_root_idle = set.node(ROOT)?.has_only(Family::Recursions);
        set.start.extend(after(&start, is_root_idle.into()))?;
        budget.spend(Limit::Memory, size_of::<Set>() + set.footprint())
    }
}

/// For one text, no two parents have the same key.
fn key_of(parent: NodeId, source: &[u8]) -> u32 {
    hash(source) ^ parent.wrapping_mul(0x9e37_79b9)
}
