//! How a file system hands the entries of a directory to the engine, and the prefilter that drops
//! most of them on the way.

use super::FileType;
use crate::config::{Budget, cost};
use crate::error::{Limit, Result};

/// How many of a name's last bytes [`ends`] holds.
pub(crate) const ENDS_BYTES: usize = 7;
/// The bits of [`ends`] that hold a name's first byte.
const FIRST_BYTE: u64 = 0xff;

/// The two ends of a name as one word. The lowest byte is the name's first, and above it are the
/// last seven, with the very last one highest. Zeros stand for the bytes that a short name lacks.
#[inline]
pub(crate) fn ends(name: &[u8]) -> u64 {
    let last = match name.last_chunk() {
        Some(&last) => u64::from_le_bytes(last),
        None => name.iter().fold(0, |word, &byte| (word >> 8) | (u64::from(byte) << 56)),
    };
    with_first_byte(last, name.first().copied().unwrap_or(0))
}

/// [`ends`], from a little-endian load of the eight bytes that end with a name.
pub(crate) fn with_first_byte(last: u64, first: u8) -> u64 {
    (last & !FIRST_BYTE) | u64::from(first)
}

/// A test of one AND and one comparison that every wanted name passes, and most others fail. It
/// holds the bits that the [`ends`] of all wanted names agree on.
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

    /// Passes the names that begin with `head` and end in `tail`.
    pub fn new(head: &[u8], tail: &[u8]) -> Self {
        let mask = !(u64::MAX >> (8 * tail.len().min(ENDS_BYTES)));
        let value = ends(tail) & mask;
        match head.first() {
            Some(&first) => Self { mask: mask | FIRST_BYTE, value: with_first_byte(value, first) },
            None => Self { mask, value },
        }
    }

    /// Passes the same names with one more byte at their end.
    pub fn with_last_byte(self, last: u8) -> Self {
        let push = |word: u64, byte: u8| {
            with_first_byte((word >> 8) | (u64::from(byte) << 56), word as u8)
        };
        Self { mask: push(self.mask, 0xff), value: push(self.value, last) }
    }

    /// Passes whatever ends like the same names, such as their paths.
    pub fn without_first_byte(self) -> Self {
        Self { mask: self.mask & !FIRST_BYTE, value: self.value & !FIRST_BYTE }
    }

    /// Passes all that either does, and perhaps more.
    pub fn union(self, other: Self) -> Self {
        let mask = self.mask & other.mask & !(self.value ^ other.value);
        match (self, other) {
            (Self::NONE, only) | (only, Self::NONE) => only,
            _ => Self { mask, value: self.value & mask },
        }
    }

    /// Whether a name with this first byte can pass.
    pub fn passes_first(&self, first: u8) -> bool {
        first & self.mask as u8 == self.value as u8
    }

    pub fn passes(&self, ends: u64) -> bool {
        ends & self.mask == self.value
    }
}

/// The entries that the engine has a use for in one directory.
#[derive(Clone, Copy, Default)]
pub(crate) struct Interest {
    /// The prefilter for regular files.
    pub files: Prefilter,
    /// The prefilter for every other type, the unknown one included.
    pub others: Prefilter,
    /// The prefilter for names with a leading dot, whatever their type.
    pub hidden: Prefilter,
}

impl Interest {
    pub const ALL: Self =
        Self { files: Prefilter::ALL, others: Prefilter::ALL, hidden: Prefilter::ALL };

    /// The prefilter for an entry with this first byte and this `d_type`.
    pub fn prefilter(&self, first: u8, d_type: u8) -> &Prefilter {
        let by_type = if d_type == FileType::File as u8 { &self.files } else { &self.others };
        if first == b'.' { &self.hidden } else { by_type }
    }
}

/// An entry that has passed its prefilter.
pub(crate) struct Entry<'a> {
    pub name: &'a [u8],
    /// The name's [`ends`], except that the bytes which a short name lacks may have any value.
    pub ends: u64,
    pub file_type: FileType,
}

/// Takes some entries, and returns whether it would now like the listing to pause.
pub(crate) type EntrySink<'a> = dyn FnMut(&[Entry], &mut Budget) -> Result<bool> + 'a;

/// Where a file system puts the entries that it reads. If a method fails, the listing has to end.
pub(crate) struct Listing<'a> {
    pub interest: &'a Interest,
    pub budget: &'a mut Budget,
    pub(super) sink: &'a mut EntrySink<'a>,
}

impl Listing<'_> {
    /// Adds one entry, and returns whether the engine would like the listing to pause.
    pub fn add(&mut self, name: &[u8], file_type: FileType) -> Result<bool> {
        let ends = ends(name);
        let passes = self.interest.prefilter(ends as u8, file_type as u8).passes(ends);
        let entry = (passes && !name.is_empty()).then_some(Entry { name, ends, file_type });
        self.add_prefiltered(entry.as_slice(), 1)
    }

    /// Like [`Self::add`], for the `entries` that are left of `read_count` after the prefilter.
    pub fn add_prefiltered(&mut self, entries: &[Entry], read_count: usize) -> Result<bool> {
        self.budget.spend(Limit::Entries, read_count)?;
        self.budget.spend_work(read_count * cost::ENTRY_READ)?;
        Ok(!entries.is_empty() && (self.sink)(entries, self.budget)?)
    }
}
