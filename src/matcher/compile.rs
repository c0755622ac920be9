//! From the pieces of a component to the cheapest way of matching it.

use super::program::{Bracket, Program, Shape, Store, Token};
use super::subject::append_lowercase;
use super::{Component, Matchers, Readings, Strategy, bracket};
use crate::config::{Budget, Flags};
use crate::error::{Fatal, Result};
use crate::mem::bytes::{after, before};
use crate::mem::{List, Span};
use crate::profile::SHORTCUTS;
use crate::syntax::{Grammar, Member, Parsed, Piece};
use crate::text::{Charset, Unit};

impl Matchers {
    /// A component that matches just `name`, byte for byte.
    pub fn add_exact(&mut self, name: &[u8]) -> Result<Component> {
        Ok(Component { text: self.store.add_text(name)?, strategy: Strategy::Exact })
    }

    /// A component whose only special character is the star at `at`, if that is all it takes.
    pub fn add_one_star(
        &mut self,
        text: &[u8],
        at: u32,
        charset: &dyn Charset,
    ) -> Result<Option<Component>> {
        // In a legacy encoding, equal bytes at the end could be the inside of a character.
        if !SHORTCUTS || self.ignores_case() || charset.is_legacy() {
            return Ok(None);
        }
        Ok(Some(Component { text: self.store.add_text(text)?, strategy: Strategy::OneStar(at) }))
    }

    /// Parses `source` in its own unit.
    pub fn parse(
        &self,
        source: &[u8],
        into: &mut Parsed,
        charset: &dyn Charset,
        budget: &Budget,
    ) -> Result<()> {
        into.parse(source, self.grammar, charset.unit_of(source), charset, budget)
    }

    /// Compiles `source`, which has been [parsed](Self::parse). The component's text is `label`
    /// if there is one, and otherwise the source.
    pub fn add_parsed(
        &mut self,
        source: &[u8],
        label: Option<&[u8]>,
        parsed: &mut Parsed,
        charset: &dyn Charset,
        budget: &mut Budget,
    ) -> Result<Component> {
        let (grammar, unit) = (self.grammar, charset.unit_of(source));
        let stored = self.store.add_text(source)?;
        let text = label.map_or(Ok(stored), |label| self.store.add_text(label))?;
        let store = &mut self.store;
        let mut emitter = Emitter { store, source, stored, grammar, unit, charset, budget };
        let first = emitter.emit(parsed)?;
        let mut readings = Readings {
            characters: (unit == Unit::Character).then_some(first),
            bytes: first,
            has_literals: false,
        };
        let is_wide = unit == Unit::Character && !source.iter().all(u8::is_ascii);
        if is_wide {
            emitter.unit = Unit::Byte;
            parsed.parse(source, grammar, Unit::Byte, charset, emitter.budget)?;
            readings.bytes = emitter.emit(parsed)?;
        }
        let nocase = grammar.flags.has(Flags::NOCASE);
        readings.has_literals = SHORTCUTS
            && match unit {
                // A valid name is folded by characters for the index, and by bytes for this program.
                Unit::Byte => !nocase || charset.is_single_byte(),
                Unit::Character => {
                    !is_wide || !charset.is_legacy() && (nocase || parsed.members.is_empty())
                }
            };
        let strategy = Strategy::Compiled(self.readings.next_index());
        self.readings.push(readings)?;
        Ok(Component { text, strategy })
    }
}

/// A group whose `)` is still to come.
#[derive(Clone, Copy)]
struct Group {
    operator: u8,
    start: u32,
    /// The token before the present option, which the next bar turns into a fork.
    option: u32,
    /// The latest jump to the group's end. Until that is known, each holds the one before.
    exit: Option<u32>,
}

struct Emitter<'a> {
    store: &'a mut Store,
    source: &'a [u8],
    /// The copy of the source in the store.
    stored: Span,
    grammar: Grammar,
    unit: Unit,
    charset: &'a dyn Charset,
    budget: &'a mut Budget,
}

impl Emitter<'_> {
    fn emit(&mut self, parsed: &Parsed) -> Result<Program> {
        let is_text = |piece: &&Piece| matches!(piece, Piece::Text(_));
        let (head, rest) = split(&parsed.pieces, parsed.pieces.iter().take_while(is_text).count());
        // In a legacy encoding, equal bytes at the end could be the inside of a character.
        let has_tail = !self.charset.is_legacy();
        let tail_len = rest.iter().rev().take_while(|piece| has_tail && is_text(piece)).count();
        let (mut middle, tail) = split(rest, rest.len() - tail_len);
        let (head, tail) = (self.text(head)?, self.text(tail)?);

        let base = self.store.tokens.len();
        let (mut open, mut shape) = (List::<Group>::new(), Shape::Wildcards);
        while let [piece, later @ ..] = middle {
            self.budget.afford(self.store.footprint() + open.footprint())?;
            let (texts, others) = split(middle, middle.iter().take_while(is_text).count());
            middle = if texts.is_empty() { later } else { others };
            let token = match *piece {
                Piece::Text(_) => match self.text(texts)? {
                    text if text.is_empty() => continue,
                    text => Token::Text(text),
                },
                Piece::Star if matches!(later, [Piece::Star, ..]) => continue,
                Piece::Star => Token::Star,
                Piece::Any => Token::Any,
                Piece::Bracket { negated, members } => {
                    self.bracket(negated, members.of(&parsed.members))?
                }
                Piece::Open(_) | Piece::Bar(_) | Piece::Close
                    if self.grammar.flags.has(Flags::EXTGLOB) =>
                {
                    shape = Shape::Groups;
                    self.group(*piece, &mut open, base)?;
                    continue;
                }
                _ => Token::Never,
            };
            self.store.tokens.push(token)?;
        }
        let middle = Span::rest(base, &self.store.tokens);
        Ok(Program { head, middle, tail, shape })
    }

    /// Stores a run of literal pieces as one text.
    fn text(&mut self, pieces: &[Piece]) -> Result<Span> {
        let start = self.store.text.len();
        for piece in pieces {
            let Piece::Text(span) = piece else { continue };
            let (text, out) = (span.of(self.source), &mut self.store.text);
            if self.grammar.flags.has(Flags::NOCASE) {
                append_lowercase(text, self.unit, self.charset, out, self.budget)?;
            } else {
                out.extend(text)?;
            }
        }
        Ok(Span::rest(start, &self.store.text))
    }

    fn bracket(&mut self, negated: bool, members: &[Member]) -> Result<Token> {
        let Self { charset, source, unit, .. } = *self;
        let is_character = |name: Span| charset.width(name.of(source), unit) == name.len();
        let is_element = |name: Span| is_character(name) || charset.is_contraction(name.of(source));
        let mut memo_limit = if charset.is_single_byte() { 256 } else { 128 };
        // Paying for the memo now keeps the cost of a match from depending on who came first.
        self.budget.work(bracket::cost(members).saturating_mul(usize::from(memo_limit) / 2))?;
        let first = self.store.members.len();
        for &member in members {
            let member = match member {
                Member::Element(name) if is_character(name) => member,
                Member::Element(name) if !is_element(name) => Member::Malformed,
                // In Czech, the `c` of `ch` is not equivalent to `c`.
                Member::Element(_) | Member::Equivalent(_) => {
                    memo_limit = 0;
                    member
                }
                Member::Range(low, high) if !is_element(low) || !is_element(high) => {
                    Member::Malformed
                }
                // To git even a reversed range holds its first character.
                Member::Range(low, _) if self.grammar.is_git() => {
                    self.store.members.push(Member::Element(low))?;
                    member
                }
                _ => member,
            };
            self.store.members.push(member)?;
        }
        let (members, source) = (Span::rest(first, &self.store.members), self.stored.start);
        let memo = Default::default();
        self.store.brackets.push(Bracket { members, source, negated, memo_limit, memo })?;
        Ok(Token::Bracket(self.store.brackets.next_index() - 1))
    }

    /// Groups become the forks and jumps of a Thompson automaton:
    ///
    /// ```text
    /// @(a|b)   body = Fork L, a, Jump E, L: b, E:
    /// ?(…)     Fork E, body, E:             *(…)   S: Fork E, body, Jump S, E:
    /// +(…)     S: body, Fork S              !(…)   Not E, body, Accept, E:
    /// ```
    fn group(&mut self, piece: Piece, open: &mut List<Group>, base: usize) -> Result<()> {
        let tokens = &mut self.store.tokens;
        let here = (tokens.len() - base) as u32;
        if let Piece::Open(operator) = piece {
            tokens.extend(&[Token::Jump(here + 1), Token::Jump(here + 2)])?;
            return open.push(Group { operator, start: here, option: here + 1, exit: None });
        }
        let mut replace = |at: u32, token| {
            tokens
                .get_mut(base + at as usize)
                .map(|old| core::mem::replace(old, token))
                .ok_or(Fatal::Bug)
        };
        if let (Piece::Bar(_), Some(group)) = (piece, open.last_mut()) {
            replace(core::mem::replace(&mut group.option, here + 1), Token::Fork(here + 1))?;
            let exit = Token::Jump(group.exit.replace(here).unwrap_or(here));
            return tokens.extend(&[exit, Token::Jump(here + 2)]);
        }
        let Group { operator, start, mut exit, .. } = open.pop().ok_or(Fatal::Bug)?;
        while let Some(at) = exit {
            exit = match replace(at, Token::Jump(here))? {
                Token::Jump(earlier) if earlier < at => Some(earlier),
                _ => None,
            };
        }
        let (opening, closing) = match operator {
            b'?' => (Token::Fork(here), None),
            b'*' => (Token::Fork(here + 1), Some(Token::Jump(start))),
            b'+' => (Token::Jump(start + 1), Some(Token::Fork(start))),
            b'!' => (Token::Not(here + 1), Some(Token::Accept)),
            _ => (Token::Jump(start + 1), None),
        };
        replace(start, opening)?;
        tokens.extend(closing.as_slice())
    }
}

fn split(pieces: &[Piece], at: usize) -> (&[Piece], &[Piece]) {
    (before(pieces, at), after(pieces, at))
}
