//! What follows from the nodes that a directory's name has passed. It is kept for the next
//! directory, which has mostly passed the same.

use super::plan::Plan;
use crate::config::Flags;
use crate::error::Result;
use crate::fs::Interest;
use crate::fs::path::PATH_MAX;
use crate::mem::List;
use crate::order::Order;
use crate::profile::{self, inline};
use crate::scan::Scanner;
use crate::set::{Family, NodeId, Nodes};

#[derive(Default)]
pub(super) struct Prospect {
    /// The node that it was worked out for, if there was just one.
    sole: profile::Speed<NodeId>,
    pub positions: Nodes,
    /// The directory has to be read, and has names that are looked up instead.
    pub lists: bool,
    pub has_literals: bool,
    /// A part of the listing can be yielded by itself, since no hit has to meet another.
    pub may_pause: bool,
    tail: profile::Speed<Tail>,
}

/// In `*/Makefile`, entering each directory would only come to the same look-up.
#[derive(Default)]
pub(super) struct Tail {
    /// The literals after the one wildcard, each with a slash in front.
    pub text: List<u8, { inline(64) }>,
    pub leaf: NodeId,
}

impl Prospect {
    pub fn update(&mut self, plan: &Plan, entered: &[NodeId]) -> Result<()> {
        match (entered, self.sole.get()) {
            ([id], Some(known)) if id == known => Ok(()),
            _ => self.work_out(plan, entered),
        }
    }

    fn work_out(&mut self, plan: &Plan, entered: &[NodeId]) -> Result<()> {
        let Self { sole, positions, tail, .. } = self;
        let set = &plan.set;
        (*sole, *tail) = (profile::Speed::empty(), profile::Speed::empty());
        positions.assign(entered)?;
        set.add_recursions(positions)?;
        self.lists = set.nodes(positions).any(|node| node.lists());
        self.has_literals = set.nodes(positions).any(|node| node.has(Family::Literals));
        self.may_pause =
            plan.options.merges() && !matches!(plan.order(), Order::Bytes) && !self.has_literals;
        if let (&[position], Some(tail)) = (&positions[..], tail.room()) {
            Tail::find(plan, position, tail)?;
        }
        *sole = profile::Speed::with(|| entered.first().copied().filter(|_| entered.len() == 1));
        Ok(())
    }

    pub fn tail(&self) -> Option<&Tail> {
        self.tail.get()
    }

    pub fn interest(&self, plan: &Plan) -> Interest {
        let interest = plan.set.interest(&self.positions);
        Interest { hidden: interest.hidden || plan.set.flags.has(Flags::GITIGNORE), ..interest }
    }

    pub fn scanner<'a>(&'a self, plan: &'a Plan) -> Scanner<'a> {
        let (positions, defers) = (&self.positions, self.tail().is_some());
        Scanner { judge: plan.judge(), positions, charset: plan.locale.charset(), defers }
    }
}

impl Tail {
    /// Sets `found`, if a directory with just this position has one.
    fn find(plan: &Plan, position: NodeId, found: &mut Option<Self>) -> Result<()> {
        let set = &plan.set;
        let is_free = !plan.is_filtered() && plan.options.allows_depth(u32::MAX);
        let wildcard = set.sole_child(set.node(position)?, Family::Branches);
        let Some((_, mut node)) = wildcard.filter(|(_, node)| is_free && !node.before_wildcard)
        else {
            return Ok(());
        };
        let mut text = List::new();
        while let Some((leaf, next)) = set.sole_child(node, Family::Literals) {
            if text.len() + set.name(next).len() >= PATH_MAX {
                break;
            }
            text.extend_both(b"/", set.name(next))?;
            if next.leaf.is_some() {
                *found = Some(Self { text, leaf });
                break;
            }
            node = next;
        }
        Ok(())
    }
}
