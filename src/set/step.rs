//! One step down a path: testing a name against the children of the active nodes.

use super::Set;
use super::index::{Index, is_indexable};
use super::node::{Family, Node, NodeId, Nodes, Test, Wanted, sort_and_dedup};
use crate::config::dialect::PERIOD_IN_EVERY_COMPONENT;
use crate::config::{Budget, cost};
use crate::error::Result;
use crate::fs::path::is_dot_directory;

/// A name, and the nodes that it is to be tested against.
#[derive(Clone, Copy)]
struct Trial<'a> {
    name: &'a [u8],
    wanted: Wanted,
    /// A listing could show the name to a wildcard. The root's empty name is never listed.
    is_listable: bool,
}

impl Trial<'_> {
    fn includes(&self, family: Family) -> bool {
        if family == Family::Literals {
            self.wanted.contains(Wanted::LITERALS)
        } else {
            self.is_listable
        }
    }
}

impl Set {
    /// Sets `passed` to the `wanted` nodes that `name` passes in a directory with these `active`
    /// nodes, in order of their ids.
    #[inline(always)]
    pub fn step(
        &self,
        active: &[NodeId],
        name: &[u8],
        wanted: Wanted,
        budget: &mut Budget,
        passed: &mut Nodes,
    ) -> Result<()> {
        self.step_exactly(active, name, wanted, budget, passed)?;
        if self.has_normalized() {
            self.step_normalized(active, name, wanted, budget, passed)?;
        }
        Ok(())
    }

    /// [`Self::step`] for just this spelling of the name.
    #[inline(always)]
    pub(super) fn step_exactly(
        &self,
        active: &[NodeId],
        name: &[u8],
        wanted: Wanted,
        budget: &mut Budget,
        passed: &mut Nodes,
    ) -> Result<()> {
        passed.clear();
        let is_hidden_directory = is_dot_directory(name) && self.flags.hides_dot_directories();
        let trial = Trial { name, wanted, is_listable: !name.is_empty() && !is_hidden_directory };
        for &id in active {
            let parent = self.node(id)?;
            budget.spend_work(cost::ACTIVE_NODE)?;
            if parent.recurses() && passes_recursion(parent, trial) {
                passed.push(id)?;
            }
            match self.index(parent).filter(|_| is_indexable(name, &self.components)) {
                Some(index) => self.test_indexed(index, trial, budget, passed)?,
                None => {
                    self.test_family(parent, Family::Literals, trial, budget, passed)?;
                    self.test_family(parent, Family::Listed, trial, budget, passed)?;
                }
            }
        }
        sort_and_dedup(passed)
    }

    /// [`Self::step`] for a name that is not empty or hidden, if only the children in `index` count.
    #[inline(always)]
    pub(super) fn step_by_index(
        &self,
        index: &Index,
        name: &[u8],
        wanted: Wanted,
        budget: &mut Budget,
        passed: &mut Nodes,
    ) -> Result<()> {
        passed.clear();
        self.test_indexed(index, Trial { name, wanted, is_listable: true }, budget, passed)?;
        sort_and_dedup(passed)
    }

    #[inline(always)]
    fn test_family(
        &self,
        parent: &Node,
        family: Family,
        trial: Trial,
        budget: &mut Budget,
        passed: &mut Nodes,
    ) -> Result<()> {
        if trial.includes(family) {
            for (id, node) in self.children(parent, family) {
                if is_wanted(node, trial, budget)? && self.matches(node, trial.name, budget)? {
                    passed.push(id)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the candidates that the index finds, and then drops those that do not match.
    #[inline(never)]
    fn test_indexed(
        &self,
        index: &Index,
        trial: Trial,
        budget: &mut Budget,
        passed: &mut Nodes,
    ) -> Result<()> {
        let first = passed.next_index();
        let mut kept = first;
        index.search(trial.name, &self.components, budget, passed)?;
        for at in first..passed.next_index() {
            let id = *passed.at(at)?;
            let node = self.node(id)?;
            let family = if node.test == Test::Literal { Family::Literals } else { Family::Listed };
            let is_proved = node.is_proved_by_index && !trial.name.starts_with(b".");
            if is_wanted(node, trial, budget)?
                && trial.includes(family)
                && (is_proved || self.matches(node, trial.name, budget)?)
            {
                *passed.at_mut(kept)? = id;
                kept += 1;
            }
        }
        passed.truncate(kept as usize);
        Ok(())
    }

    #[inline(always)]
    fn matches(&self, node: &Node, name: &[u8], budget: &mut Budget) -> Result<bool> {
        // In musl, PERIOD lets no wildcard before a slash match `.` or `..`.
        let is_barred = PERIOD_IN_EVERY_COMPONENT
            && is_dot_directory(name)
            && node.leaf.is_none_or(|leaf| leaf.ends_in_slash);
        self.components.matches(&node.component, name, node.matches_dot && !is_barred, budget)
    }
}

/// Charges for testing a node, and returns whether it is of a kind that the trial wants.
#[inline(always)]
fn is_wanted(node: &Node, trial: Trial, budget: &mut Budget) -> Result<bool> {
    budget.spend_work(cost::NODE_TEST + trial.name.len())?;
    Ok(node.kinds.intersects(trial.wanted))
}

/// Whether an active `**` takes the name, and so stays active below it.
#[inline(always)]
fn passes_recursion(stars: &Node, trial: Trial) -> bool {
    stars.kinds.intersects(trial.wanted)
        && (trial.is_listable || trial.wanted.contains(Wanted::ANYWHERE))
        && (stars.matches_dot || !trial.name.starts_with(b"."))
}
