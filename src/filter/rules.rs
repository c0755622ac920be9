//! A set as rules that leave paths out, of which the last to match decides.

use crate::config::Budget;
use crate::error::Result;
use crate::mem::Shared;
use crate::set::{Builder, Leaf, NodeId, Nodes, Set, Wanted};
use crate::syntax::{Alternative, rules};

/// git reads no larger ignore file either.
pub(crate) const MAX_RULES_BYTES: usize = 100 << 20;

/// Adds a rule to a set, in whatever form it is to have there.
type Adder<'a> = dyn FnMut(&mut Builder, Alternative, &mut Budget) -> Result<()> + 'a;

impl Set {
    /// From files in git's syntax, each of whose rules `add` passes on.
    pub fn of_rules(
        files: &[&[u8]],
        case_blind: bool,
        budget: &mut Budget,
        add: &mut Adder,
    ) -> Result<Shared<Self>> {
        let set = Self::for_git(case_blind);
        let mut rules = Shared::new(set)?;
        let mut builder = Builder::new(rules.get_mut()?)?;
        for file in files {
            rules::parse(file, budget, &mut |rule, budget| add(&mut builder, rule, budget))?;
        }
        builder.finish(true, budget).map(|()| rules)
    }

    /// The nodes that are active in the subdirectory `name`.
    pub fn descend(&self, active: &[NodeId], name: &[u8], budget: &mut Budget) -> Result<Nodes> {
        let wanted = Wanted::BRANCHES | Wanted::LITERALS | Wanted::ANYWHERE;
        let mut passed = Nodes::new();
        self.step(active, name, wanted, budget, &mut passed)?;
        self.add_recursions(&mut passed).map(|()| passed)
    }

    /// Whether the last rule that matches `name` and `counts` leaves it out, if there is one.
    pub fn verdict(
        &self,
        active: &[NodeId],
        (name, is_directory): (&[u8], bool),
        counts: impl Fn(&Leaf) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<bool>> {
        let (wanted, mut passed) = (Wanted::leaves(is_directory) | Wanted::LITERALS, Nodes::new());
        self.step(active, name, wanted, budget, &mut passed)?;
        let last = self.nodes(&passed).filter_map(|node| node.leaf).filter(counts).last();
        Ok(last.map(|leaf| !leaf.is_negated))
    }
}
