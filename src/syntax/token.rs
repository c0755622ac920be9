//! Reading a whole component as tokens, to learn about its shape. The matcher needs none of this
//! for a pattern without groups, since it reads the text in place.

use super::bracket::Members;
use crate::config::MatchFlags;
use crate::mem::{List, Span, after};
use crate::text::{Charset, Reader, Symbol};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Token {
    /// A character that stands for itself. The characters that make a group come as these too.
    Literal,
    /// A `[` that is never closed, and therefore stands for itself.
    UnclosedBracket,
    Bracket,
    Question,
    Star,
    /// A backslash with nothing after it, which matches nothing.
    FinalBackslash,
}

impl Token {
    pub fn is_literal(self) -> bool {
        matches!(self, Self::Literal | Self::UnclosedBracket)
    }

    pub fn is_wildcard(self) -> bool {
        matches!(self, Self::Bracket | Self::Question | Self::Star)
    }
}

/// Iterates over the tokens of a text, in linear time. Each comes with its symbol, which for a
/// bracket reaches to the closing `]`.
pub(crate) struct Tokens<'a> {
    pub reader: Reader<'a>,
    flags: MatchFlags,
    /// A bit for each offset at which a member ended in a bracket that proved unclosed. A later
    /// bracket that comes to such an offset is unclosed too. Otherwise `[[[[…` would be quadratic.
    dead_ends: List<u8, 128>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8], flags: MatchFlags, charset: &'a Charset<'a>) -> Self {
        Self { reader: Reader::new(text, flags.escapes(), charset), flags, dead_ends: List::new() }
    }

    /// The offset after the `]` of the bracket whose `[` has just been read.
    fn bracket_end(&mut self) -> Option<usize> {
        let Reader { text, at, charset, .. } = self.reader;
        let first = Members::new(after(text, at), self.flags, charset);
        let mut members = first;
        while members.read().is_some() {
            if members.close() {
                return Some(text.len() - members.remaining.len());
            }
            let at = text.len() - members.remaining.len();
            if self.dead_ends.get(at / 8).is_some_and(|bits| bits & (1 << (at % 8)) != 0) {
                break;
            }
        }
        self.mark_dead_ends(first, members.remaining.len());
        None
    }

    /// Marks the end of each of `members`, until only `remaining_len` bytes are left.
    #[cold]
    fn mark_dead_ends(&mut self, mut members: Members, remaining_len: usize) {
        let len = self.reader.text.len();
        // Without memory, only speed is lost.
        let _ = self.dead_ends.pad(len / 8 + 1, 0);
        while members.remaining.len() > remaining_len && members.read().is_some() {
            let at = len - members.remaining.len();
            if let Some(bits) = self.dead_ends.get_mut(at / 8) {
                *bits |= 1 << (at % 8);
            }
        }
    }
}

impl Iterator for Tokens<'_> {
    type Item = (Token, Symbol);

    #[inline]
    fn next(&mut self) -> Option<(Token, Symbol)> {
        let mut symbol = self.reader.next()?;
        let token = match symbol.syntax {
            b'*' => Token::Star,
            b'?' => Token::Question,
            b'\\' if self.reader.escapes => Token::FinalBackslash,
            b'[' => match self.bracket_end() {
                Some(end) => {
                    self.reader.at = end;
                    symbol.character = Span::new(symbol.start(), end);
                    Token::Bracket
                }
                None => Token::UnclosedBracket,
            },
            _ => Token::Literal,
        };
        Some((token, symbol))
    }
}

/// Whether `byte` is ASCII that stands for itself under any flags of `fnmatch`, unless it is in a
/// bracket or a group, or a `(` follows it.
#[inline(always)]
#[expect(clippy::indexing_slicing, reason = "the table has an entry for each byte")]
pub(crate) fn is_plain(byte: u8) -> bool {
    const PLAIN: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 1_u8;
        while byte.is_ascii() {
            let is_wildcard = matches!(byte, b'*' | b'?' | b'[' | b']' | b'\\');
            let is_for_groups = matches!(byte, b'(' | b')');
            table[byte as usize] = !is_wildcard && !is_for_groups;
            byte += 1;
        }
        table
    };
    PLAIN[usize::from(byte)]
}
