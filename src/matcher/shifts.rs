//! Matching many ASCII names against one component, with one look-up in a table for each byte.
//!
//! A bit stands for each character that the component takes, and is set while the name so far can
//! have come that far. A byte moves the bits on, and a star keeps the one before it.

use super::program::{Shape, Token};
use super::subject::Subject;
use super::{Component, Context, Matchers, Name, Strategy, wildcard};
use crate::error::Result;
use crate::mem::List;
use crate::text::Unit;

/// Fewer names than this do not pay for a table.
const WORTH_A_TABLE: u32 = 64;
/// In the table, it marks the bytes that have been learnt.
const KNOWN: u32 = 1 << 31;

#[derive(Default)]
pub(crate) struct Shifts {
    /// That of the component's readings.
    index: u32,
    names: u32,
    /// For each byte, the bits of the characters that take it.
    table: List<u32>,
    stars: u32,
    last: u32,
}

impl Shifts {
    /// `None` if some byte has not been learnt.
    #[inline]
    fn run(&self, name: &[u8]) -> Option<bool> {
        let table = self.table.first_chunk::<256>()?;
        let (mut state, mut known) = (1, KNOWN);
        for &byte in name {
            let takers = table.get(usize::from(byte))?;
            (state, known) = ((state << 1) & takers | state & self.stars, known & takers);
        }
        (known != 0).then_some(state & self.last != 0)
    }
}

impl Matchers {
    /// [`Self::matches`] for a name that is not hidden. It is quicker for a component that comes
    /// again and again with the same `shifts`.
    #[inline]
    pub fn matches_again(
        &self,
        component: Component,
        name: &[u8],
        shifts: &mut Shifts,
        context: &mut Context<'_>,
    ) -> Result<bool> {
        if let Strategy::Compiled(index) = component.strategy {
            if let Some(answer) = (index == shifts.index).then(|| shifts.run(name)).flatten() {
                return Ok(answer);
            }
            self.learn(index, name, shifts, context);
        }
        self.matches(component, &mut Name::new(name), false, context)
    }

    #[cold]
    fn learn(&self, index: u32, name: &[u8], shifts: &mut Shifts, context: &mut Context<'_>) {
        if index != shifts.index {
            *shifts = Shifts { index, ..Shifts::default() };
        }
        shifts.names = shifts.names.saturating_add(1);
        // Without memory, only speed is lost.
        if shifts.names == WORTH_A_TABLE && !self.ignores_case() {
            let _ = shifts.table.pad(256, 0);
        }
        for &byte in name.iter().filter(|byte| byte.is_ascii()) {
            if shifts.table.get(usize::from(byte)) == Some(&0)
                && self.learn_byte(byte, shifts, context).is_none()
            {
                shifts.table = List::new();
            }
        }
    }

    /// `None` if the component does not suit.
    fn learn_byte(&self, byte: u8, shifts: &mut Shifts, context: &mut Context<'_>) -> Option<()> {
        let readings = self.readings.get(shifts.index as usize)?;
        let (program, unit) = match readings.characters {
            Some(program) => (program, Unit::Character),
            None => (readings.bytes, Unit::Byte),
        };
        let Context { charset, scratch, budget } = context;
        let (store, answers) = (&self.store, &mut scratch.answers);
        let mut subject = Subject {
            name: &[byte],
            end: 1,
            unit,
            nocase: false,
            charset: *charset,
            store,
            answers,
            budget,
        };
        let middle = program.middle.of(&store.tokens).iter().copied();
        let (mut takers, mut stars, mut last) = (KNOWN, 0, 1);
        let mut take = |last: &mut u32, takes: bool| {
            *last = Some(*last << 1).filter(|&next| next < KNOWN)?;
            takers |= if takes { *last } else { 0 };
            Some(())
        };
        for token in
            [Token::Text(program.head)].into_iter().chain(middle).chain([Token::Text(program.tail)])
        {
            match token {
                _ if program.shape != Shape::Wildcards => return None,
                Token::Bracket(at) if store.brackets.get(at as usize)?.memo_limit == 0 => {
                    return None;
                }
                Token::Star => stars |= last,
                Token::Text(span) => {
                    self.text(span).iter().try_for_each(|&own| take(&mut last, own == byte))?
                }
                _ => take(&mut last, wildcard::consume(token, &mut subject, 0).ok()?.is_some())?,
            }
        }
        (*shifts.table.get_mut(usize::from(byte))?, shifts.stars, shifts.last) =
            (takers, stars, last);
        Some(())
    }
}
