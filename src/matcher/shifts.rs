//! Matching many names against one component, with one look-up in a table for each character.
//!
//! A bit stands for each character that the component takes, and is set while the name so far can
//! have come that far. A character moves the bits on, and a star keeps the one before it.
//!
//! The tables learn characters as they come: those of ASCII, and in UTF-8 any that is valid. A name
//! with any other is left to the general way.

use super::program::{Shape, Token};
use super::subject::Subject;
use super::{Component, Context, Matchers, Name, Readings, Strategy, wildcard};
use crate::error::Result;
use crate::mem::List;
use crate::mem::bytes::mix;
use crate::text::{Encoding, Unit};

/// Fewer names than this do not pay for a table.
const WORTH_A_TABLE: u32 = 64;
/// It is set for the characters that have been learnt.
const KNOWN: u32 = 1 << 31;
const WIDE_BITS: u32 = 10;

#[derive(Default)]
pub(crate) struct Shifts {
    /// That of the component's readings.
    index: u32,
    names: u32,
    /// For each byte, the bits that take it.
    narrow: List<u32>,
    /// The same for longer characters, each with its key. The first to come to a place keeps it.
    wide: List<(u64, u32)>,
    stars: u32,
    last: u32,
}

/// The characters of `text` as UTF-8 would have them by their first bytes, if it is valid.
fn characters(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    core::iter::from_fn(move || {
        let character;
        let width = text.first()?.leading_ones().max(1) as usize;
        (character, text) = text.split_at_checked(width).unwrap_or((text, b""));
        Some(character)
    })
}

/// The key of a longer character, and its place.
fn locate(character: &[u8]) -> (u64, usize) {
    let key = character.iter().fold(0, |key, &byte| (key << 8) | u64::from(byte));
    (key, (mix(0, key) >> (64 - WIDE_BITS)) as usize)
}

impl Shifts {
    /// `None` if some character has not been learnt.
    fn run(&self, all_takers: impl Iterator<Item = u32>) -> Option<bool> {
        let (state, known) = all_takers.fold((1, KNOWN), |(state, known), takers| {
            ((state << 1) & takers | state & self.stars, known & takers)
        });
        (known != 0).then_some(state & self.last != 0)
    }

    fn run_on_bytes(&self, name: &[u8]) -> Option<bool> {
        let narrow = self.narrow.first_chunk::<256>()?;
        self.run(name.iter().map(|&byte| narrow.get(usize::from(byte)).map_or(0, |&takers| takers)))
    }

    fn takers(&self, character: &[u8]) -> u32 {
        let (key, place) = locate(character);
        match *character {
            [byte] => self.narrow.get(usize::from(byte)).map_or(0, |&takers| takers),
            _ => self.wide.get(place).filter(|known| known.0 == key).map_or(0, |known| known.1),
        }
    }
}

impl Matchers {
    /// [`Self::matches`] for a name that is not hidden. It is quicker for a component that comes
    /// again and again with the same `shifts`.
    pub fn matches_again(
        &self,
        component: Component,
        name: &[u8],
        shifts: &mut Shifts,
        context: &mut Context<'_>,
    ) -> Result<bool> {
        let answer = match component.strategy {
            Strategy::Compiled(index) => (index == shifts.index)
                .then(|| shifts.run_on_bytes(name))
                .flatten()
                .or_else(|| self.learn(index, name, shifts, context)),
            _ => None,
        };
        answer.map_or_else(|| self.matches(component, &mut Name::new(name), false, context), Ok)
    }

    /// Learns the characters of `name`, unless they are known and so give the answer.
    #[inline(never)] // It would slow the scan's loop down.
    fn learn(
        &self,
        index: u32,
        name: &[u8],
        shifts: &mut Shifts,
        context: &mut Context<'_>,
    ) -> Option<bool> {
        if index != shifts.index {
            *shifts = Shifts { index, ..Shifts::default() };
        }
        shifts.names = shifts.names.saturating_add(1);
        if shifts.names == WORTH_A_TABLE && !self.ignores_case() {
            // Without memory, only speed is lost.
            shifts.narrow.pad(256, 0).ok()?;
        }
        shifts.narrow.first()?;
        let answer = shifts.run(characters(name).map(|character| shifts.takers(character)));
        if answer.is_none()
            && characters(name).try_for_each(|one| self.learn_one(one, shifts, context)).is_none()
        {
            shifts.narrow = List::new();
        }
        answer
    }

    /// `None` if the component does not suit.
    fn learn_one(
        &self,
        character: &[u8],
        shifts: &mut Shifts,
        context: &mut Context<'_>,
    ) -> Option<()> {
        let readings = self.readings.get(shifts.index as usize)?;
        let is_utf8 = readings.characters.is_some() && context.charset.encoding() == Encoding::Utf8;
        let (key, place) = locate(character);
        let takers = match *character {
            [byte @ ..0x80] => shifts.narrow.get_mut(usize::from(byte))?,
            [_, _, ..] if is_utf8 && context.charset.decode(character) == Some(character.len()) => {
                shifts.wide.pad(1 << WIDE_BITS, (0, 0)).ok()?;
                let known = shifts.wide.get_mut(place)?;
                known.0 = if known.1 == 0 { key } else { known.0 };
                &mut known.1
            }
            _ => return Some(()),
        };
        if *takers == 0 {
            (*takers, shifts.stars, shifts.last) = self.bits(readings, character, context)?;
        }
        Some(())
    }

    /// The bits that take `character`, those that a star keeps, and the last.
    fn bits(
        &self,
        readings: &Readings,
        character: &[u8],
        context: &mut Context<'_>,
    ) -> Option<(u32, u32, u32)> {
        let (program, unit) = match readings.characters {
            Some(program) => (program, Unit::Character),
            None => (readings.bytes, Unit::Byte),
        };
        let Context { charset, scratch, budget } = context;
        let (charset, store, answers, end) =
            (*charset, &self.store, &mut scratch.answers, character.len());
        let mut subject =
            Subject { name: character, end, unit, nocase: false, charset, store, answers, budget };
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
                    let mut text = self.text(span);
                    while let Some((own, later)) = text.split_at_checked(charset.width(text, unit))
                    {
                        take(&mut last, own == character)?;
                        text = later;
                    }
                }
                _ => take(&mut last, wildcard::consume(token, &mut subject, 0).ok()?.is_some())?,
            }
        }
        Some((takers, stars, last))
    }
}
