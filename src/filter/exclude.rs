//! Exclusions: patterns for paths to leave out, with all below them.

use super::tracker::{Move, Tracker};
use crate::config::{Budget, Flags};
use crate::error::Result;
use crate::mem::Boxed;
use crate::set::{Builder, Wanted};
use crate::syntax::{self, Alternative, Item, Kind, Part, Parts, Syntax};
use crate::text::Charset;

pub(super) struct Exclusions(Tracker);

impl Exclusions {
    /// Excluding `*.o` means `.hidden.o` as well, and what is below `.hidden/`.
    pub fn flags(of_search: Flags) -> Flags {
        (of_search | Flags::STAR | Flags::PERIOD) - Flags::NOCHECK - Flags::NOMAGIC
    }

    pub fn new(
        patterns: &[&[u8]],
        at_fault: &mut usize,
        flags: Flags,
        charset: &Charset<'_>,
        budget: &mut Budget,
    ) -> Result<Boxed<Self>> {
        let mut exclusions = Boxed::new(Self(Tracker::new(flags, Syntax::of(flags))))?;
        let (mut builder, mut parts) =
            (Builder::new(&mut exclusions.0.set, *charset)?, Parts::new());
        syntax::expand(patterns, at_fault, flags, charset, budget, &mut |_, item, budget| {
            let Item::Alternative(alternative, _) = item else { return Ok(()) };
            adapt(alternative, &mut parts)?;
            builder.add(0, Alternative { parts: &parts, ..alternative }, budget)
        })?;
        builder.finish(true, budget)?;
        Ok(exclusions)
    }

    pub fn enter(
        &mut self,
        step: Move<'_>,
        charset: &Charset<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        self.0.enter(step, charset, budget)
    }

    pub fn rejects(
        &mut self,
        name: &[u8],
        is_directory: bool,
        charset: &Charset<'_>,
        budget: &mut Budget,
    ) -> Result<bool> {
        // `build/**` includes `build/`, so the directory need not be read.
        self.0.test(name, Wanted::leaves(is_directory), charset, budget)?;
        Ok(!self.0.passed.is_empty())
    }

    pub fn leave(&mut self, levels: usize) {
        self.0.leave(levels);
    }
}

/// An alternative of one component applies at any depth, and `.` components do not count.
fn adapt(alternative: Alternative<'_>, parts: &mut Parts) -> Result<()> {
    parts.clear();
    let is_unanchored =
        |only: &Part| only.kind != Kind::Verbatim && !only.text.is_empty() && !only.recurses();
    if matches!(alternative.parts, [only] if is_unanchored(only)) {
        parts.push(Part::ANY_DEPTH)?;
    }
    for (index, part) in alternative.parts.iter().enumerate() {
        // A first empty component is the root; any other is a doubled slash.
        match part.text.of(alternative.text) {
            b"." => {}
            b"" if index > 0 => {}
            _ if part.recurses() && parts.last().is_some_and(Part::recurses) => {}
            _ => parts.push(*part)?,
        }
    }
    Ok(())
}
