//! Reading a pattern: where its characters end, and which of them a backslash hides.
//!
//! In GBK or Shift-JIS the second byte of a character can look like a backslash or a bracket, so
//! no code may search a pattern for those byte by byte. It uses a [`Reader`] instead.

use super::charset::Charset;
use crate::mem::{Span, after};

/// One character of a pattern, together with the backslash that may hide it.
#[derive(Clone, Copy)]
pub(crate) struct Symbol {
    /// The byte to look at for syntax: the character's first, or zero if the character is hidden.
    /// A final lone backslash hides nothing, and is a symbol itself.
    pub syntax: u8,
    /// Where the character is, without the backslash.
    pub character: Span,
    pub is_escaped: bool,
}

impl Symbol {
    /// Where the symbol begins, its backslash included.
    pub fn start(self) -> usize {
        self.character.start as usize - usize::from(self.is_escaped)
    }

    pub fn end(self) -> usize {
        self.character.end as usize
    }
}

/// Iterates over the symbols of a text.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub text: &'a [u8],
    /// The offset of the next symbol.
    pub at: usize,
    /// Whether a backslash hides the next character.
    pub escapes: bool,
    pub charset: &'a Charset<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8], escapes: bool, charset: &'a Charset<'a>) -> Self {
        Self { text, at: 0, escapes, charset }
    }

    /// The next symbol for which `is_wanted` holds of its [syntax](Symbol::syntax). It is quicker
    /// than `find`, since it passes over other ASCII without making symbols of it.
    #[inline(always)]
    pub fn find_syntax(&mut self, is_wanted: impl Fn(u8) -> bool) -> Option<Symbol> {
        loop {
            if !cfg!(small) {
                let is_passed = |&&byte: &&u8| byte.is_ascii() && byte != b'\\' && !is_wanted(byte);
                self.at += self.remaining().iter().take_while(is_passed).count();
            }
            let symbol = self.next()?;
            if is_wanted(symbol.syntax) {
                return Some(symbol);
            }
        }
    }

    /// The text that has not been read yet.
    pub fn remaining(&self) -> &'a [u8] {
        after(self.text, self.at)
    }
}

impl Iterator for Reader<'_> {
    type Item = Symbol;

    #[inline]
    fn next(&mut self) -> Option<Symbol> {
        let &first = self.text.get(self.at)?;
        let is_escaped = first == b'\\' && self.escapes && self.at + 1 < self.text.len();
        let start = self.at + usize::from(is_escaped);
        self.at = start + self.charset.width(after(self.text, start));
        let syntax = if is_escaped { 0 } else { first };
        Some(Symbol { syntax, character: Span::new(start, self.at), is_escaped })
    }
}
