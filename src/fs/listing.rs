//! How a file system hands over the entries of a directory, and the prefilter that drops most of
//! them on the way.

use super::FileType;
use crate::config::Budget;
use crate::error::{Limit, Result};

/// The bits that every wanted name has in its first byte and in its last eight.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Prefilter {
    first: Bits,
    ending: Bits,
}

#[derive(Clone, Copy, PartialEq)]
struct Bits {
    mask: u64,
    value: u64,
}

impl Bits {
    const ANY: Self = Self { mask: 0, value: 0 };
    const NEVER: Self = Self { mask: 0, value: 1 };

    /// The last eight bytes of `text`, or as many as it has, with the last one highest.
    fn of(text: &[u8]) -> Self {
        let unused = u64::MAX.checked_shr(8 * text.len().min(8) as u32).unwrap_or(0);
        Self { mask: !unused, value: ending(text) }
    }

    fn in_common(self, other: Self) -> Self {
        let mask = self.mask & other.mask & !(self.value ^ other.value);
        Self { mask, value: self.value & mask }
    }

    fn hold_in(self, word: u64) -> bool {
        word & self.mask == self.value
    }
}

impl Default for Prefilter {
    fn default() -> Self {
        Self::NONE
    }
}

impl Prefilter {
    pub const ALL: Self = Self { first: Bits::ANY, ending: Bits::ANY };
    pub const NONE: Self = Self { first: Bits::NEVER, ending: Bits::NEVER };

    /// For names that begin with `head` and end in `tail`.
    pub fn new(head: &[u8], tail: &[u8]) -> Self {
        let first = |&byte: &u8| Bits { mask: 0xff, value: byte.into() };
        Self { first: head.first().map_or(Bits::ANY, first), ending: Bits::of(tail) }
    }

    /// One that passes all that either does.
    pub fn union(self, other: Self) -> Self {
        let first = self.first.in_common(other.first);
        match (self == Self::NONE, other == Self::NONE) {
            (true, _) => other,
            (_, true) => self,
            _ => Self { first, ending: self.ending.in_common(other.ending) },
        }
    }

    pub fn passes_first(&self, first: u8) -> bool {
        self.first.hold_in(first.into())
    }

    pub fn passes_ending(&self, ending: u64) -> bool {
        self.ending.hold_in(ending)
    }

    pub fn passes(&self, entry: &Entry<'_>) -> bool {
        entry.name.first().is_some_and(|&first| self.passes_first(first))
            && self.passes_ending(entry.ending)
    }
}

/// The last eight bytes, with the last one highest.
pub(crate) fn ending(name: &[u8]) -> u64 {
    let short = || name.iter().fold(0, |word, &byte| (word >> 8) | (u64::from(byte) << 56));
    name.last_chunk().map_or_else(short, |&last| u64::from_le_bytes(last))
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
    pub fn prefilter(&self, first: u8, d_type: u8) -> &Prefilter {
        let by_type = if d_type == FileType::File as u8 { &self.files } else { &self.others };
        if first == b'.' { &self.hidden } else { by_type }
    }
}

pub(crate) struct Entry<'a> {
    pub name: &'a [u8],
    /// Its [`ending`], though the bytes before a shorter name may be any.
    pub ending: u64,
    pub file_type: FileType,
}

/// Takes some entries, and tells whether it would now like a pause.
pub(crate) type Taker<'a> = dyn FnMut(&[Entry<'_>], &mut Budget) -> Result<bool> + 'a;

/// Where a file system puts the entries. After an error, the listing has to end.
pub(crate) struct Listing<'a> {
    pub interest: &'a Interest,
    pub(super) budget: &'a mut Budget,
    pub(super) take: &'a mut Taker<'a>,
}

impl Listing<'_> {
    /// Tells whether the listing may pause.
    pub fn add(&mut self, name: &[u8], file_type: FileType) -> Result<bool> {
        let entry = Entry { name, ending: ending(name), file_type };
        let prefilter =
            self.interest.prefilter(name.first().copied().unwrap_or(0), file_type as u8);
        self.add_all(prefilter.passes(&entry).then_some(entry).as_slice(), 1)
    }

    /// Adds those of `count` entries that have passed the prefilter.
    pub fn add_all(&mut self, entries: &[Entry<'_>], count: usize) -> Result<bool> {
        /// What an entry costs the kernel.
        const STEPS: usize = 100;

        self.budget.spend(Limit::Entries, count)?;
        self.budget.work(count * STEPS)?;
        Ok(!entries.is_empty() && (self.take)(entries, self.budget)?)
    }
}
