//! How a file system hands over the entries of a directory, and the prefilter that drops most of
//! them on the way.

use super::FileType;
use crate::mem::{after, before};
use core::ops::ControlFlow;

/// The bits that every wanted name has in its first byte and in its last eight.
#[derive(Clone, Copy)]
pub(crate) struct Prefilter {
    first: Bits,
    ending: Bits,
}

#[derive(Clone, Copy)]
struct Bits {
    mask: u64,
    value: u64,
}

impl Bits {
    /// The last eight bytes of `text`, or as many as it has, with the last one highest.
    fn of(text: &[u8]) -> Self {
        let last = after(text, text.len().saturating_sub(Prefilter::ENDING)).iter();
        last.fold(Self { mask: 0, value: 0 }, |bits, &byte| Self {
            mask: (bits.mask >> 8) | (0xff << 56),
            value: (bits.value >> 8) | (u64::from(byte) << 56),
        })
    }

    fn in_common(self, other: Self) -> Self {
        let mask = self.mask & other.mask & !(self.value ^ other.value);
        Self { mask, value: self.value & mask }
    }

    fn hold_in(self, word: u64) -> bool {
        word & self.mask == self.value
    }
}

impl Prefilter {
    /// How many bytes of a tail count.
    pub const ENDING: usize = 8;
    pub const ALL: Self =
        Self { first: Bits { mask: 0, value: 0 }, ending: Bits { mask: 0, value: 0 } };
    pub const NONE: Self = Self { first: Bits { mask: 0, value: 1 }, ..Self::ALL };

    /// For names that begin with `head` and end in `tail`.
    pub fn new(head: &[u8], tail: &[u8]) -> Self {
        let first = |&byte: &u8| Bits { mask: 0xff, value: byte.into() };
        Self { first: head.first().map_or(Self::ALL.first, first), ending: Bits::of(tail) }
    }

    /// One that passes all that either does.
    pub fn union(self, other: Self) -> Self {
        match (self.passes_any(), other.passes_any()) {
            (false, _) => other,
            (_, false) => self,
            _ => Self {
                first: self.first.in_common(other.first),
                ending: self.ending.in_common(other.ending),
            },
        }
    }

    fn passes_any(&self) -> bool {
        self.first.hold_in(self.first.value)
    }

    pub fn passes(&self, name: &[u8]) -> bool {
        self.passes_ends(name.first().copied().unwrap_or(0), ending(name))
    }

    fn passes_ends(&self, first: u8, ending: u64) -> bool {
        self.first.hold_in(first.into()) && self.ending.hold_in(ending)
    }
}

/// The last eight bytes, with the last one highest.
pub(crate) fn ending(name: &[u8]) -> u64 {
    name.last_chunk().map_or_else(|| Bits::of(name).value, |&last| u64::from_le_bytes(last))
}

/// The entries that a reader has a use for.
#[derive(Clone, Copy)]
pub(crate) struct Interest {
    pub files: Prefilter,
    /// For all that may be a directory, or is no regular file.
    pub others: Prefilter,
    /// Whether to pass the names with a leading dot, to which the prefilters do not apply.
    pub hidden: bool,
}

/// Takes an entry, and tells whether it would now like a pause.
type Taker<'a> = dyn FnMut(&[u8], FileType) -> ControlFlow<(), bool> + 'a;

/// Where a file system puts the entries.
pub(crate) struct Listing<'a> {
    pub(super) interest: Interest,
    /// How many entries have come, and how many may.
    pub(super) count: u64,
    pub(super) limit: u64,
    pub(super) take: &'a mut Taker<'a>,
}

/// An entry, with the parts of its name that a reader can get at cheaply.
pub(crate) struct Entry<'a> {
    /// The name is the first `len` bytes.
    pub padded: &'a [u8],
    pub len: usize,
    pub first: u8,
    /// The last eight bytes, in little-endian order. Those before a shorter name may be any.
    pub ending: u64,
    pub d_type: u8,
}

impl Interest {
    fn covers(&self, &Entry { first, ending, d_type, .. }: &Entry<'_>) -> bool {
        let prefilter = if d_type == FileType::File as u8 { &self.files } else { &self.others };
        if first == b'.' { self.hidden } else { prefilter.passes_ends(first, ending) }
    }
}

impl Listing<'_> {
    /// Breaks if the listing is to end, and otherwise tells whether it may pause.
    pub fn add(&mut self, name: &[u8], file_type: FileType) -> ControlFlow<(), bool> {
        let (len, first) = (name.len(), name.first().copied().unwrap_or(0));
        let entry =
            Entry { padded: name, len, first, ending: ending(name), d_type: file_type as u8 };
        self.add_all([entry].into_iter())
    }

    pub fn add_all<'n>(
        &mut self,
        entries: impl Iterator<Item = Entry<'n>>,
    ) -> ControlFlow<(), bool> {
        let (interest, mut count, mut pauses) = (self.interest, self.count, false);
        for entry in entries {
            count += 1;
            if interest.covers(&entry) && entry.len > 0 {
                self.count = count;
                if count > self.limit {
                    break;
                }
                pauses = (self.take)(
                    before(entry.padded, entry.len),
                    FileType::from_d_type(entry.d_type),
                )?;
            }
        }
        self.count = count;
        if count > self.limit { ControlFlow::Break(()) } else { ControlFlow::Continue(pauses) }
    }
}
