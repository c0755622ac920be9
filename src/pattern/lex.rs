//! Cutting a component into its pieces, in linear time.

use super::Syntax;
use super::bracket::Parser;
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::EXTENDED;
use crate::span::Span;
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub(super) enum Lexeme {
    /// Literal characters, without their backslashes.
    Text(Span),
    Any,
    Star,
    /// Holds the position of the `[`.
    Bracket(u32),
    Never,
    /// Begins a group that is closed. Holds its operator.
    Open(u8),
    /// Literal outside a group.
    Bar,
    Close,
}

/// A `(` whose `)` is still to come.
enum Paren {
    /// The operator and the parenthesis are this lexeme and the next. They stay ordinary
    /// unless the group closes.
    Group {
        lexeme: usize,
        operator: u8,
    },
    Bare,
}

pub(super) fn lex(parser: &mut Parser<'_>, syntax: Syntax) -> Result<Vec<Lexeme>> {
    let text = parser.text;
    let groups = EXTENDED && syntax.extglob;
    let mut lexemes = Vec::new();
    let mut open = Vec::new();
    let mut at = 0;
    while let Some(&[byte, ref after @ ..]) = text.get(at..) {
        let mut span = parser.character(at);
        let special = match byte {
            b'?' | b'*' | b'+' | b'@' | b'!' if groups && after.starts_with(b"(") => {
                open.try_push(Paren::Group { lexeme: lexemes.len(), operator: byte })?;
                lexemes.try_push(match byte {
                    b'?' => Lexeme::Any,
                    b'*' => Lexeme::Star,
                    _ => Lexeme::Text(span),
                })?;
                span = parser.character(at + 1);
                Some(Lexeme::Text(span))
            }
            b'(' if groups => open.try_push(Paren::Bare).map(|()| None)?,
            b'|' if groups && matches!(open.last(), Some(Paren::Group { .. })) => Some(Lexeme::Bar),
            b')' if groups => match open.pop() {
                Some(Paren::Group { lexeme, operator }) => {
                    lexemes[lexeme] = Lexeme::Open(operator);
                    if let Lexeme::Text(paren) = &mut lexemes[lexeme + 1] {
                        paren.start += 1;
                    }
                    Some(Lexeme::Close)
                }
                _ => None,
            },
            b'*' => Some(Lexeme::Star),
            b'?' => Some(Lexeme::Any),
            b'[' => match parser.find_end(at)? {
                Some(end) => {
                    span.end = end as u32;
                    Some(Lexeme::Bracket(span.start))
                }
                None => syntax.git.then_some(Lexeme::Never),
            },
            b'\\' if syntax.escapes && after.is_empty() => Some(Lexeme::Never),
            b'\\' if syntax.escapes => {
                span = parser.character(at + 1);
                None
            }
            _ => None,
        };
        match (special, lexemes.last_mut()) {
            (None, Some(Lexeme::Text(run))) if run.end == span.start => run.end = span.end,
            _ => lexemes.try_push(special.unwrap_or(Lexeme::Text(span)))?,
        }
        at = span.end as usize;
    }
    Ok(lexemes)
}
