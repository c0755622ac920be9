//! What is probably a mistake in a pattern, though every pattern has a meaning.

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
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
