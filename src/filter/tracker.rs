//! A set, with its positions in each directory that the walk is in.

use crate::config::Budget;
use crate::config::Flags;
use crate::error::Result;
use crate::mem::{List, Span};
use crate::set::{NodeId, Nodes, ROOT, Set, Wanted};
use crate::syntax::Syntax;
use crate::text::Charset;

/// How the walk comes to a directory.
#[derive(Clone, Copy)]
pub(super) enum Move<'a> {
    Start,
    /// By `.` or a doubled slash.
    Stay,
    /// An empty name is the root.
    Into(&'a [u8]),
}

pub(super) struct Tracker {
    pub set: Set,
    positions: List<NodeId>,
    /// Each level's part of the positions, and how many of those are in use there.
    levels: List<(Span, usize)>,
    /// What the latest name has passed.
    pub passed: Nodes,
}

impl Tracker {
    pub fn new(flags: Flags, syntax: Syntax) -> Self {
        let (positions, levels, passed) = Default::default();
        Self { set: Set::new(flags, syntax), positions, levels, passed }
    }

    fn current(&self) -> Span {
        self.levels.last().map_or(Span::default(), |&(span, _)| span)
    }

    /// Tests an entry of the innermost directory.
    pub fn test(
        &mut self,
        name: &[u8],
        wanted: Wanted,
        charset: &Charset<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        let positions = self.current().of(&self.positions);
        self.set.step(
            positions,
            name,
            wanted | Wanted::LITERALS | Wanted::ANYWHERE,
            charset,
            budget,
            &mut self.passed,
        )
    }

    pub fn enter(
        &mut self,
        step: Move<'_>,
        charset: &Charset<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        match step {
            Move::Stay => return self.levels.push((self.current(), self.positions.len())),
            Move::Start => self.passed.assign(&[ROOT])?,
            Move::Into(name) => self.test(name, Wanted::BRANCHES, charset, budget)?,
        }
        let start = self.positions.len();
        self.set.add_recursions(&mut self.passed)?;
        self.positions.extend(&self.passed)?;
        budget.afford(2 * (self.positions.footprint() + self.levels.footprint()))?;
        self.levels.push((Span::rest(start, &self.positions), self.positions.len()))
    }

    pub fn leave_innermost(&mut self) {
        self.leave(self.levels.len().saturating_sub(1));
    }

    /// Drops all but the outermost `levels`.
    pub fn leave(&mut self, levels: usize) {
        self.levels.truncate(levels);
        self.positions.truncate(self.levels.last().map_or(0, |&(_, used)| used));
    }
}
