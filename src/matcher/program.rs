//! The compiled form of a component.

use crate::error::Result;
use crate::mem::{List, Span};
use crate::profile::inline;
use crate::syntax::Member;
use core::sync::atomic::AtomicU32;

#[derive(Clone, Copy)]
pub(super) enum Token {
    Text(Span),
    Any,
    Star,
    Bracket(u32),
    Never,
    /// Try both the next token and the target. Targets count from the middle's first token.
    Fork(u32),
    Jump(u32),
    /// Any text that the tokens up to the matching `Accept` reject; the target follows that.
    Not(u32),
    Accept,
}

/// A component as tokens, with its literal ends split off because they reject most names.
#[derive(Clone, Copy)]
pub(super) struct Program {
    pub head: Span,
    pub middle: Span,
    pub tail: Span,
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Wildcards,
    Groups,
}

pub(super) struct Bracket {
    pub members: Span,
    /// Where the component's source is in the store's text. The members' spans count from there.
    pub source: u32,
    pub negated: bool,
    /// Bytes below this are characters whose answer depends on nothing that follows them.
    pub memo_limit: u16,
    /// Two bits a byte: known, and member. Threads that share a pattern may overwrite each
    /// other's bits, which only costs a repeated question.
    pub memo: [AtomicU32; 16],
}

/// What programs point into.
#[derive(Default)]
pub(super) struct Store {
    pub text: List<u8, { inline(128) }>,
    pub tokens: List<Token, { inline(8) }>,
    pub brackets: List<Bracket, { inline(2) }>,
    pub members: List<Member, { inline(4) }>,
}

impl Store {
    pub fn try_clone(&self) -> Result<Self> {
        let mut brackets = List::new();
        for bracket in self.brackets.iter() {
            brackets.push(Bracket { memo: Default::default(), ..*bracket })?;
        }
        let (text, tokens) = (List::of(&self.text)?, List::of(&self.tokens)?);
        Ok(Self { text, tokens, brackets, members: List::of(&self.members)? })
    }

    pub fn footprint(&self) -> usize {
        self.text.footprint()
            + self.tokens.footprint()
            + self.brackets.footprint()
            + self.members.footprint()
    }

    pub fn add_text(&mut self, text: &[u8]) -> Result<Span> {
        let start = self.text.len();
        self.text.extend(text)?;
        Ok(Span::rest(start, &self.text))
    }
}
