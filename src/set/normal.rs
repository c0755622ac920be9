//! Matching names that have several spellings, as Unicode gives to `é`.
//!
//! The caller has a function that puts such a text in one normal form. A component with such a text
//! is compiled in that form, and is tested against the normal form of each name. All other components
//! stay exact. So the cost of a pattern is the sum of its components' costs, not their product.

use super::Set;
use super::component::Component;
use super::node::{Node, NodeId, Nodes, Wanted, sort_and_dedup};
use crate::config::Budget;
use crate::error::Result;
use crate::fs::Prefilter;
use crate::mem::Callback;
use alloc::vec::Vec;

/// Returns the normal form of a text that has several spellings, and `None` for any other.
pub(crate) type Normalize = Callback<dyn Fn(&[u8]) -> Option<Vec<u8>> + Send + Sync>;

impl Set {
    /// Whether some node [is normalized](Node::is_normalized).
    pub(super) fn has_normalized(&self) -> bool {
        !self.as_typed.is_empty()
    }

    fn normal_form(&self, text: &[u8]) -> Option<Vec<u8>> {
        self.normalize.get().filter(|_| !text.is_ascii())?(text)
    }

    /// If the `source` of a node has several spellings, replaces its component by the normal form.
    pub(super) fn normalize_node(
        &mut self,
        node: &mut Node,
        source: &[u8],
        budget: &mut Budget,
    ) -> Result<()> {
        let Some(normal) = self.normal_form(source) else { return Ok(()) };
        node.as_typed = Some(self.as_typed.next_index());
        self.as_typed.push(node.component)?;
        (node.component, _) = self.components.add_pattern(&normal, budget)?;
        // A prefilter sees names as they are on disk.
        node.prefilter = Prefilter::ALL;
        Ok(())
    }

    /// The component of a node as it was typed, which is the spelling for a look-up.
    pub(super) fn typed<'a>(&'a self, node: &'a Node) -> &'a Component {
        let typed = node.as_typed.and_then(|index| self.as_typed.get(index as usize));
        typed.unwrap_or(&node.component)
    }

    /// Corrects the nodes that `name` has `passed`: the normalized ones go by its normal form.
    #[cold]
    pub(super) fn step_normalized(
        &self,
        active: &[NodeId],
        name: &[u8],
        wanted: Wanted,
        budget: &mut Budget,
        passed: &mut Nodes,
    ) -> Result<()> {
        let Some(normal) = self.normal_form(name).filter(|normal| normal != name) else {
            return Ok(());
        };
        let mut passed_as_normal = Nodes::new();
        self.step_exactly(active, &normal, wanted, budget, &mut passed_as_normal)?;
        let is_normalized = |id: NodeId| self.node(id).is_ok_and(Node::is_normalized);
        passed.retain(|id| !is_normalized(id));
        passed_as_normal.retain(is_normalized);
        passed.extend(&passed_as_normal)?;
        sort_and_dedup(passed)
    }
}
