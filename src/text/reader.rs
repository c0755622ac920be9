//! The one reader of patterns: it knows where characters end, and what a backslash hides.
//!
//! In GBK or Shift-JIS the second byte of a character can look like a backslash or a bracket, so
//! nothing may search a pattern for those byte by byte.

use super::charset::{Charset, Unit};
use crate::mem::{Span, bytes};
use crate::profile::SHORTCUTS;

/// One character of a pattern, with the backslash that may hide it.
#[derive(Clone, Copy)]
pub(crate) struct Symbol {
    /// The character's first byte, or zero if it is hidden. A final lone backslash is itself.
    pub syntax: u8,
    /// The character, without the backslash.
    pub character: Span,
    pub escaped: bool,
}

impl Symbol {
    /// Where it begins, the backslash included.
    pub fn start(self) -> usize {
        self.character.start as usize - usize::from(self.escaped)
    }

    pub fn end(self) -> usize {
        self.character.end as usize
    }
}

/// Iterates over the symbols of a text. A byte that begins no valid character counts as one.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub text: &'a [u8],
    pub at: usize,
    pub escapes: bool,
    pub unit: Unit,
    pub charset: &'a dyn Charset,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8], escapes: bool, charset: &'a dyn Charset) -> Self {
        Self { text, at: 0, escapes, unit: Unit::Character, charset }
    }

    pub fn rest(&self) -> &'a [u8] {
        bytes::after(self.text, self.at)
    }

    /// Steps over `ascii` if it comes next.
    pub fn skip_over(&mut self, ascii: &[u8]) -> bool {
        let found = bytes::has_prefix(self.rest(), ascii);
        self.at += if found { ascii.len() } else { 0 };
        found
    }

    /// The symbol that begins with the byte `first`.
    #[cold]
    fn take_any(&mut self, first: u8) -> Symbol {
        let escaped = self.escapes && first == b'\\' && self.at + 1 < self.text.len();
        self.at += usize::from(escaped);
        let start = self.at;
        self.at += self.charset.width(self.rest(), self.unit);
        let syntax = if escaped { 0 } else { first };
        Symbol { syntax, character: Span::new(start, self.at), escaped }
    }
}

impl Iterator for Reader<'_> {
    type Item = Symbol;

    fn next(&mut self) -> Option<Symbol> {
        let (&first, start) = (self.text.get(self.at)?, self.at);
        if !(SHORTCUTS && first.is_ascii() && first != b'\\') {
            return Some(self.take_any(first));
        }
        self.at += 1;
        Some(Symbol { syntax: first, character: Span::new(start, self.at), escaped: false })
    }
}
