//! Matching one name against one component of a pattern.
//!
//! A component is compiled once: [`lex`] cuts it up and [`compile`] turns the pieces into
//! tokens. [`wildcard`] runs the tokens, or [`extglob`] if they have groups.

mod bracket;
mod characters;
mod compile;
#[cfg(extended)]
mod escape;
mod extglob;
mod lex;
mod wildcard;

pub(crate) use characters::{Characters, Unescaped};
pub(crate) use compile::Component;
#[cfg(extended)]
pub(crate) use escape::escape;

use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::{Case, Charset, Unit};
use crate::span::Span;
use alloc::vec::Vec;
use bracket::Brackets;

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
    /// The component begins with a literal dot.
    explicit_dot: bool,
}

impl Program {
    #[inline(always)]
    fn allows_start(&self, name: &[u8], dots: bool) -> bool {
        dots || self.explicit_dot || name.first() != Some(&b'.')
    }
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

    /// The first and the last byte of every name that matches, where they are fixed.
    pub fn ends(&self, id: MatcherId) -> [Option<u8>; 2] {
        match &self.matchers[id.0 as usize] {
            Matcher::Either(program) | Matcher::Bytes(program) if !self.syntax.nocase => {
                [self.literal(program.head).first().copied(), self.literal(program.tail).last().copied()]
            }
            _ => [None; 2],
        }
    }

    /// Whether `name` matches. Unless `dots` is set, only a literal dot matches a leading one.
    #[cfg_attr(extended, inline(always))]
    pub fn matches(&self, id: MatcherId, name: &[u8], dots: bool, charset: &dyn Charset, scratch: &mut Scratch) -> Result<bool> {
        match &self.matchers[id.0 as usize] {
            // The usual case needs to know nothing about characters.
            Matcher::Either(program) | Matcher::Bytes(program) if EXTENDED && program.shape == Shape::Ends && !self.syntax.nocase => {
                Ok(program.allows_start(name, dots) && self.match_ends(program, name).is_some())
            }
            matcher => self.run(matcher, name, dots, charset, scratch),
        }
    }

    #[inline(never)]
    fn run(&self, matcher: &Matcher, name: &[u8], dots: bool, charset: &dyn Charset, scratch: &mut Scratch) -> Result<bool> {
        let (program, unit) = match matcher {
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
        let end = self.match_ends(program, name).filter(|_| program.allows_start(name, dots));
        Ok(end.is_some_and(|end| wildcard::run(self, tokens, subject, program.head.len(), end)))
    }

    /// Where the tail begins, if `name` has the program's head and tail.
    #[inline(always)]
    fn match_ends(&self, program: &Program, name: &[u8]) -> Option<usize> {
        let (head, tail) = (self.literal(program.head), self.literal(program.tail));
        let end = name.len().checked_sub(tail.len()).filter(|&end| end >= head.len())?;
        // Plain loops: most names differ in the first byte tried, sooner than `memcmp` starts.
        let has_tail = tail.iter().rev().zip(name.iter().rev()).all(|(a, b)| a == b);
        (has_tail && has_prefix(name, head)).then_some(end)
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

#[cfg_attr(extended, inline(always))]
fn has_prefix(text: &[u8], prefix: &[u8]) -> bool {
    text.len() >= prefix.len() && prefix.iter().zip(text).all(|(a, b)| a == b)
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
