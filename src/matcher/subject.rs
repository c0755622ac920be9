//! The name being matched, and how to read it.

use super::program::Store;
use crate::config::Budget;
use crate::error::{Fatal, Result};
use crate::mem::List;
use crate::mem::bytes::after;
use crate::profile::{self, inline};
use crate::text::{Case, Charset, Unit};

/// A name, with what has been worked out about it for earlier components.
pub(crate) struct Name<'a> {
    pub bytes: &'a [u8],
    unit: Option<Unit>,
    /// How it was read for the lower case that is in the scratch buffer.
    folded_by: Option<Unit>,
}

impl<'a> Name<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, unit: None, folded_by: None }
    }

    pub fn unit(&mut self, charset: &dyn Charset) -> Unit {
        *self.unit.get_or_insert_with(|| charset.unit_of(self.bytes))
    }

    /// In lower case.
    pub fn folded<'b>(
        &mut self,
        unit: Unit,
        charset: &dyn Charset,
        buffer: &'b mut Lowercase,
        budget: &mut Budget,
    ) -> Result<&'b [u8]> {
        let buffer = buffer.room().ok_or(Fatal::Bug)?.get_or_insert_default();
        if self.folded_by.replace(unit) != Some(unit) {
            buffer.clear();
            append_lowercase(self.bytes, unit, charset, buffer, budget)?;
        }
        Ok(buffer)
    }
}

/// The steps that one question to a locale takes.
pub(super) const QUESTION_STEPS: usize = 60;

pub(super) fn append_lowercase<const N: usize>(
    text: &[u8],
    unit: Unit,
    charset: &dyn Charset,
    out: &mut List<u8, N>,
    budget: &mut Budget,
) -> Result<()> {
    let mut rest = text;
    while let Some((character, later)) = rest.split_at_checked(charset.width(rest, unit)) {
        match character {
            // Turkish gives `I` another lower case; the rest of ASCII is the same everywhere.
            &[byte] if byte.is_ascii() && byte != b'I' => out.push(byte.to_ascii_lowercase())?,
            _ => {
                budget.work(QUESTION_STEPS)?;
                out.extend(charset.change_case(character, Case::Lower).as_bytes())?;
            }
        }
        rest = later;
    }
    budget.work(text.len())
}

pub(super) type Lowercase = profile::Folding<List<u8, { inline(256) }>>;

/// What matching against one set of components reuses, kept apart so that threads can share it.
#[derive(Default)]
pub(crate) struct Scratch {
    pub lowercase: Lowercase,
    pub(super) answers: profile::Speed<Answers>,
}

impl Scratch {
    /// Makes the cost of matching from here on independent of what came before.
    pub fn forget(&mut self) {
        self.answers = profile::Speed::empty();
    }
}

/// What brackets have said of characters of several bytes, since asking the locale is slow.
#[derive(Default)]
pub(super) struct Answers {
    /// A question and its answer, at a place that the question decides.
    table: List<(u64, bool)>,
    misses: usize,
}

impl Answers {
    const BITS: u32 = 12;
    /// Fewer questions than this do not pay for a table.
    const WORTH_A_TABLE: usize = 256;

    pub fn recall(&mut self, question: u64, ask: impl FnOnce() -> Result<bool>) -> Result<bool> {
        let place = (question.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::BITS)) as usize;
        if let Some(&(_, answer)) = self.table.get(place).filter(|known| known.0 == question) {
            return Ok(answer);
        }
        let answer = ask()?;
        self.misses += 1;
        if self.misses == Self::WORTH_A_TABLE {
            // Without memory, only speed is lost.
            let _ = self.table.pad(1 << Self::BITS, (0, false));
        }
        self.table.get_mut(place).into_iter().for_each(|known| *known = (question, answer));
        Ok(answer)
    }
}

/// One run of a program's middle.
pub(super) struct Subject<'a> {
    /// With `nocase`, it is in lower case.
    pub name: &'a [u8],
    /// Where the middle has to end.
    pub end: usize,
    pub unit: Unit,
    pub nocase: bool,
    pub charset: &'a dyn Charset,
    pub store: &'a Store,
    pub answers: &'a mut profile::Speed<Answers>,
    pub budget: &'a mut Budget,
}

impl Subject<'_> {
    pub fn width_at(&self, at: usize) -> usize {
        self.charset.width(after(self.name, at), self.unit)
    }
}
