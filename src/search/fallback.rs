//! The words that NOCHECK or NOMAGIC returns if they match nothing.

use crate::config::Budget;
use crate::error::{Limit, Result};
use crate::mem::{List, Span};
use crate::set::Leaf;

#[derive(Default)]
pub(super) struct Fallbacks {
    /// For each, the alternatives that it stands for, its pattern's index and its text.
    words: List<(Span, u32, Span)>,
    text: List<u8>,
    /// For each alternative, up to the last that has a fallback.
    matched: List<bool>,
    group_start: u32,
}

impl Fallbacks {
    /// `count` is the number of alternatives so far.
    pub fn end_group(
        &mut self,
        pattern: u32,
        text: Option<&[u8]>,
        count: &mut u32,
        budget: &mut Budget,
    ) -> Result<()> {
        if let Some(text) = text {
            // A number of its own keeps the fallback in its place even if the group is empty.
            *count += u32::from(self.group_start == *count);
            budget.spend(Limit::Memory, 2 * (text.len() + 24))?;
            self.matched.pad(*count as usize, false)?;
            let alternatives = Span { start: self.group_start, end: *count };
            self.words.push((alternatives, pattern, self.text.append(text)?))?;
        }
        self.group_start = *count;
        Ok(())
    }

    pub fn note_match(&mut self, leaf: &Leaf) {
        if let Ok(matched) = self.matched.at_mut(leaf.alternative) {
            *matched = true;
        }
    }

    /// Those that are due, each with a leaf that tells where it belongs.
    pub fn unmatched(&self) -> impl Iterator<Item = (&[u8], Leaf)> {
        let due = self.words.iter().filter(|word| !word.0.of(&self.matched).contains(&true));
        due.map(|&(Span { start: alternative, .. }, pattern, text)| {
            (text.of(&self.text), Leaf { alternative, tag: pattern, ..Leaf::default() })
        })
    }
}
