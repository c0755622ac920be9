//! Reading a pattern: where characters end, and what a backslash hides.
//!
//! In GBK or Shift-JIS the second byte of a character can look like a backslash or a bracket, so
//! nothing may search a pattern for those byte by byte.

use super::charset::Charset;
use crate::mem::{Span, after};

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
    pub charset: &'a Charset<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8], escapes: bool, charset: &'a Charset<'a>) -> Self {
        Self { text, at: 0, escapes, charset }
    }

    pub fn rest(&self) -> &'a [u8] {
        after(self.text, self.at)
    }

    /// Steps over `ascii` if it comes next.
    pub fn skip_over<const N: usize>(&mut self, ascii: &[u8; N]) -> bool {
        let found = self.rest().first_chunk() == Some(ascii);
        self.at += if found { N } else { 0 };
        found
    }
}

impl Iterator for Reader<'_> {
    type Item = Symbol;

    fn next(&mut self) -> Option<Symbol> {
        let &first = self.text.get(self.at)?;
        let escaped = first == b'\\' && self.escapes && self.at + 1 < self.text.len();
        let start = self.at + usize::from(escaped);
        self.at = start + self.charset.width(after(self.text, start));
        let syntax = if escaped { 0 } else { first };
        Some(Symbol { syntax, character: Span::new(start, self.at), escaped })
    }
}
