//! Patterns without a file system, for the C and Rust interfaces alike.

use crate::config::{Budget, Flags};
use crate::error::Result;
use crate::matcher::{Context, Scratch};
use crate::mem::List;
use crate::set::{Builder, Nodes, Set};
use crate::syntax::{self, Expander, Grammar, Item};
use crate::sys::Locale;

pub(crate) struct Patterns {
    locale: Locale,
    set: Set,
    /// What each match may spend.
    budget: Budget,
}

impl Patterns {
    /// After a failure, `at_fault` is the index of the pattern that caused it, if one did.
    pub fn new(patterns: &[&[u8]], flags: Flags, at_fault: &mut Option<usize>) -> Result<Self> {
        flags.validate()?;
        let (locale, mut set) = (Locale::snapshot(flags)?, Set::new(Grammar::new(flags)));
        let mut budget = super::tighten(Budget::default(), flags);
        let mut builder = Builder::new(&mut set, locale.charset())?;
        let mut expander = Expander::new(flags, locale.charset());
        let expanded = expander.run(patterns, &mut budget, &mut |item, budget| {
            builder.pattern += u32::from(matches!(item, Item::EndOfPattern));
            if let Item::Alternative(alternative) = item {
                builder.add(alternative, budget)
            } else {
                Ok(())
            }
        });
        expanded.inspect_err(|_| *at_fault = Some(expander.pattern))?;
        builder.finish(true, &mut budget)?;
        drop(builder);
        Ok(Self { locale, set, budget })
    }

    pub fn matches(&self, path: &[u8]) -> Result<bool> {
        let (mut scratch, mut budget, mut found) = (Scratch::default(), self.budget, Nodes::new());
        let mut context =
            Context { charset: self.locale.charset(), scratch: &mut scratch, budget: &mut budget };
        self.set.match_path(path, &mut context, &mut found)?;
        Ok(!found.is_empty())
    }
}

pub(crate) fn escape(name: &[u8], flags: Flags) -> Result<List<u8>> {
    syntax::escape(name, flags, Locale::current(flags).charset())
}
