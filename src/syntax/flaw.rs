//! What is probably a mistake in a pattern, though every pattern has a meaning.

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Flaw {
    pub at: usize,
    pub cause: SyntaxCause,
}
