//! The words that NOCHECK or NOMAGIC returns if they match nothing.

use crate::config::Budget;
use crate::error::{Limit, Result};
use crate::mem::{List, Span};
use crate::set::{Builder, Leaf};

#[derive(Clone, Copy)]
struct Fallback {
    /// It stands for these.
    alternatives: Span,
    pattern: u32,
    text: Span,
}

#[derive(Default)]
pub(super) struct Fallbacks {
    all: List<Fallback>,
    text: List<u8>,
    /// For each alternative, up to the last that has a fallback.
    matched: List<bool>,
    group_start: u32,
    /// How many have been considered, once the walk is over.
    considered: usize,
}

impl Fallbacks {
    pub fn end_group(
        &mut self,
        pattern: u32,
        text: Option<&[u8]>,
        builder: &mut Builder<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        let count = &mut builder.set.alternatives;
        if let Some(text) = text {
            // A number of its own keeps the fallback in its place even if the group is empty.
            *count += u32::from(self.group_start == *count);
            budget.spend(Limit::Memory, 2 * (text.len() + size_of::<Fallback>()))?;
            self.text.extend(text)?;
            self.matched.pad(*count as usize, false)?;
            self.all.push(Fallback {
                alternatives: Span { start: self.group_start, end: *count },
                pattern,
                text: Span::rest(self.text.len() - text.len(), &self.text),
            })?;
        }
        self.group_start = *count;
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// These leaves have a match.
    pub fn note(&mut self, leaves: impl Iterator<Item = Leaf>) {
        let any = !self.all.is_empty();
        for leaf in leaves.take_while(|_| any) {
            self.matched
                .get_mut(leaf.alternative as usize)
                .into_iter()
                .for_each(|matched| *matched = true);
        }
    }

    /// Moves on to the next that is due.
    pub fn next(&mut self) -> Option<Leaf> {
        loop {
            let Fallback { alternatives, pattern, .. } = *self.all.get(self.considered)?;
            self.considered += 1;
            if !alternatives.of(&self.matched).contains(&true) {
                return Some(Leaf { alternative: alternatives.start, pattern, ..Leaf::default() });
            }
        }
    }

    pub fn current(&self) -> Option<&[u8]> {
        Some(self.all.get(self.considered.checked_sub(1)?)?.text.of(&self.text))
    }
}
