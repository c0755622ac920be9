//! Rules that leave paths out, of which the last to match decides.

use crate::config::{Budget, Flags};
use crate::error::{Limit, Result};
use crate::mem::{List, Shared};
use crate::set::{Builder, Leaf, NodeId, Nodes, Set, Wanted};
use crate::syntax::{Alternative, Syntax, rules};

/// git reads no larger ignore file either.
pub(crate) const MAX_RULES_BYTES: usize = 100 << 20;

pub(super) struct Rules {
    pub set: Set,
    /// For each alternative, if they can be.
    negated: List<bool>,
}

impl Rules {
    /// `fill` adds the rules, and notes those that are negated.
    pub fn build(
        set: Set,
        budget: &mut Budget,
        fill: impl FnOnce(&mut Builder<'_>, &mut List<bool>, &mut Budget) -> Result<()>,
    ) -> Result<Shared<Self>> {
        let mut rules = Shared::new(Self { set, negated: List::new() })?;
        let Self { set, negated } = rules.get_mut()?;
        let mut builder = Builder::new(set)?;
        fill(&mut builder, negated, budget)?;
        budget.spend(Limit::Memory, negated.footprint())?;
        builder.finish(true, budget).map(|()| rules)
    }

    /// From files in git's syntax, each of whose rules `add` passes on.
    pub fn parse(
        files: &[&[u8]],
        case_blind: bool,
        budget: &mut Budget,
        mut add: impl FnMut(&mut Builder<'_>, Alternative<'_>, &mut Budget) -> Result<()>,
    ) -> Result<Shared<Self>> {
        let set = Set::new(Flags::STAR | Flags::PERIOD, Syntax::git(case_blind), None);
        Self::build(set, budget, |builder, negated, budget| {
            files.iter().try_for_each(|file| {
                rules::parse(file, budget, &mut |rule, is_negated, budget| {
                    add(builder, rule, budget)?;
                    negated.pad(builder.set.alternatives as usize, is_negated)
                })
            })
        })
    }

    /// The nodes that are active in the subdirectory `name`.
    pub fn descend(&self, active: &[NodeId], name: &[u8], budget: &mut Budget) -> Result<Nodes> {
        let (wanted, mut passed) =
            (Wanted::BRANCHES | Wanted::LITERALS | Wanted::ANYWHERE, Nodes::new());
        self.set.descend(active, name, wanted, budget, &mut passed).map(|()| passed)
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
        self.set.step(active, name, wanted, budget, &mut passed)?;
        let last = self.set.nodes(&passed).filter_map(|node| node.leaf).filter(counts).last();
        Ok(last.map(|leaf| self.negated.get(leaf.alternative as usize) != Some(&true)))
    }
}
