//! Patterns without a file system, for the C and Rust interfaces alike.

use crate::config::{Budget, Flags};
use crate::error::{Fatal, Result};
use crate::mem::List;
use crate::set::{Builder, Nodes, Set, Spelling, sort_and_dedup};
use crate::syntax::{self, Flaw, Item, Kind, Syntax, SyntaxCause};
use crate::sys::Locale;

pub(crate) struct Patterns {
    locale: Locale,
    set: crate::mem::Shared<Set>,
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
        let mut builder = Builder::new(&mut set, *charset)?;
        let mut index = 0;
        let expanded = syntax::expand(
            patterns,
            &mut index,
            flags,
            charset,
            &mut budget,
            &mut |pattern, item, budget| {
                if let Item::Alternative(alternative, _) = item {
                    builder.add(pattern, alternative, budget)
                } else {
                    Ok(())
                }
            },
        );
        expanded.inspect_err(|_| *at_fault = Some(index))?;
        builder.finish(true, &mut budget)?;
        Ok(Self { locale, set: crate::mem::Shared::new(set)?, budget })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { locale: self.locale.snapshot()?, set: self.set.clone(), ..*self })
    }

    pub fn matches(&self, path: &[u8], spelling: Spelling) -> Result<bool> {
        Ok(!self.set.rules_out(path) && self.has_leaf(path, spelling)?)
    }

    fn has_leaf(&self, path: &[u8], spelling: Spelling) -> Result<bool> {
        let mut found = Nodes::new();
        self.find(path, spelling, &mut found).map(|()| !found.is_empty())
    }

    /// Sets `found` to the indices of the patterns that match, in order.
    pub fn which(&self, path: &[u8], spelling: Spelling, found: &mut Nodes) -> Result<()> {
        found.clear();
        if !self.set.rules_out(path) {
            self.find(path, spelling, found)?;
        }
        for id in found.iter_mut() {
            *id = self.set.node(*id)?.leaf.ok_or(Fatal::Bug)?.pattern;
        }
        sort_and_dedup(found)
    }

    fn find(&self, path: &[u8], spelling: Spelling, found: &mut Nodes) -> Result<()> {
        self.set.match_path(path, spelling, &self.locale.charset(), &mut { self.budget }, found)
    }
}

/// The earliest flaw in the syntax of `pattern`.
pub(crate) fn check(pattern: &[u8], flags: Flags) -> Result<Option<Flaw>> {
    flags.validate()?;
    let mut budget = Budget::default();
    super::tighten(&mut budget, flags);
    // A home directory has no syntax, and `*(` is no flaw.
    let flags = flags - Flags::TILDE - Flags::TILDE_CHECK;
    let (locale, syntax) =
        (Locale::current(flags), Syntax { refuses_star_group: false, ..Syntax::of(flags) });
    let mut earliest = None;
    let mut note = |flaw: Flaw| earliest = Some(earliest.map_or(flaw, |other| flaw.min(other)));
    syntax::expand(
        &[pattern],
        &mut 0,
        flags,
        &locale.charset(),
        &mut budget,
        &mut |_, item, budget| {
            match item {
                Item::UnclosedBrace(at) => note(Flaw { at, cause: SyntaxCause::UnclosedBrace }),
                Item::Alternative(alternative, [in_word, in_pattern]) => {
                    for part in alternative.parts.iter().filter(|part| part.kind == Kind::Pattern) {
                        let text = part.text.of(alternative.text);
                        if let Some(Flaw { at, cause }) =
                            crate::matcher::flaw(text, syntax, locale.charset(), budget)?
                        {
                            note(Flaw {
                                at: in_pattern.of(in_word.of(part.text.start as usize + at)),
                                cause,
                            });
                        }
                    }
                }
                Item::EndOfGroup(_) => {}
            }
            Ok(())
        },
    )?;
    Ok(earliest)
}

pub(crate) fn escape(name: &[u8], flags: Flags) -> Result<List<u8>> {
    syntax::escape(name, flags, &Locale::current(flags).charset())
}
