//! Matching one name against one component of a pattern.
//!
//! A component is compiled once: [`lex`] cuts it up and [`compile`] turns the pieces into
//! tokens. [`wildcard`] runs the tokens, or [`extglob`] if they have groups.

mod bracket;
mod characters;
mod compile;
mod ends;
#[cfg(extended)]
mod escape;
mod extglob;
mod lex;
mod wildcard;

pub(crate) use bracket::Parser;
pub(crate) use characters::{Characters, Unescaped};
pub(crate) use compile::Component;
pub(crate) use ends::Ends;
#[cfg(extended)]
pub(crate) use escape::escape;

use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::{Case, Charset, Sieve, Unit};
use crate::span::Span;
use alloc::vec::Vec;
use bracket::Brackets;
use ends::has_prefix;

#[derive(Clone, Copy)]
pub(crate) struct Syntax {
    pub escapes: bool,
    pub extglob: bool,
    pub nocase: bool,
    /// Brackets as in git: no `[=e=]` or `[.x.]`, and an unclosed one matches nothing.
    pub git: bool,
}

impl From<Flags> for Syntax {
    fn from(flags: Flags) -> Self {
        Self {
            escapes: flags.escapes(),
            extglob: flags.has(Flags::EXTGLOB),
            nocase: flags.has(Flags::NOCASE),
            git: false,
        }
    }
}

#[derive(Clone, Copy)]
enum Token {
    Text(Span),
    Any,
    Star,
    Bracket(u32),
    /// What a final lone backslash becomes.
    Never,
    /// Try both the next token and the target. Targets count from the program's first token.
    Fork(u32),
    Jump(u32),
    /// Any text that the tokens up to the matching `Accept` reject; the target follows that.
    Not(u32),
    Accept,
}

/// A component as tokens, with its literal ends split off because they reject most names.
#[derive(Clone, Copy)]
struct Program {
    head: Span,
    middle: Span,
    tail: Span,
    shape: Shape,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// The middle is one star, so the ends decide.
    Ends,
    Wildcards,
    Groups,
}

/// A valid name is matched by characters, and any other by bytes.
#[derive(Clone, Copy)]
enum Matcher {
    /// Both readings of the component are the same.
    Either(Program),
    /// The encoding has single bytes, or the component itself is invalid.
    Bytes(Program),
    Both {
        characters: Program,
        bytes: Program,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct MatcherId(u32);

/// Buffers that matching reuses, kept apart so that [`Matchers`] can be shared by threads.
#[derive(Default)]
pub(crate) struct Scratch {
    lowercase: Vec<u8>,
    groups: extglob::State,
}

/// Compiled components. They share a few vectors, so a million cost no more allocations than one.
pub(crate) struct Matchers {
    syntax: Syntax,
    matchers: Vec<Matcher>,
    tokens: Vec<Token>,
    text: Vec<u8>,
    brackets: Brackets,
}

/// The name being matched, and how to read it.
#[derive(Clone, Copy)]
struct Subject<'a> {
    name: &'a [u8],
    unit: Unit,
    charset: &'a dyn Charset,
}

impl Subject<'_> {
    #[cfg_attr(extended, inline(always))]
    fn width_at(&self, at: usize) -> usize {
        self.charset.width(self.name.get(at..).unwrap_or_default(), self.unit)
    }
}

impl Matchers {
    pub fn new(syntax: Syntax) -> Self {
        Self {
            syntax,
            matchers: Vec::new(),
            tokens: Vec::new(),
            text: Vec::new(),
            brackets: Brackets::default(),
        }
    }

    /// Stores a name that is no pattern.
    pub fn add_literal(&mut self, name: &[u8]) -> Result<Span> {
        let start = self.text.len();
        self.text.try_extend(name)?;
        Ok(Span::rest(start, &self.text))
    }

    pub fn literal(&self, span: Span) -> &[u8] {
        span.of(&self.text)
    }

    /// The one program that serves every name, if there is one.
    fn sole_program(&self, id: MatcherId) -> Option<&Program> {
        match &self.matchers[id.0 as usize] {
            Matcher::Either(program) | Matcher::Bytes(program) if !self.syntax.nocase => {
                Some(program)
            }
            _ => None,
        }
    }

    /// Every name that matches passes it.
    pub fn sieve(&self, id: MatcherId) -> Sieve {
        self.sole_program(id).map_or(Sieve::ALL, |program| {
            Sieve::new(self.literal(program.head).first(), self.literal(program.tail).last())
        })
    }

    /// The whole test, for the usual component: one star, with or without text around it.
    pub fn ends(&self, id: MatcherId, dots: bool) -> Option<Ends<'_>> {
        self.sole_program(id)
            .filter(|program| program.shape == Shape::Ends)
            .map(|program| self.ends_of(program, dots))
    }

    fn ends_of(&self, program: &Program, dots: bool) -> Ends<'_> {
        Ends::new(self.literal(program.head), self.literal(program.tail), dots)
    }

    /// Whether `name` matches. Unless `dots` is set, only a literal dot matches a leading one.
    #[inline(never)]
    pub fn matches(
        &self,
        id: MatcherId,
        name: &[u8],
        dots: bool,
        charset: &dyn Charset,
        scratch: &mut Scratch,
    ) -> Result<bool> {
        let (program, unit) = match &self.matchers[id.0 as usize] {
            Matcher::Bytes(program) => (program, Unit::Byte),
            Matcher::Either(program) => (program, charset.unit_of(name)),
            Matcher::Both { characters, bytes } => match charset.unit_of(name) {
                Unit::Character => (characters, Unit::Character),
                Unit::Byte => (bytes, Unit::Byte),
            },
        };
        let mut name = name;
        if EXTENDED && self.syntax.nocase {
            scratch.lowercase.clear();
            append_lowercase(name, unit, charset, &mut scratch.lowercase)?;
            name = &scratch.lowercase;
        }
        let subject = Subject { name, unit, charset };
        let tokens = program.middle.of(&self.tokens);
        if EXTENDED && program.shape == Shape::Groups {
            return scratch.groups.run(self, tokens, subject, !dots && name.starts_with(b"."));
        }
        let (start, end) = (program.head.len(), name.len().wrapping_sub(program.tail.len()));
        Ok(self.ends_of(program, dots).fit(name)
            && (program.shape == Shape::Ends || wildcard::run(self, tokens, subject, start, end)))
    }

    /// How many bytes a token that consumes text takes at `at`, if it matches there.
    #[cfg_attr(extended, inline(always))]
    fn consume(&self, token: Token, subject: &Subject<'_>, at: usize) -> Option<usize> {
        let rest = subject.name.get(at..).filter(|rest| !rest.is_empty())?;
        match token {
            Token::Text(span) => {
                let text = self.literal(span);
                has_prefix(rest, text).then_some(text.len())
            }
            Token::Any => Some(subject.width_at(at)),
            Token::Bracket(index) => {
                self.brackets.consume(index, rest, subject, EXTENDED && self.syntax.nocase)
            }
            _ => None,
        }
    }
}

fn append_lowercase(
    text: &[u8],
    unit: Unit,
    charset: &dyn Charset,
    out: &mut Vec<u8>,
) -> Result<()> {
    let mut rest = text;
    while let Some((character, after)) = rest.split_at_checked(charset.width(rest, unit)) {
        match character {
            // Turkish gives `I` another lower case; the rest of ASCII is the same everywhere.
            &[byte] if byte.is_ascii() && byte != b'I' => {
                out.try_push(byte.to_ascii_lowercase())?
            }
            _ => out.try_extend(charset.change_case(character, Case::Lower).as_bytes())?,
        }
        rest = after;
    }
    Ok(())
}
