//! Growing the tree, one alternative at a time.

use super::Set;
use super::index::{Index, Literals, WORTH_AN_INDEX, fold};
use super::node::{Family, Leaf, Node, NodeId, ROOT, Test};
use super::twins::Twins;
use crate::config::dialect::PERIOD_IN_EVERY_COMPONENT;
use crate::config::{Budget, Flags};
use crate::error::{Fatal, Limit, Result};
use crate::fs::Prefilter;
use crate::fs::path::is_dot_directory;
use crate::matcher::has_case;
use crate::mem::List;
use crate::mem::bytes::after;
use crate::profile::{self, inline};
use crate::syntax::{Alternative, Kind, Part};
use crate::text::Charset;

/// This many of the latest children are searched for a twin one by one.
const LATEST: usize = 4;

pub(crate) struct Builder<'a> {
    pub set: &'a mut Set,
    /// The index of the pattern that the next alternative comes from.
    pub pattern: u32,
    charset: &'a Charset<'a>,
    /// The nodes of the alternative being added that have no wildcard after them yet.
    trail: List<NodeId, { inline(8) }>,
    /// The inner nodes that are no longer among the latest of their family.
    twins: profile::Speed<Twins>,
}

impl<'a> Builder<'a> {
    pub fn new(set: &'a mut Set, charset: &'a Charset<'a>) -> Self {
        let twins = profile::Speed::empty();
        Self { set, pattern: 0, charset, trail: List::new(), twins }
    }

    fn plant_root(&mut self) -> Result<()> {
        if self.set.nodes.is_empty() {
            self.set.nodes.push(Node::new(Test::Literal, None))
        } else {
            Ok(())
        }
    }

    pub fn add(&mut self, alternative: Alternative<'_>, budget: &mut Budget) -> Result<()> {
        let Alternative { text, parts, slash, unchecked } = alternative;
        let leaf =
            Leaf { alternative: self.set.alternatives, pattern: self.pattern, slash, unchecked };
        self.plant_root()?;
        self.set.alternatives += 1;
        self.trail.clear();
        let (mut parent, mut rest) = (ROOT, parts);
        while let [part, later @ ..] = rest {
            if !(part.recurses() && later.first().is_some_and(Part::recurses)) {
                self.trail.push(parent)?;
                let leaf = later.is_empty().then_some(leaf);
                parent = self.descend(parent, *part, part.text.of(text), leaf, budget)?;
                if budget.is_limited() {
                    // The next node may make a list grow by half.
                    budget.afford((self.set.footprint() + size_of_val(parts)) / 2 * 3)?;
                }
            }
            rest = later;
        }
        Ok(())
    }

    /// Indexes the set, and charges the budget for what it holds. Its literals are left out
    /// unless names are to be tested `against_literals`.
    pub fn finish(&mut self, against_literals: bool, budget: &mut Budget) -> Result<()> {
        self.plant_root()?;
        if self.set.nodes.len() > WORTH_AN_INDEX && self.set.indexes.room().is_some() {
            (0..self.set.nodes.next_index())
                .try_for_each(|id| self.index(id, against_literals, budget))?;
        }
        if budget.is_limited() { budget.spend(Limit::Memory, self.set.footprint()) } else { Ok(()) }
    }

    fn index(&mut self, id: NodeId, against_literals: bool, budget: &mut Budget) -> Result<()> {
        let (set, parent) = (&*self.set, self.set.node(id)?);
        let families = [Family::Literals, Family::Branches, Family::Leaves];
        let families = after(&families, usize::from(!against_literals));
        let count =
            families.iter().map(|&family| set.children(parent, family).count()).sum::<usize>();
        if count < WORTH_AN_INDEX {
            return Ok(());
        }
        budget.work(count.saturating_mul(500))?;
        let mut index = Index::new(count)?;
        for &family in families {
            for (id, node) in set.children(parent, family) {
                let matchers = &set.matchers;
                let texts = [
                    matchers.text(node.component.head),
                    matchers.inner(&node.component),
                    matchers.text(node.component.tail),
                ];
                let mut folded = [List::<u8>::new(), List::new(), List::new()];
                for (text, folded) in texts.into_iter().zip(&mut folded) {
                    if !matchers.syntax.nocase {
                        folded.extend(text)?
                    } else if self.charset.is_valid(matchers.text(node.component.source)) {
                        fold(text, self.charset, folded)?
                    }
                }
                let [head, inner, tail] = &folded;
                index.add(
                    id,
                    Literals {
                        head,
                        inner,
                        tail,
                        is_whole: node.component.is_literal
                            && head.is_empty() == node.component.head.is_empty(),
                    },
                )?;
            }
        }
        let indexes = self.set.indexes.room().ok_or(Fatal::Bug)?.get_or_insert_default();
        indexes.push(index)?;
        self.set.nodes.get_mut(id as usize).ok_or(Fatal::Bug)?.index = indexes.next_index();
        Ok(())
    }

    /// Finds or adds the child of `parent` for one part.
    fn descend(
        &mut self,
        parent: NodeId,
        part: Part,
        source: &[u8],
        leaf: Option<Leaf>,
        budget: &mut Budget,
    ) -> Result<NodeId> {
        let component = match part.kind {
            Kind::Pattern => self.set.matchers.add(source, *self.charset, budget)?,
            Kind::Verbatim => self.set.matchers.add_exact(source)?,
            Kind::Recurse { .. } => self.set.matchers.add_exact(b"")?,
        };
        let name = self.set.matchers.text(component.head);
        let test = match part.kind {
            Kind::Recurse { follow } => Test::Recurse { follow },
            Kind::Verbatim => Test::Literal,
            _ if !component.is_literal => Test::Wild,
            _ if self.set.node(parent)?.recurses() && !is_dot_directory(name) => Test::Sought,
            _ if self.set.matchers.syntax.nocase && has_case(name) => Test::Sought,
            _ => Test::Literal,
        };
        self.set.has_wildcard |= component.has_wildcard || part.recurses();
        let node = Node { component, ..Node::new(test, leaf) };
        if node.test != Test::Literal {
            while let Some(earlier) = self.trail.pop() {
                self.set.nodes.get_mut(earlier as usize).ok_or(Fatal::Bug)?.before_wildcard = true;
            }
        }
        let text = self.set.matchers.text(component.source);
        match (profile::SHORTCUTS && leaf.is_none())
            .then(|| self.find(parent, &node, text))
            .flatten()
        {
            Some(twin) => Ok(twin),
            None => self.link(parent, node),
        }
    }

    /// An inner child of `parent` that is like `node`, whose text is `text`. Braces expand in an
    /// order that puts alternatives with a common beginning together, so it is mostly among the latest.
    fn find(&self, parent: NodeId, node: &Node, text: &[u8]) -> Option<NodeId> {
        let set = &*self.set;
        let is_twin = |other: &Node| {
            other.leaf.is_none()
                && other.test == node.test
                && set.matchers.text(other.component.source) == text
                && other.component.head.len() == node.component.head.len()
        };
        let mut latest = set.children(set.node(parent).ok()?, node.family()).take(LATEST);
        latest.find(|(_, other)| is_twin(other)).map(|(id, _)| id).or_else(|| {
            self.twins.get()?.find(parent, text).find(|&id| set.node(id).is_ok_and(is_twin))
        })
    }

    fn link(&mut self, parent: NodeId, mut node: Node) -> Result<NodeId> {
        let set = &mut *self.set;
        let (flags, id, family) = (set.flags, set.nodes.next_index(), node.family());
        node.dots = flags.has(Flags::PERIOD)
            && (node.leaf.is_some() || PERIOD_IN_EVERY_COMPONENT || flags.hides_dot_directories());
        let prefilter = if profile::SHORTCUTS { set.foresee(&node) } else { Prefilter::ALL };
        if let Some(twins) = self.twins.room() {
            let displaced = set
                .children(set.node(parent)?, family)
                .nth(LATEST - 1)
                .filter(|(_, old)| old.leaf.is_none());
            if let Some((old_id, old)) = displaced {
                twins.get_or_insert_default().add(
                    parent,
                    set.matchers.text(old.component.source),
                    old_id,
                )?;
            }
        }
        let parent = set.nodes.get_mut(parent as usize).ok_or(Fatal::Bug)?;
        node.after_wildcard = parent.after_wildcard || parent.test != Test::Literal;
        node.sibling =
            core::mem::replace(parent.children.get_mut(family as usize).ok_or(Fatal::Bug)?, id);
        if node.recurses() {
            (node.prefilter, node.is_wild_inside) = (prefilter, true);
            set.recursions += 1;
            set.follows_links |= node.follows_links();
            set.has_final_recursion |= node.leaf.is_some();
        } else {
            parent.prefilter = parent.prefilter.union(prefilter);
            parent.is_wild_inside |= node.test == Test::Wild;
        }
        set.nodes.push(node)?;
        Ok(id)
    }
}

impl Set {
    /// Notes what a new node tells of the names that can pass it, and returns its prefilter.
    fn foresee(&mut self, node: &Node) -> Prefilter {
        let family = node.family();
        self.takes_hidden |= family != Family::Literals && (node.dots || !node.recurses());
        let takes_files =
            node.leaf.is_some_and(|leaf| !leaf.slash) && !self.flags.has(Flags::ONLYDIR);
        match family {
            _ if family == Family::Literals || !takes_files => Prefilter::NONE,
            Family::Leaves if !self.matchers.syntax.nocase => {
                let (head, tail) = (
                    self.matchers.text(node.component.head),
                    self.matchers.text(node.component.tail),
                );
                Prefilter::new(head, tail)
            }
            _ => Prefilter::ALL,
        }
    }
}
