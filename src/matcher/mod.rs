//! Matching one name against one component of a pattern.
//!
//! Most components are a name or have one star, and are matched straight from their text. For the
//! rest, [`compile`] makes tokens, which [`wildcard`] runs, or [`groups`] if they have any.

mod bracket;
mod compile;
mod ends;
mod groups;
mod program;
mod subject;
mod wildcard;

pub(crate) use subject::{Name, Scratch};

use crate::config::{Budget, Flags};
use crate::error::{Fatal, Result};
use crate::mem::bytes::{after, before, same};
use crate::mem::{List, Span};
use crate::profile::{self, inline};
use crate::syntax::Grammar;
use crate::text::{Charset, Unit};
use ends::Ends;
use program::{Program, Shape, Store, Token};
use subject::Subject;

#[derive(Clone, Copy)]
pub(crate) struct Component {
    /// A literal's name, or else the source.
    pub text: Span,
    strategy: Strategy,
}

#[derive(Clone, Copy)]
enum Strategy {
    Exact,
    /// The text is all literal but for a star at this offset.
    OneStar(u32),
    /// The index of its [`Readings`].
    Compiled(u32),
}

impl Component {
    pub const EMPTY: Self = Self { text: Span { start: 0, end: 0 }, strategy: Strategy::Exact };
}

/// A valid name is matched by characters, and any other by bytes.
#[derive(Clone, Copy)]
struct Readings {
    /// `None` if the encoding has single bytes, or the component itself is invalid.
    characters: Option<Program>,
    bytes: Program,
    /// The first program's literal text is as [`Matchers::literals`] promises.
    has_literals: bool,
}

/// The literal text that every match has.
#[derive(Clone, Copy, Default)]
pub(crate) struct Literals<'a> {
    pub head: &'a [u8],
    /// The longest stretch between the two.
    pub inner: &'a [u8],
    pub tail: &'a [u8],
    /// The head is all that there is to the component.
    pub is_whole: bool,
}

/// What matching needs besides a component and a name.
pub(crate) struct Context<'a> {
    pub charset: &'a dyn Charset,
    pub scratch: &'a mut Scratch,
    pub budget: &'a mut Budget,
}

/// Compiled components. They share a few lists, so a million cost no more allocations than one.
pub(crate) struct Matchers {
    grammar: Grammar,
    readings: List<Readings, { inline(2) }>,
    store: Store,
}

impl Matchers {
    pub fn new(grammar: Grammar) -> Self {
        Self { grammar, readings: List::new(), store: Store::default() }
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { readings: List::of(&self.readings)?, store: self.store.try_clone()?, ..*self })
    }

    pub fn footprint(&self) -> usize {
        self.readings.footprint() + self.store.footprint()
    }

    pub fn text(&self, span: Span) -> &[u8] {
        span.of(&self.store.text)
    }

    pub fn ignores_case(&self) -> bool {
        self.grammar.flags.has(Flags::NOCASE)
    }

    /// Under NOCASE these are in lower case, and hold for a valid name [folded](Name::folded).
    pub fn literals(&self, component: Component) -> Literals<'_> {
        let (text, none) = (self.text(component.text), Literals::default());
        let program = match component.strategy {
            Strategy::Exact if self.ignores_case() && has_case(text) => return none,
            Strategy::Exact => return Literals { head: text, tail: text, is_whole: true, ..none },
            Strategy::OneStar(at) => {
                let (head, tail) = (before(text, at as usize), after(text, at as usize + 1));
                return Literals { head, tail, ..none };
            }
            Strategy::Compiled(index) => match self.readings.get(index as usize) {
                Some(readings) if readings.has_literals => {
                    readings.characters.unwrap_or(readings.bytes)
                }
                _ => return none,
            },
        };
        let (head, tail) = (self.text(program.head), self.text(program.tail));
        let tokens = if program.shape == Shape::Groups { Span::default() } else { program.middle };
        let texts = tokens.of(&self.store.tokens).iter().map(|token| match token {
            Token::Text(span) => self.text(*span),
            _ => b"",
        });
        let inner = texts.max_by_key(|text| text.len()).unwrap_or_default();
        let is_whole = program.middle.is_empty();
        Literals { head, inner, tail: if is_whole { head } else { tail }, is_whole }
    }

    /// The head and the tail of its [literals](Self::literals).
    pub fn ends(&self, component: Component) -> (&[u8], &[u8]) {
        self.around_star(component).unwrap_or_else(|| {
            let Literals { head, tail, .. } = self.literals(component);
            (head, tail)
        })
    }

    /// Whether it may match a leading dot that its wildcards cannot.
    pub fn may_take_hidden(&self, component: Component) -> bool {
        matches!(component.strategy, Strategy::Compiled(_))
            || self.text(component.text).starts_with(b".")
    }

    /// The texts on either side of the star, for a component in which nothing else is special.
    pub fn around_star(&self, component: Component) -> Option<(&[u8], &[u8])> {
        let (Strategy::OneStar(at), true) = (component.strategy, profile::SHORTCUTS) else {
            return None;
        };
        let (head, rest) = self.text(component.text).split_at_checked(at as usize)?;
        Some((head, after(rest, 1)))
    }

    /// Whether `name` matches. Unless `dots` is set, only a literal dot matches a leading one.
    pub fn matches(
        &self,
        component: Component,
        name: &mut Name<'_>,
        dots: bool,
        context: &mut Context<'_>,
    ) -> Result<bool> {
        let text = self.text(component.text);
        match component.strategy {
            Strategy::Exact => Ok(same(text, name.bytes)),
            Strategy::OneStar(_) => Ok(self
                .around_star(component)
                .is_some_and(|(head, tail)| Ends::new(head, tail, dots).fit(name.bytes))),
            Strategy::Compiled(index) => self.run(index, name, dots, context),
        }
    }

    #[inline(never)] // It is large, and would slow the other strategies down.
    fn run(
        &self,
        index: u32,
        name: &mut Name<'_>,
        dots: bool,
        context: &mut Context<'_>,
    ) -> Result<bool> {
        let Context { charset, scratch, budget } = context;
        let readings = self.readings.get(index as usize).ok_or(Fatal::Bug)?;
        let (program, unit) = match &readings.characters {
            Some(program) if name.unit(*charset) == Unit::Character => (program, Unit::Character),
            _ => (&readings.bytes, Unit::Byte),
        };
        let Scratch { lowercase, answers } = scratch;
        let name = match self.ignores_case() {
            true => name.folded(unit, *charset, lowercase, budget)?,
            false => name.bytes,
        };
        let (head, tail) = (self.text(program.head), self.text(program.tail));
        if !Ends::new(head, tail, true).fit(name) {
            return Ok(false);
        }
        let hidden = head.is_empty() && !dots && name.first() == Some(&b'.');
        let (store, nocase, end) = (&self.store, self.ignores_case(), name.len() - tail.len());
        let mut subject =
            Subject { name, end, unit, nocase, charset: *charset, store, answers, budget };
        let tokens = program.middle.of(&store.tokens);
        match program.shape {
            Shape::Wildcards => Ok(!hidden && wildcard::run(tokens, &mut subject, head.len())?),
            Shape::Groups => {
                let mut groups = profile::Groups::with(|| Some(groups::Automaton::default()));
                groups.get_mut().ok_or(Fatal::Bug)?.run(tokens, &mut subject, head.len(), hidden)
            }
        }
    }
}

/// Whether ignoring case could make a difference to `text`.
pub(crate) fn has_case(text: &[u8]) -> bool {
    text.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
}

#[cfg(test)]
mod tests;
