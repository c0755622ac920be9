//! The syntax of bracket expressions.

use super::grammar::Grammar;
use crate::config::dialect::ESCAPES_IN_BRACKETS;
use crate::error::Result;
use crate::mem::bytes::{after, before};
use crate::mem::{List, Span};
use crate::text::{MAX_ELEMENT_BYTES, Reader};

/// One member of a bracket. A span is a character or the name inside `[: :]`, `[= =]` or `[. .]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Member {
    Element(Span),
    Range(Span, Span),
    Class(Span),
    Equivalent(Span),
    /// A `[.` without its `.]`.
    Malformed,
}

/// Reads the brackets of one text.
pub(super) struct Brackets {
    grammar: Grammar,
    /// Where members began in brackets that proved unclosed. Without it, `[[[[…` is quadratic.
    dead_ends: List<bool>,
}

impl Brackets {
    pub fn new(grammar: Grammar) -> Self {
        Self { grammar, dead_ends: List::new() }
    }

    /// Reads the bracket whose `[` has just been read, and tells whether it is negated. If it is
    /// never closed, the reader stays where it was, and the members added are not wanted.
    pub fn read(
        &mut self,
        outer: &mut Reader<'_>,
        mut add: impl FnMut(Member) -> Result<()>,
    ) -> Result<Option<bool>> {
        let escapes = outer.escapes && (ESCAPES_IN_BRACKETS || self.grammar.is_git());
        let mut reader = Reader { escapes, ..*outer };
        let negated = reader.skip_over(b"!") || reader.skip_over(b"^");
        // The first member may be a `]`.
        while let Some(member) = self.member(&mut reader) {
            add(member)?;
            if reader.skip_over(b"]") {
                outer.at = reader.at;
                return Ok(Some(negated));
            }
            if self.dead_ends.get_mut(reader.at).is_some_and(|dead| core::mem::replace(dead, true))
            {
                break;
            }
        }
        self.dead_ends.pad(reader.text.len(), false)?;
        Ok(None)
    }

    fn member(&self, reader: &mut Reader<'_>) -> Option<Member> {
        let mut inner = *reader;
        if inner.skip_over(b"[:") {
            // glibc takes a `z` to mean that this is no class; no class name has one.
            let len = match self.grammar.is_git() {
                true => name_len(inner.rest(), b':')
                    .filter(|&len| !before(inner.rest(), len).contains(&b']')),
                false => {
                    Some(inner.rest().iter().take_while(|byte| matches!(byte, b'a'..=b'y')).count())
                }
            };
            let name = Span::new(inner.at, inner.at + len.unwrap_or(0));
            inner.at = name.end as usize;
            if inner.skip_over(b":]") {
                *reader = inner;
                return Some(Member::Class(name));
            }
        } else if !self.grammar.is_git() && inner.skip_over(b"[=") {
            inner.escapes = false;
            if let Some(symbol) = inner.next().filter(|_| inner.skip_over(b"=]")) {
                reader.at = inner.at;
                return Some(Member::Equivalent(symbol.character));
            }
        }
        let Some(low) = self.element(reader)? else { return Some(Member::Malformed) };
        if !matches!(reader.rest(), [b'-', high, ..] if *high != b']') {
            return Some(Member::Element(low));
        }
        reader.at += 1;
        Some(self.element(reader)?.map_or(Member::Malformed, |high| Member::Range(low, high)))
    }

    /// The inner `None` is for a `[.` without its `.]`.
    fn element(&self, reader: &mut Reader<'_>) -> Option<Option<Span>> {
        if self.grammar.is_git() || !reader.skip_over(b"[.") {
            return Some(Some(reader.next()?.character));
        }
        let start = reader.at;
        Some(name_len(reader.rest(), b'.').map(|len| {
            reader.at += len + 2;
            Span::new(start, start + len)
        }))
    }
}

/// How many bytes come before `mark` and a `]`.
fn name_len(text: &[u8], mark: u8) -> Option<usize> {
    let mut pairs = before(text, MAX_ELEMENT_BYTES).iter().zip(after(text, 1));
    pairs.position(|pair| pair == (&mark, &b']'))
}
