//! The syntax of bracket expressions.

use super::Syntax;
use crate::config::dialect::ESCAPES_IN_BRACKETS;
use crate::mem::{List, Span, after, before, find};
use crate::text::{MAX_ELEMENT_BYTES, Reader};

/// One member of a bracket. A span is a character or the name inside `[: :]`, `[= =]` or `[. .]`.
#[derive(Clone, Copy)]
pub(crate) enum Member {
    Element(Span),
    Range(Span, Span),
    Class(Span),
    Equivalent(Span),
    /// A `[.` without its `.]`.
    Malformed,
}

/// Iterates over the members of a bracket.
#[derive(Clone, Copy)]
pub(crate) struct Members<'a> {
    reader: Reader<'a>,
    is_git: bool,
    pub negated: bool,
    is_closed: bool,
    /// Where the next `]` was found. Seeking it anew for each `[:` would take quadratic time.
    next_close: usize,
}

impl<'a> Members<'a> {
    /// The `[` has just been read.
    pub fn new(mut reader: Reader<'a>, syntax: Syntax) -> Self {
        reader.escapes &= ESCAPES_IN_BRACKETS || syntax.is_git;
        let negated = reader.skip_over(b"!") || reader.skip_over(b"^");
        Self { reader, is_git: syntax.is_git, negated, is_closed: false, next_close: 0 }
    }

    #[inline(always)]
    fn member(&mut self) -> Option<Member> {
        let mut inner = self.reader;
        if inner.skip_over(b"[:") {
            let name = before(inner.rest(), MAX_ELEMENT_BYTES).iter();
            if self.is_git && self.next_close < inner.at {
                self.next_close = inner.at + find(inner.rest(), b']').unwrap_or(inner.rest().len());
            }
            let len = match self.is_git {
                true => (self.next_close - inner.at).saturating_sub(1),
                // glibc takes a `z` to mean that this is no class; no class name has one.
                false => name.take_while(|byte| matches!(byte, b'a'..=b'y')).count(),
            };
            inner.at += len;
            if inner.skip_over(b":]") {
                self.reader = inner;
                return Some(Member::Class(Span::new(inner.at - 2 - len, inner.at - 2)));
            }
        } else if !self.is_git && inner.skip_over(b"[=") {
            inner.escapes = false;
            if let Some(symbol) = inner.next().filter(|_| inner.skip_over(b"=]")) {
                self.reader.at = inner.at;
                return Some(Member::Equivalent(symbol.character));
            }
        }
        let Some(low) = self.element()? else { return Some(Member::Malformed) };
        if !matches!(self.reader.rest(), [b'-', high, ..] if *high != b']') {
            return Some(Member::Element(low));
        }
        self.reader.at += 1;
        Some(self.element()?.map_or(Member::Malformed, |high| Member::Range(low, high)))
    }

    /// The inner `None` is for a `[.` without its `.]`.
    #[inline(always)]
    fn element(&mut self) -> Option<Option<Span>> {
        if self.is_git || !self.reader.skip_over(b"[.") {
            return Some(Some(self.reader.next()?.character));
        }
        let (start, rest) = (self.reader.at, self.reader.rest());
        let mut pairs = before(rest, MAX_ELEMENT_BYTES).iter().zip(after(rest, 1));
        Some(pairs.position(|pair| pair == (&b'.', &b']')).map(|len| {
            self.reader.at += len + 2;
            Span::new(start, start + len)
        }))
    }
}

impl Iterator for Members<'_> {
    type Item = Member;

    #[inline(always)]
    fn next(&mut self) -> Option<Member> {
        // The first member may be a `]`.
        let member = (!self.is_closed).then(|| self.member())??;
        self.is_closed = self.reader.skip_over(b"]");
        Some(member)
    }
}

/// Finds where the brackets of one text end.
#[derive(Default)]
pub(crate) struct Brackets {
    /// A bit for each place where a member began in a bracket that proved unclosed. Without them,
    /// `[[[[…` is quadratic.
    dead_ends: List<u64, 16>,
}

impl Brackets {
    /// Visits the members of a bracket, and returns what follows its `]` if it has one.
    pub fn read(&mut self, mut members: Members, mut visit: impl FnMut(Member)) -> Option<usize> {
        let first = members;
        while let Some(member) = members.next() {
            visit(member);
            if members.is_closed {
                return Some(members.reader.at);
            }
            let at = members.reader.at;
            if self.dead_ends.get(at / 64).is_some_and(|word| (word >> (at % 64)) & 1 != 0) {
                break;
            }
        }
        self.mark_dead_ends(first, members.reader.at);
        None
    }

    /// Without memory, only speed is lost.
    #[cold]
    fn mark_dead_ends(&mut self, mut members: Members, end: usize) {
        let _ = self.dead_ends.pad(members.reader.text.len() / 64 + 1, 0);
        while members.reader.at < end && members.next().is_some() {
            let at = members.reader.at;
            self.dead_ends.get_mut(at / 64).into_iter().for_each(|word| *word |= 1 << (at % 64));
        }
    }

    /// Moves a reader that has just read a `[` past the bracket, if it is one. If not, a rule of
    /// git's matches nothing, whatever follows.
    pub fn skip(&mut self, reader: &mut Reader, syntax: Syntax) {
        let unclosed = if syntax.is_git { reader.text.len() } else { reader.at };
        reader.at = self.read(Members::new(*reader, syntax), drop).unwrap_or(unclosed);
    }
}
