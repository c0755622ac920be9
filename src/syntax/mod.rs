//! From the text of patterns to their parts. Later stages see no syntax.
//!
//! Each layer is parsed once, from the output of the one before: [`words`], [`braces`], the
//! [`tilde`], the [`parts`] between slashes, and the pieces of a [`component`].

mod braces;
mod bracket;
mod check;
mod escape;
mod fallback;
mod flaw;
mod parts;
#[cfg(feature = "capi")]
pub(crate) mod plain;
mod range;
pub(crate) mod rules;
mod tilde;
mod words;

pub(crate) use bracket::{Brackets, Member, Members};
pub(crate) use check::check;
pub(crate) use escape::escape;
#[cfg(feature = "capi")]
pub(crate) use escape::has_wildcard;
pub use flaw::{Flaw, SyntaxCause};
pub(crate) use parts::{Kind, Part, Parts};

use crate::config::{Budget, Flags};
use crate::error::{Fatal, Limit, Result};
use crate::mem::bytes::after;
use crate::mem::{List, Span};
use crate::profile::inline;
use crate::text::Charset;
use braces::{Braces, Expansion, Origins, Size};
use tilde::{Homes, Tilde};

const MAX_PATTERN_BYTES: usize = 4 << 20;
const MAX_ALTERNATIVES: usize = 1 << 20;
const MAX_EXPANDED_BYTES: usize = 256 << 20;
/// What a byte costs on its way through all the layers.
const BYTE_STEPS: usize = 20;

/// How a component is read.
#[derive(Clone, Copy)]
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
            refuses_star_group: false,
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
}

pub(crate) enum Item<'a> {
    Alternative(Alternative<'a>),
    /// Closes a group of alternatives, with the text that stands for them if none matches.
    EndOfGroup(Option<&'a [u8]>),
    EndOfPattern,
}

pub(crate) type Sink<'a> = dyn FnMut(Item<'_>, &mut Budget) -> Result<()> + 'a;

#[derive(Clone, Copy)]
struct Word {
    pattern: usize,
    /// In the pattern, or under WORDS, in `Expander::unquoted`.
    text: Span,
    braces: Span,
}

/// Turns patterns into alternatives.
pub(crate) struct Expander<'a> {
    flags: Flags,
    charset: &'a Charset<'a>,
    /// The index of the pattern being read, and so after a failure, of the one at fault.
    pub pattern: usize,
}

impl<'a> Expander<'a> {
    pub fn new(flags: Flags, charset: &'a Charset<'a>) -> Self {
        Self { flags, charset, pattern: 0 }
    }

    /// Feeds every alternative to `sink`, in order. Input past a limit is refused before anything
    /// is expanded or looked up.
    #[inline(never)] // Its frame is large, and is gone before the walk begins.
    pub fn run(
        &mut self,
        patterns: &[&[u8]],
        budget: &mut Budget,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let mut program = Program::default();
        self.parse(patterns, &mut program, budget)?;
        let mut reading = Reading {
            flags: self.flags,
            charset: self.charset,
            homes: Homes::default(),
            parts: Parts::new(),
            room: budget.bound(Limit::ExpandedBytes, MAX_EXPANDED_BYTES),
        };
        let by_alternative = self.flags.has(Flags::CSHRULES);
        let mut words = &program.words[..];
        let mut expansion = Expansion::default();
        for (index, &pattern) in patterns.iter().enumerate() {
            self.pattern = index;
            while let Some(word) = words.first().filter(|word| word.pattern == index) {
                words = after(words, 1);
                let source = if self.flags.has(Flags::WORDS) { &program.unquoted } else { pattern };
                let text = word.text.of(source);
                program.braces.expand(word.braces, text, &mut expansion, &mut |text, _| {
                    reading.alternative(text, budget, sink)?;
                    if by_alternative { reading.end_group(text, budget, sink) } else { Ok(()) }
                })?;
                if !by_alternative {
                    reading.end_group(text, budget, sink)?;
                }
            }
            sink(Item::EndOfPattern, budget)?;
        }
        Ok(())
    }

    fn parse(&mut self, patterns: &[&[u8]], into: &mut Program, budget: &Budget) -> Result<()> {
        let (flags, charset) = (self.flags, self.charset);
        let Program { words, unquoted, braces } = into;
        let mut total = Size::default();
        for (index, &pattern) in patterns.iter().enumerate() {
            self.pattern = index;
            let mut add = |word: &[u8], start: usize| {
                let (ops, size) = braces.parse(word, flags, charset, budget)?;
                total = total.plus(size);
                check_size(total.count, Limit::Alternatives, MAX_ALTERNATIVES, budget)?;
                check_size(total.bytes, Limit::ExpandedBytes, MAX_EXPANDED_BYTES, budget)?;
                let text = Span::new(start, start + word.len());
                words.push(Word { pattern: index, text, braces: ops })
            };
            check_size(pattern.len(), Limit::PatternBytes, MAX_PATTERN_BYTES, budget)?;
            if flags.has(Flags::WORDS) {
                words::split(pattern, charset, &mut Origins::default(), &mut |word, _| {
                    add(word, unquoted.len())?;
                    unquoted.extend(word)
                })?;
            } else {
                add(pattern, 0)?;
            }
        }
        Ok(())
    }
}

fn check_size(size: usize, limit: Limit, always: usize, budget: &Budget) -> Result<()> {
    if size <= budget.bound(limit, always) { Ok(()) } else { Err(Fatal::Passed(limit)) }
}

/// All the patterns, parsed as far as their braces.
#[derive(Default)]
struct Program {
    words: List<Word, { inline(2) }>,
    unquoted: List<u8>,
    braces: Braces,
}

/// Reads the alternatives that braces expand to.
struct Reading<'a> {
    flags: Flags,
    charset: &'a Charset<'a>,
    homes: Homes,
    parts: Parts,
    /// What is left for text with its home directories, which the count in advance cannot know.
    room: usize,
}

impl Reading<'_> {
    fn alternative(&mut self, text: &[u8], budget: &mut Budget, sink: &mut Sink<'_>) -> Result<()> {
        let (text, verbatim, unchecked) = match self.homes.expand(text, self.flags, self.charset)? {
            Tilde::Absent => (text, 0, false),
            Tilde::Unknown { bare } => (text, if bare { text.len() } else { 0 }, bare),
            Tilde::Expanded { text, home, bare } => (text, home, bare),
            Tilde::Refused => return Ok(()),
        };
        self.room = self.room.checked_sub(text.len()).ok_or(Fatal::Passed(Limit::ExpandedBytes))?;
        budget.work(text.len().saturating_mul(BYTE_STEPS))?;
        let slash =
            parts::split(text, verbatim, self.flags, self.charset, &mut self.parts, budget)?;
        sink(Item::Alternative(Alternative { text, parts: &self.parts, slash, unchecked }), budget)
    }

    fn end_group(&mut self, text: &[u8], budget: &mut Budget, sink: &mut Sink<'_>) -> Result<()> {
        if !self.flags.has(Flags::NOCHECK | Flags::NOMAGIC) {
            return Ok(());
        }
        let mut buffer = List::new();
        let text = fallback::text(text, self.flags, self.charset, &mut self.homes, &mut buffer)?;
        sink(Item::EndOfGroup(text), budget)
    }
}

#[cfg(test)]
mod tests;
