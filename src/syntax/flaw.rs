//! What is probably a mistake in a pattern, though every pattern has a meaning.

use crate::error::Result;
use crate::mem::{List, before};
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
    /// A `[:name:]` that the locale lacks. It matches nothing.
    UnknownClass = 4,
    /// A backslash with nothing after it. It matches nothing.
    FinalBackslash = 5,
}

/// A likely mistake in a pattern, from [`check_syntax`](crate::check_syntax).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Flaw {
    /// Its offset in the pattern, in bytes.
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
        };
        write!(f, "{cause} at offset {}", self.at)
    }
}

impl core::error::Error for Flaw {}

/// Where the stretches of a derived text begin, in it and in its source.
#[derive(Default)]
pub(crate) struct Origins(List<(u32, u32), 8>);

impl Origins {
    /// The derived text is `len` bytes long, and goes on with the source's byte at `source`.
    pub(super) fn note(&mut self, len: usize, source: usize) -> Result<()> {
        while self.0.pop_if(|&(at, _)| at as usize >= len).is_some() {}
        if self.of(len) == source { Ok(()) } else { self.0.push((len as u32, source as u32)) }
    }

    pub fn of(&self, at: usize) -> usize {
        let earlier = before(&self.0, self.0.partition_point(|&(start, _)| start as usize <= at));
        earlier.last().map_or(at, |&(start, source)| at - start as usize + source as usize)
    }
}
