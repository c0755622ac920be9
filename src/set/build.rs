//! Growing the tree, one alternative at a time.

use super::Set;
use super::index::{Index, WORTH_AN_INDEX};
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
use crate::syntax::{Alternative, Kind, Parsed, Part, Piece};
use crate::text::Charset;

/// This many of the latest children are searched for a twin one by one.
const LATEST: usize = 4;

pub(crate) struct Builder<'a> {
    pub set: &'a mut Set,
    /// The index of the pattern that the next alternative comes from.
    pub pattern: u32,
    charset: &'a dyn Charset,
    parsed: Parsed,
    /// A literal without its backslashes.
    name: List<u8>,
    /// The nodes of the alternative being added that have no wildcard after them yet.
    trail: List<NodeId, { inline(8) }>,
    /// The inner nodes that are no longer among the latest of their family.
    twins: profile::Speed<Twins>,
}

impl<'a> Builder<'a> {
    pub fn new(set: &'a mut Set, charset: &'a dyn Charset) -> Self {
        let (parsed, twins) = (Parsed::default(), profile::Speed::empty());
        Self { set, pattern: 0, charset, parsed, name: List::new(), trail: List::new(), twins }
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
                index.add(id, set.matchers.literals(node.component))?;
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
        let mut node = Node::new(self.classify(parent, part, source, budget)?, leaf);
        if node.test != Test::Literal {
            while let Some(earlier) = self.trail.pop() {
                self.set.nodes.get_mut(earlier as usize).ok_or(Fatal::Bug)?.before_wildcard = true;
            }
        }
        let is_escaped = part.kind == Kind::Complex && node.test != Test::Wild;
        let text: &[u8] = match node.test {
            Test::Recurse { .. } => b"",
            _ if is_escaped => &self.name,
            _ => source,
        };
        if let Some(twin) =
            (profile::SHORTCUTS && leaf.is_none()).then(|| self.find(parent, &node, text)).flatten()
        {
            return Ok(twin);
        }
        let (matchers, charset) = (&mut self.set.matchers, self.charset);
        let simple = match (node.test, part.kind) {
            (Test::Wild, Kind::OneStar(at)) => matchers.add_one_star(text, at, charset)?,
            (Test::Wild, _) => None,
            (Test::Sought, _) if matchers.ignores_case() => None,
            _ => Some(matchers.add_exact(text)?),
        };
        node.component = match simple {
            Some(component) => component,
            None => {
                if part.kind != Kind::Complex {
                    matchers.parse(source, &mut self.parsed, charset, budget)?;
                }
                let label = is_escaped.then_some(text);
                matchers.add_parsed(source, label, &mut self.parsed, charset, budget)?
            }
        };
        self.link(parent, node)
    }

    /// A complex part is left parsed, and its name too if it is a literal.
    fn classify(
        &mut self,
        parent: NodeId,
        part: Part,
        source: &[u8],
        budget: &Budget,
    ) -> Result<Test> {
        let name = match part.kind {
            Kind::Verbatim => return Ok(Test::Literal),
            Kind::Plain => source,
            Kind::OneStar(_) | Kind::Recurse { .. } => {
                self.set.has_wildcard = true;
                return Ok(if let Kind::Recurse { follow } = part.kind {
                    Test::Recurse { follow }
                } else {
                    Test::Wild
                });
            }
            Kind::Complex => {
                self.set.matchers.parse(source, &mut self.parsed, self.charset, budget)?;
                let is_wild = |piece: &Piece| !matches!(piece, Piece::Text(_) | Piece::Never);
                self.set.has_wildcard |= self.parsed.pieces.iter().any(is_wild);
                self.name.clear();
                for piece in self.parsed.pieces.iter() {
                    let Piece::Text(text) = piece else { return Ok(Test::Wild) };
                    self.name.extend(text.of(source))?;
                }
                &self.name
            }
        };
        let is_sought = self.set.node(parent)?.recurses() && !is_dot_directory(name)
            || self.set.matchers.ignores_case() && has_case(name);
        Ok(if is_sought { Test::Sought } else { Test::Literal })
    }

    /// An inner child of `parent` that is like `node`, whose text is `text`. Braces expand in an
    /// order that puts alternatives with a common beginning together, so it is mostly among the latest.
    fn find(&self, parent: NodeId, node: &Node, text: &[u8]) -> Option<NodeId> {
        let set = &*self.set;
        let is_twin = |other: &Node| {
            other.leaf.is_none() && other.test == node.test && set.name(other) == text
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
                twins.get_or_insert_default().add(parent, set.name(old), old_id)?;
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
        self.takes_hidden |= family != Family::Literals
            && (node.dots || !node.recurses() && self.matchers.may_take_hidden(node.component));
        let takes_files =
            node.leaf.is_some_and(|leaf| !leaf.slash) && !self.flags.has(Flags::ONLYDIR);
        match family {
            _ if family == Family::Literals || !takes_files => Prefilter::NONE,
            Family::Leaves if !self.matchers.ignores_case() => {
                let (head, tail) = self.matchers.ends(node.component);
                Prefilter::new(head, tail)
            }
            _ => Prefilter::ALL,
        }
    }
}
