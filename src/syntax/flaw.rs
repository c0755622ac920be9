//! Finding what is probably a mistake in a pattern. A search never refuses a flaw, since every
//! pattern has a meaning, but a program can point it out to its user.

use super::bracket::{Member, Members};
use super::groups::Groups;
use super::token::{Token, Tokens};
use crate::config::{Budget, MatchFlags};
use crate::error::Result;
use crate::mem::after;
use crate::text::{Charset, Ctype};
use core::fmt;

/// What is wrong with a pattern's syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum SyntaxCause {
    /// A `[` without its `]`. A search takes it as literal.
    UnclosedBracket = 1,
    /// A `{` without its `}`. A search takes it as literal.
    UnclosedBrace = 2,
    /// A group such as `@(` without its `)`. A search takes the parenthesis as literal.
    UnclosedGroup = 3,
    /// A `[:name:]` that the locale lacks. It matches nothing, and except on musl, spoils its bracket.
    UnknownClass = 4,
    /// A backslash with nothing after it. It matches nothing.
    FinalBackslash = 5,
    /// Under `STAR`, a `**` that is only a part of a name, as in `**.c`. It matches like one `*`.
    StarsInName = 6,
    /// A range whose ends are in the wrong order, as in `[z-a]`. It is empty, except that on musl it
    /// holds its two ends.
    ReversedRange = 7,
}

/// A likely mistake in a pattern, from [`check_syntax`](crate::check_syntax).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Flaw {
    /// The offset of the mistake in the pattern, in bytes.
    pub at: usize,
    /// What is wrong there.
    pub cause: SyntaxCause,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let cause = match self.cause {
            SyntaxCause::UnclosedBracket => "an unclosed [",
            SyntaxCause::UnclosedBrace => "an unclosed {",
            SyntaxCause::UnclosedGroup => "an unclosed group",
            SyntaxCause::UnknownClass => "an unknown class",
            SyntaxCause::FinalBackslash => "a final backslash",
            SyntaxCause::StarsInName => "a ** inside a name",
            SyntaxCause::ReversedRange => "a reversed range",
        };
        write!(f, "{cause} at offset {}", self.at)
    }
}

impl core::error::Error for Flaw {}

/// The earliest flaw in one component that makes it malformed, rather than just odd.
pub(crate) fn first_malformed(
    text: &[u8],
    flags: MatchFlags,
    ctype: &dyn Ctype,
    budget: &Budget,
) -> Result<Option<Flaw>> {
    let charset = Charset::for_texts(ctype, text, b"");
    let in_tokens = Tokens::new(text, flags, &charset).find_map(|(token, symbol)| {
        let at = symbol.start();
        match token {
            Token::UnclosedBracket => Some(Flaw { at, cause: SyntaxCause::UnclosedBracket }),
            Token::FinalBackslash => Some(Flaw { at, cause: SyntaxCause::FinalBackslash }),
            Token::Bracket => unknown_class(text, at, flags, &charset),
            _ => None,
        }
    });
    let unclosed_group = Groups::find(text, flags, &charset, budget)?.first_unclosed;
    let in_groups = unclosed_group.map(|at| Flaw { at, cause: SyntaxCause::UnclosedGroup });
    Ok(in_tokens.into_iter().chain(in_groups).min())
}

/// The first class that the locale lacks, in the bracket whose `[` is at `open`.
fn unknown_class(text: &[u8], open: usize, flags: MatchFlags, charset: &Charset) -> Option<Flaw> {
    let mut members = Members::new(after(text, open + 1), flags, charset);
    loop {
        let at = text.len() - members.remaining.len();
        if matches!(members.read()?, Member::Class(name) if charset.in_class(0, name).is_none()) {
            return Some(Flaw { at, cause: SyntaxCause::UnknownClass });
        }
        if members.close() {
            return None;
        }
    }
}
