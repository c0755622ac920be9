//! Growing the tree, one alternative at a time.

use super::Set;
use super::index::{Index, Table, WORTH_AN_INDEX};
use super::node::{Family, Leaf, Node, NodeId, ROOT, Test, Wanted};
use crate::config::dialect::PERIOD_IN_EVERY_COMPONENT;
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

    pub fn add(
        &mut self,
        pattern: u32,
        alternative: Alternative<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        let Alternative { text, parts, slash, unchecked } = alternative;
        let leaf =
            Leaf { alternative: self.set.alternatives, pattern, slash, unchecked, implied: false };
        self.set.alternatives += 1;
        self.trail.clear();
        let (mut parent, mut rest) = (ROOT, parts);
        while let [part, later @ ..] = rest {
            let (source, own_leaf) = (part.text.of(text), later.is_empty().then_some(leaf));
            self.trail.push(parent)?;
            let child =
                match own_leaf.is_none().then(|| self.find(parent, part.kind, source)).flatten() {
                    Some(duplicate) => duplicate,
                    None => self.add_node(parent, part.kind, source, own_leaf, false, budget)?,
                };
            if matches!(later, [last] if last.recurses()) {
                // Where that `**` may be active already, both have to meet the name in the listing.
                let is_sought = parts.iter().filter(|part| part.recurses()).count() > 1;
                let implied = Leaf { slash: true, implied: true, ..leaf };
                self.add_node(parent, part.kind, source, Some(implied), is_sought, budget)?;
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
            let same = |other: &Node| {
                other.kind == kind && set.matchers.text(other.component.source) == source
            };
            set.node(id).is_ok_and(|other| other.leaf.is_none() && same(other))
        };
        let latest = |family| {
            set.children(parent_node, family).take(LATEST).map(|(id, _)| id).find(is_duplicate)
        };
        [Family::Literals, Family::Branches, Family::Recursions]
            .into_iter()
            .find_map(latest)
            .or_else(|| {
                // Sharing a node only saves work, so a crowded key is not followed far.
                self.older.get(key_of(parent, source)).take(16).flatten().find(is_duplicate)
            })
    }

    fn add_node(
        &mut self,
        parent_id: NodeId,
        kind: Kind,
        source: &[u8],
        leaf: Option<Leaf>,
        is_sought: bool,
        budget: &mut Budget,
    ) -> Result<NodeId> {
        let set = &mut *self.set;
        // The next node may make a list grow by half.
        budget.afford((set.footprint() + self.older.footprint() + 2 * source.len()) / 2 * 3)?;
        budget.work(100)?;
        let component = match kind {
            Kind::Pattern => set.matchers.add(source, budget)?,
            Kind::Verbatim => set.matchers.add_exact(source)?,
            Kind::Recurse { .. } => set.matchers.add_exact(source)?.without_ends(),
        };
        let (parent, name, flags) =
            (set.node(parent_id)?, set.matchers.text(component.head), set.flags);
        let test = match kind {
            Kind::Recurse { .. } => Test::Recurse,
            Kind::Verbatim => Test::Literal,
            _ if !component.is_literal => Test::Wild,
            _ if (is_sought || parent.recurses()) && !is_dot_directory(name) => Test::Sought,
            _ if set.matchers.syntax.nocase && has_case(name) => Test::Sought,
            _ => Test::Literal,
        };
        let kinds = match leaf {
            Some(leaf) if leaf.slash || flags.has(Flags::ONLYDIR) => Wanted::DIRECTORY_LEAVES,
            Some(_) => Wanted::FILE_LEAVES,
            None => Wanted::BRANCHES,
        };
        let is_absolute = parent_id == ROOT && (source.is_empty() || kind == Kind::Verbatim);
        let in_prefix = (parent.in_prefix || is_absolute)
            && component.is_literal
            && leaf.is_none_or(|leaf| leaf.implied);
        let mut node = Node {
            test,
            leaf,
            kind,
            kinds: if test == Test::Recurse { kinds | Wanted::BRANCHES } else { kinds },
            component,
            dots: flags.has(Flags::PERIOD)
                && (leaf.is_some() || PERIOD_IN_EVERY_COMPONENT || flags.hides_dot_directories()),
            is_wild_inside: test == Test::Recurse,
            after_wildcard: parent.after_wildcard || parent.test != Test::Literal,
            in_prefix,
            prefix_depth: parent.prefix_depth + if in_prefix { depth_of(name) } else { 0 },
            ..Node::default()
        };
        let (id, family) = (set.nodes.next_index(), node.family());
        if let Some((old_id, old)) =
            set.children(parent, family).nth(LATEST - 1).filter(|(_, old)| old.leaf.is_none())
        {
            self.older
                .insert(key_of(parent_id, set.matchers.text(old.component.source)), old_id)?;
        }
        if kinds.contains(Wanted::FILE_LEAVES) {
            set.endings = set.endings.union(set.matchers.prefilter(&component, false));
        }
        set.has_wildcard |= component.has_wildcard || node.recurses();
        set.follows_links |= node.follows_links();
        let parent = set.nodes.at_mut(parent_id)?;
        parent.is_wild_inside |= test == Test::Wild;
        node.sibling =
            core::mem::replace(parent.children.get_mut(family as usize).ok_or(Fatal::Bug)?, id);
        set.nodes.push(node).map(|()| id)
    }

    /// Indexes the set, and charges the budget for what it holds. Its literals are left out
    /// unless names are to be tested `against_literals`.
    pub fn finish(self, against_literals: bool, budget: &mut Budget) -> Result<()> {
        let (set, families) = (self.set, [Family::Literals, Family::Branches, Family::Leaves]);
        let families = after(&families, usize::from(!against_literals));
        for id in 0..set.nodes.next_index() {
            let parent = set.node(id)?;
            let children = || families.iter().flat_map(|&family| set.children(parent, family));
            if children().nth(WORTH_AN_INDEX - 1).is_some() {
                let index = Index::new(children(), &set.matchers, budget)?;
                set.indexes.push(index)?;
                set.nodes.at_mut(id)?.index = set.indexes.next_index();
            }
        }
        if against_literals {
            set.anywhere = set.active_anywhere()?;
        }
        budget.spend(Limit::Memory, size_of::<Set>() + set.footprint())
    }
}

/// For one text, no two parents have the same key.
fn key_of(parent: NodeId, source: &[u8]) -> u32 {
    hash(source) ^ parent.wrapping_mul(0x9e37_79b9)
}
