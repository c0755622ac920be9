//! Finding the groups of a pattern: `?()`, `*()`, `+()`, `@()` and `!()`.
//!
//! A group counts only if its parenthesis is closed. Otherwise its characters are ordinary ones.

use super::token::{Token, Tokens};
use crate::config::dialect::PASSES_OVER_UNKNOWN_NAMES;
use crate::config::{Budget, MatchFlags};
use crate::error::Result;
use crate::mem::{List, Span, after, find};
use crate::text::Charset;

/// Whether `byte` makes a group of the parenthesis that follows it.
pub(crate) fn is_operator(byte: u8) -> bool {
    matches!(byte, b'?' | b'*' | b'+' | b'@' | b'!')
}

/// What one pass over a pattern tells of its groups.
#[derive(Default)]
pub(crate) struct Groups {
    /// The groups that lie in no other, in order, each from its operator to its `)`. Inside one,
    /// all parentheses are balanced.
    pub outermost: List<Span, 4>,
    /// The offset of the first group that is never closed.
    pub first_unclosed: Option<usize>,
    /// The pattern has a `*(`, closed or not.
    pub has_star_operator: bool,
    /// How many `(` the pattern has, with or without an operator.
    pub parentheses: usize,
    /// Pieces of the pattern read the same when they are joined in another way. They do not if an
    /// unclosed `[`, a `[.` or a `[=` might find its end in the next piece.
    pub can_be_cut: bool,
}

/// A `(` whose `)` is still to come.
#[derive(Clone, Copy)]
enum Open {
    /// The parenthesis has an operator, at this offset.
    Group(u32),
    Plain,
}

impl Groups {
    /// Finds nothing unless the flags allow groups.
    #[inline]
    pub fn find(
        text: &[u8],
        flags: MatchFlags,
        charset: &Charset,
        budget: &Budget,
    ) -> Result<Self> {
        let mut groups = Self::default();
        if flags.has_groups() && find(text, b'(').is_some() {
            groups.scan(Tokens::new(text, flags, charset), budget)?;
        }
        Ok(groups)
    }

    fn scan(&mut self, tokens: Tokens, budget: &Budget) -> Result<()> {
        let mut open = List::<Open, 8>::new();
        let mut previous = 0;
        let text = tokens.reader.text;
        self.can_be_cut = true;
        for (token, symbol) in tokens {
            match symbol.syntax {
                b'[' if cfg!(engine) => {
                    self.can_be_cut &=
                        token == Token::Bracket && !has_named_element(symbol.character.of(text));
                }
                b'(' => {
                    self.parentheses += 1;
                    self.has_star_operator |= previous == b'*';
                    let operator = symbol.character.start.saturating_sub(1);
                    open.push(if is_operator(previous) {
                        Open::Group(operator)
                    } else {
                        Open::Plain
                    })?;
                    budget.check_memory(2 * (self.outermost.footprint() + open.footprint()))?;
                }
                b')' => {
                    if let Some(Open::Group(start)) = open.pop() {
                        while self.outermost.pop_if(|inner| inner.start > start).is_some() {}
                        self.outermost.push(Span { start, end: symbol.character.end })?;
                    }
                }
                _ => {}
            }
            previous = symbol.syntax;
        }
        self.first_unclosed = open.iter().find_map(|open| match *open {
            Open::Group(start) => Some(start as usize),
            Open::Plain => None,
        });
        Ok(())
    }
}

/// Whether a bracket has the start of a name that might run on past a `]`.
fn has_named_element(bracket: &[u8]) -> bool {
    bracket.iter().zip(after(bracket, 1)).any(|pair| match pair {
        (b'[', b'.' | b'=') => true,
        (b'[', b':') => PASSES_OVER_UNKNOWN_NAMES,
        _ => false,
    })
}
