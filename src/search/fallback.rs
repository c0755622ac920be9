//! The texts that NOCHECK or NOMAGIC returns in place of patterns that match nothing.

use crate::config::Budget;
use crate::error::{Limit, Result};
use crate::mem::{List, Span};
use crate::set::Leaf;

struct Fallback {
    /// The numbers of the alternatives that the fallback stands in for.
    alternatives: Span,
    /// The index of their pattern.
    pattern: u32,
    /// Where the fallback's text is in [`Fallbacks::text`].
    text: Span,
}

#[derive(Default)]
pub(super) struct Fallbacks {
    fallbacks: List<Fallback>,
    text: List<u8>,
    /// Whether each alternative has matched, up to the last one that has a fallback.
    has_matched: List<bool>,
    /// The first alternative that the next fallback would stand in for.
    group_start: u32,
}

impl Fallbacks {
    /// Ends a group of alternatives, for which `text` stands in if there is one. `count` is the
    /// number of alternatives so far.
    pub fn end_group(
        &mut self,
        pattern: u32,
        text: Option<&[u8]>,
        count: &mut u32,
        budget: &mut Budget,
    ) -> Result<()> {
        if let Some(text) = text {
            // A number of its own keeps the fallback in its place even if the group is empty.
            if self.group_start == *count {
                *count += 1;
            }
            budget.spend(Limit::Memory, 2 * (text.len() + size_of::<Fallback>()))?;
            self.has_matched.pad(*count as usize, false)?;
            let alternatives = Span { start: self.group_start, end: *count };
            self.fallbacks.push(Fallback {
                alternatives,
                pattern,
                text: self.text.append(text)?,
            })?;
        }
        self.group_start = *count;
        Ok(())
    }

    pub fn note_match(&mut self, leaf: &Leaf) {
        if let Ok(has_matched) = self.has_matched.at_mut(leaf.alternative) {
            *has_matched = true;
        }
    }

    /// The texts of the groups that have not matched, each with a leaf that tells where it belongs.
    pub fn unmatched(&self) -> impl Iterator<Item = (&[u8], Leaf)> {
        let is_unmatched =
            |fallback: &&Fallback| !fallback.alternatives.of(&self.has_matched).contains(&true);
        self.fallbacks.iter().filter(is_unmatched).map(|fallback| {
            let leaf = Leaf {
                alternative: fallback.alternatives.start,
                tag: fallback.pattern,
                ..Leaf::default()
            };
            (fallback.text.of(&self.text), leaf)
        })
    }
}
