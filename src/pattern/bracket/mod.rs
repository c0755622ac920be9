//! Bracket expressions.
//!
//! The locale is asked about one character and one member at a time, which keeps matching
//! polynomial whatever the libc does. Answers about single bytes are remembered, so after the
//! first few names a bracket is a bit set.

mod parse;

pub(crate) use parse::Parser;

use super::Subject;
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::host::{Case, Encoding};
use crate::span::Span;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use parse::Item;

#[derive(Default)]
pub(super) struct Brackets {
    brackets: Vec<Bracket>,
    items: Vec<Item>,
    text: Vec<u8>,
}

struct Bracket {
    items: Span,
    negated: bool,
    /// Bytes below this are characters whose answer depends on nothing that follows them.
    memo_limit: u16,
    /// Two bits a byte: known, and member. Threads that share a pattern may overwrite each
    /// other's bits, which only costs a repeated question.
    memo: [AtomicU32; 16],
}

impl Bracket {
    /// The word that has the two bits for `byte`, and how far up they are.
    #[inline(always)]
    fn memo_for(&self, byte: u8) -> (&AtomicU32, u8) {
        (&self.memo[usize::from(byte / 16)], byte % 16 * 2)
    }
}

impl Brackets {
    /// Compiles the closed bracket at `open`, and returns its index.
    pub fn add(&mut self, parser: &Parser<'_>, open: usize) -> Result<u32> {
        let charset = parser.charset;
        let is_character = |name: &[u8]| charset.width(name, parser.unit) == name.len();
        let is_element = |name: &[u8]| is_character(name) || charset.is_contraction(name);
        let first_item = self.items.len();
        let (negated, first) = parser.opening(open);
        let mut memo_limit = if charset.encoding() == Encoding::SingleByte { 256 } else { 128 };
        let mut at = first;
        while parser.text.get(at).is_some_and(|&byte| at == first || byte != b']') {
            let item;
            (item, at) = parser.item(at);
            let text = |span: Span| span.of(parser.text);
            let item = match item {
                Item::Element(name) if is_element(text(name)) => {
                    if !is_character(text(name)) {
                        memo_limit = 0;
                    }
                    Item::Element(self.store(text(name))?)
                }
                Item::Range(low, high) if is_element(text(low)) && is_element(text(high)) => {
                    let low = self.store(text(low))?;
                    if parser.syntax.git {
                        // To git even a reversed range holds its first character.
                        self.items.try_push(Item::Element(low))?;
                    }
                    Item::Range(low, self.store(text(high))?)
                }
                Item::Class(name) if charset.is_class(text(name)) => {
                    Item::Class(self.store(text(name))?)
                }
                Item::Equivalent(name) => {
                    // In Czech, the `c` of `ch` is not equivalent to `c`.
                    memo_limit = 0;
                    Item::Equivalent(self.store(text(name))?)
                }
                _ => Item::Malformed,
            };
            self.items.try_push(item)?;
        }
        let items = Span::rest(first_item, &self.items);
        self.brackets.try_push(Bracket { items, negated, memo_limit, memo: Default::default() })?;
        Ok(self.brackets.len() as u32 - 1)
    }

    fn store(&mut self, text: &[u8]) -> Result<Span> {
        self.text.try_extend(text)?;
        Ok(Span::rest(self.text.len() - text.len(), &self.text))
    }

    /// How many bytes of `rest` the bracket takes, if it matches. With `nocase`, `rest` is in
    /// lower case.
    #[cfg_attr(extended, inline(always))]
    pub fn consume(
        &self,
        index: u32,
        rest: &[u8],
        subject: &Subject<'_>,
        nocase: bool,
    ) -> Option<usize> {
        let (bracket, &byte) = self.brackets.get(index as usize).zip(rest.first())?;
        if u16::from(byte) >= bracket.memo_limit {
            return self.decide(bracket, rest, subject, nocase);
        }
        let (slot, shift) = bracket.memo_for(byte);
        let mut bits = slot.load(Relaxed);
        if bits >> shift & 1 == 0 {
            let member = self.decide(bracket, &rest[..1], subject, nocase).is_some();
            bits |= (1 | u32::from(member) << 1) << shift;
            slot.store(bits, Relaxed);
        }
        (bits >> shift & 2 != 0).then_some(1)
    }

    /// How many leading bytes of `text` are characters that the bracket is known to refuse.
    #[inline(always)]
    pub fn known_misses(&self, index: u32, text: &[u8]) -> usize {
        let Some(bracket) = self.brackets.get(index as usize) else { return 0 };
        let is_miss = |&&byte: &&u8| {
            let (slot, shift) = bracket.memo_for(byte);
            slot.load(Relaxed) >> shift & 3 == 1
        };
        text.iter().take_while(is_miss).count()
    }

    #[inline(never)]
    fn decide(
        &self,
        bracket: &Bracket,
        rest: &[u8],
        subject: &Subject<'_>,
        nocase: bool,
    ) -> Option<usize> {
        let Subject { charset, unit, .. } = *subject;
        let character = rest.get(..charset.width(rest, unit))?;
        let upper = nocase.then(|| charset.change_case(character, Case::Upper));
        for &item in bracket.items.of(&self.items) {
            // As in glibc, members before a malformed one still count.
            if matches!(item, Item::Malformed) {
                return None;
            }
            let found = self.take(item, rest, subject).or_else(|| {
                self.take(item, upper.as_ref()?.as_bytes(), subject).map(|_| character.len())
            });
            if found.is_some() {
                return found.filter(|_| !bracket.negated);
            }
        }
        bracket.negated.then_some(character.len())
    }

    fn take(&self, item: Item, rest: &[u8], subject: &Subject<'_>) -> Option<usize> {
        let Subject { charset, unit, .. } = *subject;
        let character = rest.get(..charset.width(rest, unit))?;
        let text = |span: Span| span.of(&self.text);
        let member = match item {
            Item::Element(name) => {
                let name = text(name);
                return (name.len() >= character.len() && rest.starts_with(name))
                    .then_some(name.len());
            }
            Item::Range(low, high) => charset.in_range(character, text(low), text(high), unit),
            Item::Class(name) => charset.in_class(character, text(name)),
            Item::Equivalent(name) => charset.is_equivalent(rest, text(name), unit),
            Item::Malformed => false,
        };
        member.then_some(character.len())
    }
}
