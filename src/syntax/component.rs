//! Cutting a component into its pieces, in linear time.

use super::bracket::{Brackets, Member};
use super::flaw::{Flaw, SyntaxCause};
use super::grammar::Grammar;
use crate::config::{Budget, Flags};
use crate::error::{Fatal, Result};
use crate::mem::{List, Span};
use crate::profile::{self, inline};
use crate::text::{Charset, Reader, Unit};

/// Spans count from the start of the component.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Piece {
    /// Literal characters, without their backslashes. It may be empty.
    Text(Span),
    Any,
    Star,
    Bracket {
        negated: bool,
        members: Span,
    },
    /// What a final lone backslash becomes.
    Never,
    /// Begins a group, and holds its operator.
    Open(u8),
    /// Holds its own text, which is all that it is if its group is never closed.
    Bar(Span),
    Close,
}

/// A `(` whose `)` is still to come.
#[derive(Clone, Copy)]
struct Paren {
    at: usize,
    /// A group's operator and the index of its piece, which the parenthesis follows. Both stay
    /// ordinary unless the group closes.
    group: Option<(u8, usize)>,
}

#[derive(Default)]
pub(crate) struct Parsed {
    pub pieces: List<Piece, { inline(12) }>,
    pub members: List<Member, { inline(8) }>,
    /// The first thing that is probably a mistake.
    pub flaw: profile::Iterators<Flaw>,
}

impl Parsed {
    pub fn parse(
        &mut self,
        text: &[u8],
        grammar: Grammar,
        unit: Unit,
        charset: &dyn Charset,
        budget: &Budget,
    ) -> Result<()> {
        self.pieces.clear();
        self.members.clear();
        self.flaw = profile::Iterators::empty();
        let groups = grammar.flags.has(Flags::EXTGLOB);
        let mut reader = Reader { unit, ..Reader::new(text, grammar.flags.escapes(), charset) };
        let mut brackets = Brackets::new(grammar);
        let mut open = List::<Paren>::new();
        while let Some(symbol) = reader.next() {
            let (at, mut span) = (symbol.start(), symbol.character);
            let mut special = match symbol.syntax {
                b'*' => Some(Piece::Star),
                b'?' => Some(Piece::Any),
                b'[' => self.bracket(&mut brackets, &mut reader, grammar, budget)?,
                b'\\' if reader.escapes => {
                    self.note(at, SyntaxCause::FinalBackslash);
                    Some(Piece::Never)
                }
                _ => None,
            };
            match symbol.syntax {
                _ if !groups => {}
                operator @ (b'?' | b'*' | b'+' | b'@' | b'!') if reader.skip_over(b"(") => {
                    open.push(Paren { at, group: Some((operator, self.pieces.len())) })?;
                    self.pieces.push(special.unwrap_or(Piece::Text(span)))?;
                    span = Span::new(at + 1, at + 2);
                    special = Some(Piece::Text(span));
                }
                b'(' => open.push(Paren { at, group: None })?,
                b'|' if open.last().is_some_and(|paren| paren.group.is_some()) => {
                    special = Some(Piece::Bar(span));
                }
                b')' => {
                    special = open
                        .pop()
                        .and_then(|paren| paren.group)
                        .map(|group| self.close(group))
                        .transpose()?
                }
                _ => {}
            }
            match (special, self.pieces.last_mut()) {
                (None, Some(Piece::Text(run))) if run.end == span.start => run.end = span.end,
                _ => self.pieces.push(special.unwrap_or(Piece::Text(span)))?,
            }
            budget.afford(2 * self.pieces.footprint() + open.footprint())?;
        }
        if let Some(paren) = open.iter().find(|paren| groups && paren.group.is_some()) {
            self.note(paren.at, SyntaxCause::UnclosedGroup);
            self.demote_stray_bars();
        }
        Ok(())
    }

    fn bracket(
        &mut self,
        brackets: &mut Brackets,
        reader: &mut Reader<'_>,
        grammar: Grammar,
        budget: &Budget,
    ) -> Result<Option<Piece>> {
        let (open, first) = (reader.at - 1, self.members.len());
        let add = |member| {
            budget.afford(2 * self.members.footprint())?;
            self.members.push(member)
        };
        let Some(negated) = brackets.read(reader, add)? else {
            self.members.truncate(first);
            self.note(open, SyntaxCause::UnclosedBracket);
            return Ok(grammar.is_git().then_some(Piece::Never));
        };
        let mut unknown = None;
        for member in self.members.iter_mut().skip(first) {
            let Member::Class(name) = *member else { continue };
            if reader.charset.in_class(b" ", name.of(reader.text)).is_none() {
                *member = Member::Malformed;
                unknown = unknown.or(Some(name.start as usize - b"[:".len()));
            }
        }
        unknown.into_iter().for_each(|at| self.note(at, SyntaxCause::UnknownClass));
        Ok(Some(match unknown {
            Some(_) if grammar.is_git() => Piece::Never,
            _ => Piece::Bracket { negated, members: Span::rest(first, &self.members) },
        }))
    }

    fn close(&mut self, (operator, index): (u8, usize)) -> Result<Piece> {
        let Some([opening, Piece::Text(paren), ..]) = self.pieces.get_mut(index..) else {
            return Err(Fatal::Bug);
        };
        *opening = Piece::Open(operator);
        paren.start += 1;
        Ok(Piece::Close)
    }

    fn demote_stray_bars(&mut self) {
        let mut depth = 0;
        for piece in self.pieces.iter_mut() {
            match *piece {
                Piece::Open(_) => depth += 1,
                Piece::Close => depth -= 1,
                Piece::Bar(text) if depth == 0 => *piece = Piece::Text(text),
                _ => {}
            }
        }
    }

    fn note(&mut self, at: usize, cause: SyntaxCause) {
        if self.flaw.get().is_none_or(|first| at < first.at) {
            self.flaw = profile::Iterators::with(|| Some(Flaw { at, cause }));
        }
    }
}
