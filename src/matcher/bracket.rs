//! Matching one character against a bracket.
//!
//! The locale is asked about one character and one member at a time, which keeps matching
//! polynomial whatever the libc does. Answers about single bytes are remembered, so after the
//! first few names a bracket is a bit set.

use super::program::{Bracket, Store};
use super::subject::{QUESTION_STEPS, Subject};
use crate::config::Budget;
use crate::error::{Fatal, Result};
use crate::mem::Span;
use crate::mem::bytes::{after, before, has_prefix};
use crate::syntax::Member;
use crate::text::{Case, Charset, Unit};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

impl Bracket {
    /// The word that has the two bits for `byte`, and how far up they are.
    fn memo_for(&self, byte: u8) -> Option<(&AtomicU32, u8)> {
        Some((self.memo.get(usize::from(byte / 16))?, byte % 16 * 2))
    }

    /// How many leading bytes of `text` are characters that the bracket is known to refuse.
    pub fn known_misses(&self, text: &[u8]) -> usize {
        let bits =
            |&byte: &u8| self.memo_for(byte).map(|(word, up)| (word.load(Relaxed) >> up) & 3);
        text.iter().take_while(|byte| bits(byte) == Some(1)).count()
    }
}

/// How many bytes the bracket takes at `at`, if it matches there.
pub(super) fn consume(index: u32, subject: &mut Subject<'_>, at: usize) -> Result<Option<usize>> {
    let bracket = subject.store.brackets.get(index as usize).ok_or(Fatal::Bug)?;
    let rest = after(subject.name, at);
    let Some(&byte) = rest.first() else { return Ok(None) };
    match bracket.memo_for(byte).map(|(word, up)| (word.load(Relaxed) >> up) & 3) {
        Some(1) => Ok(None),
        Some(3) => Ok(Some(1)),
        _ => learn(index, bracket, rest, subject),
    }
}

#[cold]
fn learn(
    index: u32,
    bracket: &Bracket,
    rest: &[u8],
    subject: &mut Subject<'_>,
) -> Result<Option<usize>> {
    let Subject { unit, nocase, charset, store, .. } = *subject;
    let question = Question { bracket, store, unit, nocase, charset };
    let character = before(rest, charset.width(rest, unit));
    let byte = character.first().map_or(0, |&byte| byte);
    if let Some((word, up)) =
        bracket.memo_for(byte).filter(|_| u16::from(byte) < bracket.memo_limit)
    {
        // This was paid for when the bracket was compiled.
        let taken = question.ask(character, &mut Budget::default())?;
        word.store(word.load(Relaxed) | ((1 | (u32::from(taken.is_some()) << 1)) << up), Relaxed);
        return Ok(taken);
    }
    let is_alone = bracket.memo_limit > 0 && unit == Unit::Character && character.len() <= 4;
    let Some(answers) = subject.answers.room().filter(|_| is_alone) else {
        return question.ask(rest, subject.budget);
    };
    let bytes = character.iter().fold(0, |bytes, &byte| (bytes << 8) | u64::from(byte));
    let key = (u64::from(index) << 32) | bytes;
    let ask = || Ok(question.ask(character, subject.budget)?.is_some());
    Ok(answers.get_or_insert_default().recall(key, ask)?.then_some(character.len()))
}

struct Question<'a> {
    bracket: &'a Bracket,
    store: &'a Store,
    unit: Unit,
    nocase: bool,
    charset: &'a dyn Charset,
}

impl Question<'_> {
    fn ask(&self, rest: &[u8], budget: &mut Budget) -> Result<Option<usize>> {
        let Self { bracket, charset, .. } = *self;
        budget.work(cost(bracket.members.of(&self.store.members)))?;
        let character = before(rest, charset.width(rest, self.unit));
        let upper = self.nocase.then(|| charset.change_case(character, Case::Upper));
        for &member in bracket.members.of(&self.store.members) {
            // As in glibc, members before a malformed one still count.
            if matches!(member, Member::Malformed) {
                return Ok(None);
            }
            let found = self
                .take(member, rest)
                .or_else(|| self.take(member, upper.as_ref()?.as_bytes()).map(|_| character.len()));
            if found.is_some() {
                return Ok(found.filter(|_| !bracket.negated));
            }
        }
        Ok(bracket.negated.then_some(character.len()))
    }

    fn take(&self, member: Member, rest: &[u8]) -> Option<usize> {
        let Self { charset, unit, .. } = *self;
        let character = rest.get(..charset.width(rest, unit))?;
        let text = |span: Span| span.of(after(&self.store.text, self.bracket.source as usize));
        let is_member = match member {
            Member::Element(name) => {
                let fits = name.len() >= character.len() && has_prefix(rest, text(name));
                return fits.then_some(name.len());
            }
            Member::Range(low, high) => charset.in_range(character, text(low), text(high), unit),
            Member::Class(name) => charset.in_class(character, text(name)) == Some(true),
            Member::Equivalent(name) => charset.is_equivalent(rest, text(name), unit),
            Member::Malformed => false,
        };
        is_member.then_some(character.len())
    }
}

/// The steps that it takes to ask about one character.
pub(super) fn cost(members: &[Member]) -> usize {
    let steps = |member: &Member| match member {
        Member::Element(_) | Member::Malformed => 8,
        _ => 4 * QUESTION_STEPS,
    };
    members.iter().map(steps).fold(QUESTION_STEPS, usize::saturating_add)
}
