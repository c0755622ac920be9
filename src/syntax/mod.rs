//! From the text of patterns to their parts.
//!
//! Each layer reads the output of the one before: [`words`], [`braces`], the [`tilde`], and the
//! [`parts`] between slashes. The matcher reads what is inside a part.

mod braces;
mod bracket;
mod escape;
mod flaw;
mod parts;
mod range;
pub(crate) mod rules;
mod tilde;
mod words;

pub(crate) use bracket::{Brackets, Member, Members};
pub(crate) use escape::escape;
pub(crate) use flaw::Origins;
pub use flaw::{Flaw, SyntaxCause};
pub(crate) use parts::{Kind, Part, Parts};

use crate::config::{Budget, Flags};
use crate::error::{Fatal, Limit, Result};
use crate::fs::path::PathBuf;
use crate::mem::{List, after, before};
use crate::sys::Locale;
use crate::text::{Charset, Reader};
use braces::{Braces, Size};
use tilde::{Homes, Tilde};

pub(crate) const MAX_PATTERN_BYTES: usize = 4 << 20;
const MAX_ALTERNATIVES: usize = 1 << 20;
const MAX_EXPANDED_BYTES: usize = 256 << 20;
/// What a byte costs on its way through all the layers.
const BYTE_STEPS: usize = 20;

/// How a component is read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Syntax {
    pub escapes: bool,
    pub groups: bool,
    pub nocase: bool,
    pub refuses_star_group: bool,
    /// In an ignore file, a bracket that is unclosed or has an unknown class matches nothing, and
    /// there is no `[=e=]` or `[.x.]`.
    pub is_git: bool,
}

impl Syntax {
    pub fn of(flags: Flags) -> Self {
        Self {
            escapes: flags.escapes(),
            groups: flags.has(Flags::EXTGLOB),
            nocase: flags.has(Flags::NOCASE),
            refuses_star_group: flags.has(Flags::UNAMBIGUOUS),
            is_git: false,
        }
    }

    pub fn git(nocase: bool) -> Self {
        Self { nocase, is_git: true, ..Self::of(Flags::empty()) }
    }
}

/// One plain pattern, free of braces.
#[derive(Clone, Copy)]
pub(crate) struct Alternative<'a> {
    pub text: &'a [u8],
    pub parts: &'a [Part],
    /// It ends in a slash.
    pub slash: bool,
    /// A bare `~` or `~user`, which is returned whether or not it exists.
    pub unchecked: bool,
    /// A rule that begins with `!`.
    pub negated: bool,
}

pub(crate) enum Item<'a> {
    /// With the way back to its word, and from there to its pattern.
    Alternative(Alternative<'a>, [&'a Origins; 2]),
    /// Closes a group of alternatives, with the text that stands for them if none matches.
    EndOfGroup(Option<&'a [u8]>),
    /// The position of one in its pattern.
    UnclosedBrace(usize),
}

/// Takes the index of a pattern, and something that it has come to.
type Sink<'a> = dyn FnMut(u32, Item, &mut Budget) -> Result<()> + 'a;
/// Takes a text, and where its stretches stand in the text that it was made from.
type Visitor<'a> = dyn FnMut(&[u8], &Origins) -> Result<()> + 'a;

/// Feeds every alternative to `sink`, in order. Input past a limit is refused before anything is
/// expanded or looked up. After a failure, `index` is that of the pattern at fault.
pub(crate) fn expand(
    patterns: &[&[u8]],
    index: &mut usize,
    flags: Flags,
    budget: &mut Budget,
    sink: &mut Sink,
) -> Result<()> {
    let locale = Locale::current(flags);
    let room = budget.bound(Limit::ExpandedBytes, MAX_EXPANDED_BYTES);
    let (charset, mut braces) = (&locale.charset(), Braces::default());
    let (homes, parts) = (Homes::default(), Parts::new());
    let mut expander = Expander { flags, charset, budget, sink, homes, parts, pattern: 0, room };
    let is_one_word = patterns.len() == 1 && !flags.has(Flags::WORDS);
    for only_counts in [true, false].into_iter().skip(is_one_word.into()) {
        let mut total = Size::default();
        for (at, &pattern) in patterns.iter().enumerate() {
            (*index, expander.pattern) = (at, at as u32);
            expander.budget.check(Limit::PatternBytes, pattern.len(), MAX_PATTERN_BYTES)?;
            let mut take_word = |word: &[u8], in_pattern: &Origins| {
                let reader = Reader::new(word, flags.escapes(), charset);
                let budget = &mut *expander.budget;
                budget.spend_work(word.len().saturating_mul(BYTE_STEPS))?;
                total = total.plus(braces.parse(reader, flags, budget)?);
                budget.check(Limit::Alternatives, total.count, MAX_ALTERNATIVES)?;
                budget.check(Limit::ExpandedBytes, total.bytes, MAX_EXPANDED_BYTES)?;
                if only_counts { Ok(()) } else { expander.word(word, &braces, in_pattern) }
            };
            match flags.has(Flags::WORDS) {
                true => words::split(pattern, charset, &mut take_word)?,
                false => take_word(pattern, &Origins::default())?,
            }
        }
    }
    Ok(())
}

struct Expander<'a> {
    flags: Flags,
    charset: &'a Charset<'a>,
    budget: &'a mut Budget,
    sink: &'a mut Sink<'a>,
    homes: Homes,
    parts: Parts,
    pattern: u32,
    /// What is left for text with its home directories, which the count in advance cannot know.
    room: usize,
}

impl Expander<'_> {
    fn word(&mut self, word: &[u8], braces: &Braces, in_pattern: &Origins) -> Result<()> {
        if let Some(at) = braces.unclosed {
            (self.sink)(self.pattern, Item::UnclosedBrace(in_pattern.of(at)), self.budget)?;
        }
        let by_alternative = self.flags.has(Flags::CSHRULES);
        braces.expand(word, &mut |text, in_word| {
            self.alternative(text, [in_word, in_pattern])?;
            if by_alternative { self.end_group(text) } else { Ok(()) }
        })?;
        if by_alternative { Ok(()) } else { self.end_group(word) }
    }

    fn alternative(&mut self, text: &[u8], origins: [&Origins; 2]) -> Result<()> {
        let (text, verbatim, unchecked) = match self.homes.expand(text, self.flags, self.charset)? {
            Tilde::Absent => (text, 0, false),
            Tilde::Unknown { bare } => (text, if bare { text.len() } else { 0 }, bare),
            Tilde::Expanded { text, home, bare } => (text, home, bare),
            Tilde::Refused => return Ok(()),
        };
        self.room =
            self.room.checked_sub(text.len()).ok_or(Fatal::Exceeded(Limit::ExpandedBytes))?;
        self.budget.spend_work(text.len().saturating_mul(BYTE_STEPS))?;
        let rest = Reader { at: verbatim, ..Reader::new(text, self.flags.escapes(), self.charset) };
        let slash = parts::split(rest, self.flags, &mut self.parts, self.budget)?;
        let whole = Alternative { text, parts: &self.parts, slash, unchecked, negated: false };
        (self.sink)(self.pattern, Item::Alternative(whole, origins), self.budget)
    }

    /// Works out what NOCHECK or NOMAGIC returns for a word that matches nothing.
    fn end_group(&mut self, word: &[u8]) -> Result<()> {
        let Self { flags, charset, pattern, .. } = *self;
        if !flags.has(Flags::NOCHECK | Flags::NOMAGIC) {
            return Ok(());
        }
        let mut emit =
            |text: Option<&[u8]>| (self.sink)(pattern, Item::EndOfGroup(text), self.budget);
        let (always, csh) = (flags.has(Flags::NOCHECK), flags.has(Flags::CSHRULES));
        if !always && (word.is_empty() || is_magic(word, flags, charset)) {
            return emit(None);
        }
        let (text, home) = match self.homes.expand(word, flags, charset)? {
            Tilde::Refused => return emit(None),
            Tilde::Expanded { text, home, .. } if csh => (text, home),
            Tilde::Expanded { .. } if !always => return emit(None),
            _ if csh => (word, 0),
            _ => return emit(Some(word)),
        };
        let (mut unescaped, rest) = (List::<u8>::of(before(text, home))?, after(text, home));
        for symbol in Reader::new(rest, flags.escapes(), charset) {
            unescaped.extend(symbol.character.of(rest))?;
        }
        emit(Some(&unescaped))
    }
}

/// The alternatives of a word, each with a NUL after it. If they are many, it is empty.
pub(crate) fn few_alternatives(word: &[u8], flags: Flags) -> Result<PathBuf> {
    const FEW: usize = 16;
    let (mut braces, mut texts) = (Braces::default(), PathBuf::new());
    let (locale, budget) = (Locale::current(flags), &Budget::default());
    let charset = &locale.charset();
    if braces.parse(Reader::new(word, flags.escapes(), charset), flags, budget)?.count <= FEW {
        braces.expand(word, &mut |text, _| texts.extend_all([text, b"\0"]))?;
    }
    Ok(texts)
}

/// NOMAGIC's idea of a wildcard, which is wider than the matcher's.
fn is_magic(word: &[u8], flags: Flags, charset: &Charset) -> bool {
    let mut previous = 0;
    Reader::new(word, flags.escapes(), charset).any(|symbol| {
        match (core::mem::replace(&mut previous, symbol.syntax), symbol.syntax) {
            (_, b'*' | b'?' | b'[') => true,
            (b'+' | b'@' | b'!', b'(') => flags.has(Flags::EXTGLOB),
            (_, b'\\' | 0) => flags.escapes() && !flags.has(Flags::CSHRULES),
            _ => false,
        }
    })
}

#[cfg(test)]
mod tests;
