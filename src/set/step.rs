//! Testing one name against the children of the active nodes.

use super::Set;
use super::index::{Index, fold};
use super::node::{Family, Node, NodeId, Nodes, Test, Wanted, sort_and_dedup};
use crate::config::Budget;
use crate::config::dialect::PERIOD_IN_EVERY_COMPONENT;
use crate::error::Result;
use crate::fs::path::is_dot_directory;

impl Set {
    /// Sets `passed` to the nodes that `name` passes in a directory with these active ones, in order.
    #[inline(always)]
    pub fn step(
        &self,
        active: &[NodeId],
        name: &[u8],
        wanted: Wanted,
        budget: &mut Budget,
        passed: &mut Nodes,
    ) -> Result<()> {
        passed.clear();
        let is_listed =
            !(name.is_empty() || is_dot_directory(name) && self.flags.hides_dot_directories());
        for &id in active {
            let parent = self.node(id)?;
            budget.work(10)?;
            if parent.recurses()
                && parent.kinds.intersects(wanted)
                && (is_listed || wanted.contains(Wanted::ANYWHERE))
                && (parent.dots || !name.starts_with(b"."))
            {
                passed.push(id)?;
            }
            let trial = Trial { set: self, name, is_listed, wanted, budget, passed };
            match self.indexes.get((parent.index as usize).wrapping_sub(1)) {
                Some(index) => trial.by_index(parent, index)?,
                None => trial.in_turn(parent)?,
            }
        }
        sort_and_dedup(passed)
    }
}

/// One name on its way through the nodes.
struct Trial<'a> {
    set: &'a Set,
    name: &'a [u8],
    /// A listing could show the name to a wildcard.
    is_listed: bool,
    wanted: Wanted,
    budget: &'a mut Budget,
    passed: &'a mut Nodes,
}

impl Trial<'_> {
    #[inline(always)]
    fn in_turn(mut self, parent: &Node) -> Result<()> {
        if self.wanted.contains(Wanted::LITERALS) {
            self.test_family(parent, Family::Literals)?;
        }
        if self.is_listed && self.wanted.contains(Wanted::BRANCHES) {
            self.test_family(parent, Family::Branches)?;
        }
        if self.is_listed { self.test_family(parent, Family::Leaves) } else { Ok(()) }
    }

    #[inline(always)]
    fn test_family(&mut self, parent: &Node, family: Family) -> Result<()> {
        for (id, node) in self.set.children(parent, family) {
            self.test(id, node)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn by_index(mut self, parent: &Node, index: &Index) -> Result<()> {
        let (Self { set, name, .. }, charset) = (&self, &self.set.matchers.charset());
        let (set, name) = (*set, *name);
        let folded = match set.matchers.syntax.nocase {
            true if !charset.is_valid(name) => return self.in_turn(parent),
            true => Some(fold(name, charset)?),
            false => None,
        };
        self.budget.work(name.len().saturating_mul(if folded.is_some() { 50 } else { 10 }))?;
        index.search(folded.as_deref().unwrap_or(name), &mut |found| {
            self.budget.work(4)?;
            let Some(id) = found else { return Ok(()) };
            let node = set.node(id)?;
            let is_due = if node.test == Test::Literal {
                self.wanted.contains(Wanted::LITERALS)
            } else {
                self.is_listed
            };
            if is_due { self.test(id, node) } else { Ok(()) }
        })
    }

    #[inline(always)]
    fn test(&mut self, id: NodeId, node: &Node) -> Result<()> {
        // That is for the test, and for sorting and judging a node that passes.
        self.budget.work(60 + self.name.len())?;
        let shuns = PERIOD_IN_EVERY_COMPONENT
            && is_dot_directory(self.name)
            && node.leaf.is_none_or(|leaf| leaf.slash);
        let passes = node.kinds.intersects(self.wanted)
            && self.set.matchers.matches(
                &node.component,
                self.name,
                node.dots && !shuns,
                self.budget,
            )?;
        if passes { self.passed.push(id) } else { Ok(()) }
    }
}
