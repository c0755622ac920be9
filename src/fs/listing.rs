//! How a file system hands over the entries of a directory, and the prefilter that drops most of
//! them on the way.

use super::FileType;
use crate::config::Budget;
use crate::error::{Limit, Result};

/// The bits that the [`ends`] of every wanted name have.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Prefilter {
    mask: u64,
    value: u64,
}

impl Default for Prefilter {
    fn default() -> Self {
        Self::NONE
    }
}

impl Prefilter {
    pub const ALL: Self = Self { mask: 0, value: 0 };
    pub const NONE: Self = Self { mask: 0, value: 1 };

    /// For names that begin with `head` and end in `tail`.
    pub fn new(head: &[u8], tail: &[u8]) -> Self {
        let known = !(u64::MAX >> (8 * tail.len().min(7)));
        let (mask, first) = head.first().map_or((0, 0), |&first| (0xff, first.into()));
        Self { mask: known | mask, value: ends(tail) & known | first }
    }

    /// For the same names with one more byte at the end.
    pub fn then(self, last: u8) -> Self {
        let push = |word: u64, byte: u8| word & 0xff | (word >> 16) << 8 | u64::from(byte) << 56;
        Self { mask: push(self.mask, 0xff), value: push(self.value, last) }
    }

    /// For the paths that end in those names.
    pub fn after_any_text(self) -> Self {
        Self { mask: self.mask & !0xff, value: self.value & !0xff }
    }

    /// One that passes all that either does.
    pub fn union(self, other: Self) -> Self {
        let mask = self.mask & other.mask & !(self.value ^ other.value);
        match (self, other) {
            (Self::NONE, only) | (only, Self::NONE) => only,
            _ => Self { mask, value: self.value & mask },
        }
    }

    pub fn passes_first(&self, first: u8) -> bool {
        first & self.mask as u8 == self.value as u8
    }

    pub fn passes(&self, ends: u64) -> bool {
        ends & self.mask == self.value
    }
}

/// The first byte, and above it the last seven, with the last one highest.
pub(crate) fn ends(name: &[u8]) -> u64 {
    let short = || name.iter().fold(0, |word, &byte| (word >> 8) | (u64::from(byte) << 56));
    let last = name.last_chunk().map_or_else(short, |&last| u64::from_le_bytes(last));
    last & !0xff | name.first().map_or(0, |&first| first.into())
}

/// The entries that a reader has a use for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Interest {
    pub files: Prefilter,
    /// For all that may be a directory, or is no regular file.
    pub others: Prefilter,
    /// For names with a leading dot, of any type.
    pub hidden: Prefilter,
}

impl Interest {
    pub const ALL: Self =
        Self { files: Prefilter::ALL, others: Prefilter::ALL, hidden: Prefilter::ALL };

    pub fn prefilter(&self, first: u8, d_type: u8) -> &Prefilter {
        let by_type = if d_type == FileType::File as u8 { &self.files } else { &self.others };
        if first == b'.' { &self.hidden } else { by_type }
    }
}

pub(crate) struct Entry<'a> {
    pub name: &'a [u8],
    /// Its [`ends`], though the bytes before a shorter name may be any.
    pub ends: u64,
    pub file_type: FileType,
}

/// Takes some entries, and tells whether it would now like a pause.
pub(crate) type Taker<'a> = dyn FnMut(&[Entry], &mut Budget) -> Result<bool> + 'a;

/// Where a file system puts the entries. After an error, the listing has to end.
pub(crate) struct Listing<'a> {
    pub interest: &'a Interest,
    pub(super) budget: &'a mut Budget,
    pub(super) take: &'a mut Taker<'a>,
}

impl Listing<'_> {
    /// Tells whether the listing may pause.
    pub fn add(&mut self, name: &[u8], file_type: FileType) -> Result<bool> {
        let ends = ends(name);
        let passes = self.interest.prefilter(ends as u8, file_type as u8).passes(ends);
        let entry = (passes && !name.is_empty()).then_some(Entry { name, ends, file_type });
        self.add_all(entry.as_slice(), 1)
    }

    /// Adds those of `count` entries that have passed the prefilter.
    pub fn add_all(&mut self, entries: &[Entry], count: usize) -> Result<bool> {
        /// What an entry costs the kernel.
        const STEPS: usize = 100;

        self.budget.spend(Limit::Entries, count)?;
        self.budget.spend_work(count * STEPS)?;
        Ok(!entries.is_empty() && (self.take)(entries, self.budget)?)
    }
}
