//! A set as a list of rules, of which the last to match decides.

use super::Verdict;
use crate::config::Budget;
use crate::error::Result;
use crate::mem::Shared;
use crate::set::{Builder, Leaf, NodeId, Nodes, Set, Wanted};
use crate::syntax::{Alternative, rules};

/// git reads no larger ignore file either.
pub(crate) const MAX_RULES_BYTES: usize = 100 << 20;

/// Adds a rule to a set, in whatever form it is to have there.
type AddRule<'a> = dyn FnMut(&mut Builder, Alternative, &mut Budget) -> Result<()> + 'a;

/// Compiles the texts of ignore files, in rising precedence. Each rule goes through `add`.
pub(super) fn compile(
    texts: &[&[u8]],
    ignores_case: bool,
    budget: &mut Budget,
    add: &mut AddRule,
) -> Result<Shared<Set>> {
    let mut set = Shared::new(Set::for_git(ignores_case))?;
    let mut builder = Builder::new(set.get_mut()?)?;
    for text in texts {
        rules::parse(text, budget, &mut |rule, budget| add(&mut builder, rule, budget))?;
    }
    builder.finish(true, budget)?;
    Ok(set)
}

/// The nodes that are active in the subdirectory `name` of a directory with these `active` nodes.
pub(super) fn descend(
    set: &Set,
    active: &[NodeId],
    name: &[u8],
    budget: &mut Budget,
) -> Result<Nodes> {
    let wanted = Wanted::BRANCHES | Wanted::LITERALS | Wanted::ANYWHERE;
    let mut passed = Nodes::new();
    set.step(active, name, wanted, budget, &mut passed)?;
    set.add_recursions(&mut passed)?;
    Ok(passed)
}

/// The verdict of the last rule that matches `name` and that `applies`, if there is one.
pub(super) fn verdict(
    set: &Set,
    active: &[NodeId],
    name: &[u8],
    is_directory: bool,
    applies: impl Fn(&Leaf) -> bool,
    budget: &mut Budget,
) -> Result<Option<Verdict>> {
    let wanted = Wanted::leaves(is_directory) | Wanted::LITERALS;
    let mut passed = Nodes::new();
    set.step(active, name, wanted, budget, &mut passed)?;
    let last = set.nodes(&passed).filter_map(|node| node.leaf).filter(applies).last();
    Ok(last.map(|leaf| if leaf.is_negated { Verdict::Accept } else { Verdict::Reject }))
}
