//! The groups of a pattern that is tested against many names, and is therefore read only once.

use super::program::{self, Instruction};
use super::{SCRATCH_BYTES, automaton, ends_may_match, plain_group};
use crate::config::{Budget, MatchFlags};
use crate::error::{Fatal, Limit, Result};
use crate::matcher::subject::Subject;
use crate::mem::{List, Span};
use crate::syntax::groups::Groups;
use crate::text::Charset;

pub(in crate::matcher) struct Compiled {
    groups: Groups,
    strategy: Strategy,
}

enum Strategy {
    /// The pattern has a [lone group](super::LoneGroup) with these arms.
    Arms(List<Span, 4>),
    /// The two lists of a [`Program`](program::Program), without its room on the stack.
    Automaton { instructions: List<Instruction>, negations: List<u32, 4> },
}

impl Compiled {
    /// `None` if the pattern has no group.
    pub fn new(
        pattern: &[u8],
        flags: MatchFlags,
        charset: &Charset,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        let groups = Groups::find(pattern, flags, charset, budget)?;
        if groups.outermost.is_empty() {
            return Ok(None);
        }
        let strategy = Strategy::new(pattern, &groups, flags, charset, budget)?;
        let footprint = size_of::<Self>() + groups.outermost.footprint() + strategy.footprint();
        budget.spend(Limit::Memory, footprint)?;
        Ok(Some(Self { groups, strategy }))
    }

    #[inline(never)] // A pattern without groups should not pay for this frame.
    pub fn matches(&self, pattern: &[u8], subject: &mut Subject) -> Result<bool> {
        match &self.strategy {
            Strategy::Arms(arms) => {
                let group = plain_group(pattern, &self.groups, subject.flags).ok_or(Fatal::Bug)?;
                group.matches(arms.iter().copied(), subject)
            }
            Strategy::Automaton { instructions, negations } => {
                Ok(ends_may_match(pattern, &self.groups, subject)?
                    && automaton::run(instructions, negations, pattern, subject)?)
            }
        }
    }
}

impl Strategy {
    fn new(
        pattern: &[u8],
        groups: &Groups,
        flags: MatchFlags,
        charset: &Charset,
        budget: &mut Budget,
    ) -> Result<Self> {
        if let Some(group) = plain_group(pattern, groups, flags) {
            let mut arms = List::new();
            for arm in group.arms(flags, charset) {
                budget.check_memory(2 * arms.footprint())?;
                arms.push(arm)?;
            }
            // A long arm would be copied for each name, however early that name differs from it.
            if arms.iter().all(|arm| arm.len() <= SCRATCH_BYTES) {
                return Ok(Self::Arms(arms));
            }
        }
        let program = program::compile(pattern, &groups.outermost, flags, charset, budget)?;
        let instructions = List::of(&program.instructions)?;
        Ok(Self::Automaton { instructions, negations: program.negations })
    }

    fn footprint(&self) -> usize {
        match self {
            Self::Arms(arms) => arms.footprint(),
            Self::Automaton { instructions, negations } => {
                instructions.footprint() + negations.footprint()
            }
        }
    }
}
