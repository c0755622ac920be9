//! The syntax of bracket expressions.

use crate::dialect::ESCAPES_IN_BRACKETS;
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::host::{Charset, MAX_ELEMENT_BYTES, Unit};
use crate::pattern::Syntax;
use crate::span::Span;
use alloc::vec::Vec;

/// One member of a bracket. A span is a character or the name inside `[: :]`, `[= =]` or `[. .]`.
#[derive(Clone, Copy)]
pub(super) enum Item {
    Element(Span),
    Range(Span, Span),
    Class(Span),
    Equivalent(Span),
    /// A `[.` without its `.]`.
    Malformed,
}

pub(crate) struct Parser<'a> {
    pub text: &'a [u8],
    pub unit: Unit,
    pub charset: &'a dyn Charset,
    pub(super) syntax: Syntax,
    /// Where items began in brackets that proved unclosed. Without it, `[[[[…` is quadratic.
    dead_ends: Vec<bool>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a [u8], syntax: Syntax, unit: Unit, charset: &'a dyn Charset) -> Self {
        Self { text, unit, charset, syntax, dead_ends: Vec::new() }
    }

    pub fn character(&self, at: usize) -> Span {
        Span::new(at, at + self.charset.width(self.rest(at), self.unit))
    }

    fn rest(&self, at: usize) -> &'a [u8] {
        self.text.get(at..).unwrap_or_default()
    }

    /// Whether the bracket at `open` is negated, and where its first item begins.
    pub(super) fn opening(&self, open: usize) -> (bool, usize) {
        let negated = matches!(self.rest(open + 1), [b'!' | b'^', ..]);
        (negated, open + 1 + usize::from(negated))
    }

    /// The position after the `]` that closes the bracket at `open`.
    pub fn find_end(&mut self, open: usize) -> Result<Option<usize>> {
        // The first item may be a `]`.
        let second = self.item(self.opening(open).1).1;
        let mut at = second;
        while at < self.text.len() && self.dead_ends.get(at) != Some(&true) {
            if self.text[at] == b']' {
                return Ok(Some(at + 1));
            }
            at = self.item(at).1;
        }
        self.dead_ends.try_pad(self.text.len(), false)?;
        at = second;
        while let Some(dead @ false) = self.dead_ends.get_mut(at) {
            *dead = true;
            at = self.item(at).1;
        }
        Ok(None)
    }

    /// The item at `at`, and the position after it.
    pub(super) fn item(&self, at: usize) -> (Item, usize) {
        match self.rest(at) {
            [b'[', b':', name @ ..] => {
                // glibc takes a `z` to mean that this is no class; no class name has one.
                let len = name.iter().take_while(|byte| matches!(byte, b'a'..=b'y')).count();
                if name[len..].starts_with(b":]") {
                    return (Item::Class(Span::new(at + 2, at + 2 + len)), at + len + 4);
                }
            }
            [b'[', b'=', ..] if !self.syntax.git => {
                let character = self.character(at + 2);
                if self.rest(character.end as usize).starts_with(b"=]") {
                    return (Item::Equivalent(character), character.end as usize + 2);
                }
            }
            _ => {}
        }
        let Some((low, next)) = self.element(at) else { return (Item::Malformed, at + 2) };
        match self.rest(next) {
            [b'-', high, ..] if *high != b']' => match self.element(next + 1) {
                Some((high, end)) => (Item::Range(low, high), end),
                None => (Item::Malformed, next + 3),
            },
            _ => (Item::Element(low), next),
        }
    }

    fn element(&self, at: usize) -> Option<(Span, usize)> {
        let escapes = self.syntax.escapes && (ESCAPES_IN_BRACKETS || self.syntax.git);
        let character = match self.rest(at) {
            [b'[', b'.', name @ ..] if !self.syntax.git => {
                let len = name.windows(2).take(MAX_ELEMENT_BYTES).position(|end| end == b".]")?;
                return Some((Span::new(at + 2, at + 2 + len), at + len + 4));
            }
            [b'\\', ..] if escapes => self.character(at + 1),
            _ => self.character(at),
        };
        Some((character, character.end as usize))
    }
}
