//! Patterns without a file system, for the C and Rust interfaces alike.

use crate::config::{Budget, Flags};
use crate::error::{Fatal, Result};
use crate::mem::List;
use crate::set::Context;
use crate::set::{Builder, Nodes, Query, Set, Spelling, tidy};
use crate::syntax::{self, Expander, Flaw, Item, Syntax};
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
        let (locale, mut set) =
            (Locale::current(flags).snapshot()?, Set::new(flags, Syntax::of(flags)));
        let mut budget = Budget::default();
        super::tighten(&mut budget, flags);
        let charset = &locale.charset();
        let mut builder = Builder::new(&mut set, charset);
        let mut expander = Expander::new(flags, charset);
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
        set.prepare_for_paths()?;
        Ok(Self { locale, set, budget })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { locale: self.locale.snapshot()?, set: self.set.try_clone()?, ..*self })
    }

    pub fn matches(&self, path: &[u8], spelling: Spelling) -> Result<bool> {
        Ok(!self.set.rules_out(path) && self.has_leaf(path, spelling)?)
    }

    fn has_leaf(&self, path: &[u8], spelling: Spelling) -> Result<bool> {
        let mut found = Nodes::new();
        self.find(path, Query { spelling, any: true }, &mut found).map(|()| !found.is_empty())
    }

    /// Sets `found` to the indices of the patterns that match, in order.
    pub fn which(&self, path: &[u8], spelling: Spelling, found: &mut Nodes) -> Result<()> {
        found.clear();
        if !self.set.rules_out(path) {
            self.find(path, Query { spelling, any: false }, found)?;
        }
        for id in found.iter_mut() {
            *id = self.set.node(*id)?.leaf.ok_or(Fatal::Bug)?.pattern;
        }
        tidy(found)
    }

    fn find(&self, path: &[u8], query: Query, found: &mut Nodes) -> Result<()> {
        let mut budget = self.budget;
        let mut context = Context { charset: &self.locale.charset(), budget: &mut budget };
        self.set.match_path(path, query, &mut context, found)
    }
}

/// The earliest flaw in the syntax of `pattern`.
pub(crate) fn check(pattern: &[u8], flags: Flags) -> Result<Option<Flaw>> {
    flags.validate()?;
    let mut budget = Budget::default();
    super::tighten(&mut budget, flags);
    syntax::check(pattern, flags, &Locale::current(flags).charset(), &mut budget)
}

pub(crate) fn escape(name: &[u8], flags: Flags) -> Result<List<u8>> {
    syntax::escape(name, flags, &Locale::current(flags).charset())
}
