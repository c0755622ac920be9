//! Ignore files that the caller names. Their rules hold from the base directory down.

use super::rules::Rules;
use super::tracker::Move;
use crate::config::Budget;
use crate::error::Result;
use crate::mem::{Boxed, List};

/// In rising precedence.
#[derive(Default)]
pub(super) struct Extra(pub List<Boxed<Rules>>);

impl Extra {
    pub fn enter(&mut self, step: Move<'_>, budget: &mut Budget) -> Result<()> {
        self.0.iter_mut().try_for_each(|rules| rules.enter(step, budget))
    }

    pub fn verdict(
        &mut self,
        name: &[u8],
        is_directory: bool,
        budget: &mut Budget,
    ) -> Result<Option<bool>> {
        Rules::last_verdict(self.0.iter_mut(), name, is_directory, budget)
    }

    pub fn leave(&mut self, levels: usize) {
        self.0.iter_mut().for_each(|rules| rules.tracker.leave(levels));
    }
}
