//! Telling a file system that reads ahead where the walk will go.

use super::hit::Role;
use super::{Context, Frame, Walk};
use crate::fallible::TryGrow;
use crate::host::{CPath, Reached};
use crate::options::PATH_MAX;
use crate::plan::{NodeId, Plan};
use alloc::vec::Vec;

impl Walk {
    /// Tells the file system which directories below this one will be listed.
    #[cfg_attr(extended, inline(never))]
    pub(super) fn announce(&self, frame: Frame, context: &mut Context<'_>) {
        let plan = context.plan;
        let mut path = Vec::new();
        let groups =
            self.hits[frame.first_hit..].chunk_by(|a, b| a.role == b.role && a.is_twin_of(b));
        let mut paths = groups.filter(|twins| twins[0].role == Role::Enter).filter_map(|twins| {
            path.try_assign(&self.path).and_then(|()| path.try_extend(twins[0].name(0))).ok()?;
            let reached = if twins.iter().any(|hit| lists_inside(plan, hit.node)) {
                twins[0].reached()
            } else if let [only] = twins
                && !self.filters.is_active()
            {
                plan.follow_literals(only.node, &mut path)
                    .ok()
                    .filter(|&id| lists_inside(plan, id))?;
                Reached::MaybeByLink
            } else {
                return None;
            };
            let fits = path.len() < PATH_MAX && path.last().is_some_and(|&byte| byte != b'/');
            Some((CPath::join(&[&path]).ok().filter(|_| fits)?, reached))
        });
        context.files.tree.expect(&mut || paths.next());
    }
}

fn lists_inside(plan: &Plan, id: NodeId) -> bool {
    plan.node(id).recurses() || plan.children(id).any(|child| plan.node(child).needs_listing())
}
