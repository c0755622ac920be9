//! Testing one name against the children of some positions.

use super::Set;
use super::index::{Index, fold};
use super::node::{Family, Node, NodeId, Nodes, ROOT, Test, Wanted, tidy};
use crate::config::Budget;
use crate::config::dialect::PERIOD_IN_EVERY_COMPONENT;
use crate::error::{Fatal, Result};
use crate::fs::Prefilter;
use crate::fs::path::{PathBuf, is_dot_directory};
use crate::profile::SHORTCUTS;
use crate::text::Charset;

pub(crate) struct Context<'a> {
    pub charset: &'a Charset<'a>,
    pub budget: &'a mut Budget,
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
        let mut trial =
            Trial { set: self, name, is_dot, is_listed, wanted, context, passed, tests: 0 };
        if let Err(Some(fatal)) = positions.iter().try_for_each(|&id| trial.position(id)) {
            return Err(fatal);
        }
        let steps = (trial.tests + positions.len()).saturating_mul(12 + name.len() / 2);
        context.budget.work(steps)?;
        tidy(passed)
    }

    /// For the files that could be matches in a directory with these positions.
    pub fn prefilter(&self, positions: &[NodeId]) -> Prefilter {
        let prefilters = self.nodes(positions).map(|node| node.prefilter);
        if SHORTCUTS { prefilters.fold(Prefilter::NONE, Prefilter::union) } else { Prefilter::ALL }
    }
}

/// One name on its way through the positions.
struct Trial<'a, 'c> {
    set: &'a Set,
    name: &'a [u8],
    is_dot: bool,
    /// A listing could show the name to a wildcard.
    is_listed: bool,
    wanted: Wanted,
    context: &'a mut Context<'c>,
    passed: &'a mut Nodes,
    tests: usize,
}

/// A trial ends early with a failure, or with `None` because one node is enough.
type Flow = Result<(), Option<Fatal>>;

impl Trial<'_, '_> {
    fn position(&mut self, position: NodeId) -> Flow {
        let Self { set, wanted, is_listed, .. } = *self;
        let parent = set.node(position)?;
        if parent.recurses()
            && parent.kinds.intersects(wanted)
            && (is_listed || wanted.contains(Wanted::ANYWHERE))
            && (parent.dots || self.name.first() != Some(&b'.'))
        {
            self.pass(position)?;
        }
        let first = |family, is_wanted| if is_wanted { parent.first_child(family) } else { ROOT };
        let families = [
            first(Family::Literals, wanted.contains(Wanted::LITERALS)),
            first(Family::Branches, is_listed && wanted.contains(Wanted::BRANCHES)),
            first(Family::Leaves, is_listed && wanted.intersects(Wanted::LEAVES)),
        ];
        if families == [ROOT; 3] {
            return Ok(());
        }
        match set.indexes().get((parent.index as usize).wrapping_sub(1)) {
            Some(index) if set.matchers.syntax.nocase => self.by_folded_name(index, families),
            Some(index) => self.by_index(index, self.name),
            None => self.in_turn(families),
        }
    }

    /// Tests some nodes and all their later siblings.
    fn in_turn(&mut self, firsts: [NodeId; 3]) -> Flow {
        for mut id in firsts {
            while id != ROOT {
                let node = self.set.node(id)?;
                self.test(id, node)?;
                id = node.sibling;
            }
        }
        Ok(())
    }

    #[inline(never)] // Most sets have none.
    fn by_index(&mut self, index: &Index, text: &[u8]) -> Flow {
        self.tests += 2;
        index.search(text, |id| self.candidate(id))
    }

    #[inline(never)] // Its frame is large.
    fn by_folded_name(&mut self, index: &Index, firsts: [NodeId; 3]) -> Flow {
        if !self.context.charset.is_valid(self.name) {
            return self.in_turn(firsts);
        }
        let mut text = PathBuf::new();
        fold(self.name, self.context.charset, &mut text)?;
        self.by_index(index, &text)
    }

    #[inline(never)] // The index has six places that call it.
    fn candidate(&mut self, id: NodeId) -> Flow {
        self.tests += 1;
        let node = self.set.node(id)?;
        let is_due = match node.test {
            Test::Literal => id != ROOT && self.wanted.contains(Wanted::LITERALS),
            _ => self.is_listed,
        };
        if is_due { self.test(id, node) } else { Ok(()) }
    }

    #[inline]
    fn test(&mut self, id: NodeId, node: &Node) -> Flow {
        self.tests += 1;
        let shuns =
            PERIOD_IN_EVERY_COMPONENT && self.is_dot && node.leaf.is_none_or(|leaf| leaf.slash);
        let passes = node.kinds.intersects(self.wanted)
            && self.set.matchers.matches(
                &node.component,
                self.name,
                node.dots && !shuns,
                self.context.charset,
                self.context.budget,
            )?;
        if passes { self.pass(id) } else { Ok(()) }
    }

    fn pass(&mut self, id: NodeId) -> Flow {
        self.passed.push(id)?;
        if SHORTCUTS && self.wanted.contains(Wanted::FIRST) { Err(None) } else { Ok(()) }
    }
}
