//! Testing one name against the children of some positions.

use super::Set;
use super::index::Index;
use super::node::{Family, Node, NodeId, Nodes, ROOT, Test, tidy};
use crate::config::dialect::PERIOD_IN_EVERY_COMPONENT;
use crate::error::Result;
use crate::fs::Sieve;
use crate::fs::path::is_dot_directory;
use crate::matcher::{Context, Ends, Name};
use crate::profile::SHORTCUTS;
use crate::text::Unit;

/// Which nodes a name is tested against.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub leaves: bool,
    /// Those that lead on.
    pub branches: bool,
    /// A walk looks these up by themselves.
    pub literals: bool,
    /// `**` takes even the root and `..`, so that it gets past the start of `/x/*` or `../*`.
    pub anywhere: bool,
}

impl Wanted {
    pub const ALL: Self = Self { leaves: true, branches: true, literals: true, anywhere: false };

    fn includes(self, node: &Node) -> bool {
        self.leaves && node.leaf.is_some() || self.branches && node.leads_on()
    }
}

impl Set {
    /// Sets `passed` to the nodes that `name` passes in a directory with these positions, in order.
    pub fn step(
        &self,
        positions: &[NodeId],
        name: &[u8],
        wanted: Wanted,
        context: &mut Context<'_>,
        passed: &mut Nodes,
    ) -> Result<()> {
        passed.clear();
        let is_dot = is_dot_directory(name);
        let is_listed = !(name.is_empty() || is_dot && self.flags.hides_dot_directories());
        let mut trial = Trial {
            set: self,
            name: Name::new(name),
            is_dot,
            is_listed,
            wanted,
            context,
            passed,
            tests: 0,
        };
        for &position in positions {
            trial.position(position)?;
        }
        let steps = (trial.tests + positions.len()).saturating_mul(12 + name.len() / 2);
        context.budget.work(steps)?;
        tidy(passed)
    }

    /// For the files that could be matches in a directory with these positions.
    pub fn sieve(&self, positions: &[NodeId]) -> Sieve {
        let sieves = self.nodes(positions).map(|node| node.sieve);
        if SHORTCUTS { sieves.fold(Sieve::NONE, Sieve::union) } else { Sieve::ALL }
    }

    /// The leaf and its whole test, if a file can pass just one and that has just a star.
    pub fn sole_leaf(&self, positions: &[NodeId]) -> Option<(NodeId, Ends<'_>)> {
        let mut sole = None;
        for &position in positions {
            let parent = self.node(position).ok()?;
            if parent.leaf.is_some()
                && sole.replace((position, Ends::new(b"", b"", parent.dots))).is_some()
            {
                return None;
            }
            for (id, node) in self.children(parent, Family::Leaves) {
                if sole.replace((id, self.matchers.ends(node.component, node.dots)?)).is_some() {
                    return None;
                }
            }
        }
        sole
    }
}

/// One name on its way through the positions.
struct Trial<'a, 'c> {
    set: &'a Set,
    name: Name<'a>,
    is_dot: bool,
    /// A listing could show the name to a wildcard.
    is_listed: bool,
    wanted: Wanted,
    context: &'a mut Context<'c>,
    passed: &'a mut Nodes,
    tests: usize,
}

impl Trial<'_, '_> {
    fn position(&mut self, position: NodeId) -> Result<()> {
        let Self { set, wanted, is_listed, .. } = *self;
        let parent = set.node(position)?;
        if parent.recurses()
            && wanted.includes(parent)
            && (is_listed || wanted.anywhere)
            && (parent.dots || self.name.bytes.first() != Some(&b'.'))
        {
            self.passed.push(position)?;
        }
        let first = |family, is_wanted| if is_wanted { parent.first_child(family) } else { ROOT };
        let families = [
            first(Family::Literals, wanted.literals),
            first(Family::Branches, is_listed && wanted.branches),
            first(Family::Leaves, is_listed && wanted.leaves),
        ];
        if families == [ROOT; 3] {
            return Ok(());
        }
        if let Some(index) = set.indexes().get((parent.index as usize).wrapping_sub(1)) {
            if self.by_index(index)? {
                return Ok(());
            }
        }
        for mut id in families {
            while id != ROOT {
                let node = set.node(id)?;
                if self.passes(node)? {
                    self.passed.push(id)?;
                }
                id = node.sibling;
            }
        }
        Ok(())
    }

    /// Returns false if the index does not hold for this name.
    #[inline(never)] // Most sets have none.
    fn by_index(&mut self, index: &Index) -> Result<bool> {
        let Context { charset, scratch, budget } = self.context;
        let mut text = self.name.bytes;
        if self.set.matchers.ignores_case() {
            let unit = self.name.unit(*charset);
            if unit == Unit::Byte && !charset.is_single_byte() {
                return Ok(false);
            }
            text = self.name.folded(unit, *charset, &mut scratch.lowercase, budget)?;
        }
        let mut candidates = Nodes::new();
        self.tests += 2 + index.candidates(text, &mut candidates)?;
        for &id in candidates.iter() {
            let node = self.set.node(id)?;
            let is_due =
                if node.test == Test::Literal { self.wanted.literals } else { self.is_listed };
            if is_due && self.passes(node)? {
                self.passed.push(id)?;
            }
        }
        Ok(true)
    }

    fn passes(&mut self, node: &Node) -> Result<bool> {
        self.tests += 1;
        let shuns =
            PERIOD_IN_EVERY_COMPONENT && self.is_dot && node.leaf.is_none_or(|leaf| leaf.slash);
        Ok(self.wanted.includes(node)
            && self.set.matchers.matches(
                node.component,
                &mut self.name,
                node.dots && !shuns,
                self.context,
            )?)
    }
}
