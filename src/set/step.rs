//! Testing one name against the children of the active nodes.

use super::Set;
use super::index::is_indexable;
use super::node::{Node, NodeId, Nodes, Test, Wanted, sort_and_dedup};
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
        // Whether a listing could show the name to a wildcard.
        let is_listed =
            !(name.is_empty() || is_dot_directory(name) && self.flags.hides_dot_directories());
        let literals = wanted.contains(Wanted::LITERALS);
        for &id in active {
            let parent = self.node(id)?;
            budget.spend_work(10)?;
            if parent.recurses()
                && parent.kinds.intersects(wanted)
                && (is_listed || wanted.contains(Wanted::ANYWHERE))
                && (parent.dots || !name.starts_with(b"."))
            {
                passed.push(id)?;
            }
            if let Some(index) = self.index(parent).filter(|_| is_indexable(name, &self.matchers)) {
                index.search(name, &self.matchers, budget, &mut |id, budget| {
                    let node = self.node(id)?;
                    let is_due = if node.test == Test::Literal { literals } else { is_listed };
                    let passes = is_due && self.passes(node, name, wanted, budget)?;
                    if passes { passed.push(id) } else { Ok(()) }
                })?;
                continue;
            }
            for (id, node) in self.tested(parent, literals, is_listed) {
                if self.passes(node, name, wanted, budget)? {
                    passed.push(id)?;
                }
            }
        }
        sort_and_dedup(passed)
    }

    #[inline(always)]
    fn passes(&self, node: &Node, name: &[u8], kinds: Wanted, budget: &mut Budget) -> Result<bool> {
        // That is for the test, and for sorting and judging a node that passes.
        budget.spend_work(60 + name.len())?;
        let shuns = PERIOD_IN_EVERY_COMPONENT
            && is_dot_directory(name)
            && node.leaf.is_none_or(|leaf| leaf.slash);
        Ok(node.kinds.intersects(kinds)
            && self.matchers.matches(&node.component, name, node.dots && !shuns, budget)?)
    }
}
