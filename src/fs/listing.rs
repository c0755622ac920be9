//! How a file system hands over the entries of a directory.

use super::public::FileType;
use crate::error::Result;
use crate::mem::bytes::after;
use core::ops::ControlFlow;

/// Takes some entries, and tells whether it would now like a pause.
pub(crate) type Listing<'a> = dyn FnMut(Entries<'_>) -> ControlFlow<(), bool> + 'a;

#[derive(Clone, Copy)]
pub(crate) enum Entries<'a> {
    One(&'a [u8], FileType),
    /// Each is a `struct linux_dirent64`. Reading them where they are used saves a call for each.
    #[cfg(backend = "linux")]
    Records(&'a [u8]),
}

impl Entries<'_> {
    /// Visits all but some files that `sieve` stops, and returns how many there were.
    pub fn visit(
        self,
        sieve: Sieve,
        mut visit: impl FnMut(&[u8], FileType) -> Result<()>,
    ) -> Result<usize> {
        let (mut one, mut records, mut count) = match self {
            Self::One(name, file_type) => (Some((name, file_type)), &[][..], 0),
            #[cfg(backend = "linux")]
            Self::Records(records) => (None, records, 0),
        };
        while let Some((name, file_type)) =
            one.take().or_else(|| next_record(&mut records, sieve, &mut count))
        {
            count += 1;
            if !name.is_empty() {
                visit(name, file_type)?;
            }
        }
        Ok(count)
    }
}

const HEADER: usize = 19;

/// The next entry but for the files that `sieve` stops, which it adds to `count`.
fn next_record<'a>(
    records: &mut &'a [u8],
    sieve: Sieve,
    count: &mut usize,
) -> Option<(&'a [u8], FileType)> {
    while let Some(&[.., low, high, d_type, _, _, _, _, _]) = records.first_chunk::<24>() {
        let record;
        (record, *records) =
            records.split_at_checked(usize::from(u16::from_ne_bytes([low, high])))?;
        if d_type != FileType::File as u8 {
            return Some((name(record)?, FileType::from_d_type(d_type)));
        }
        if sieve.first != 0 {
            let name = name(record)?;
            if sieve.passes(name) {
                return Some((name, FileType::File));
            }
        }
        *count += 1;
    }
    None
}

/// Records are padded to eight bytes, so the NUL is among the last eight. Finding it there
/// without a loop saves a mispredicted branch for each name.
fn name(record: &[u8]) -> Option<&[u8]> {
    const ONES: u64 = u64::MAX / 0xff;
    // In the shortest record, three of these bytes are still the header's.
    let header = if record.len() < HEADER + 8 { 0xff_ffff } else { 0 };
    let word = u64::from_le_bytes(*record.last_chunk()?) | header;
    let zeros = word.wrapping_sub(ONES) & !word & (ONES << 7);
    after(record, HEADER)
        .get(..(record.len() + zeros.trailing_zeros() as usize / 8).wrapping_sub(HEADER + 8))
}

/// A test of a few instructions that turns most names away before a matcher sees them: the first
/// and last bytes that a name may have, as sets of their low five bits.
#[derive(Clone, Copy)]
pub(crate) struct Sieve {
    first: u32,
    last: u32,
}

impl Sieve {
    pub const NONE: Self = Self { first: 0, last: 0 };
    pub const ALL: Self = Self { first: u32::MAX, last: u32::MAX };

    /// For names that begin with `head` and end in `tail`.
    pub fn new(head: &[u8], tail: &[u8]) -> Self {
        let set = |byte: Option<&u8>| byte.map_or(u32::MAX, |byte| 1 << (byte % 32));
        Self { first: set(head.first()), last: set(tail.last()) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { first: self.first | other.first, last: self.last | other.last }
    }

    /// Whether some name that ends in `byte` passes.
    pub fn passes_last(self, byte: u8) -> bool {
        (self.last >> (byte % 32)) & 1 != 0
    }

    pub fn passes(self, name: &[u8]) -> bool {
        let (Some(first), Some(last)) = (name.first(), name.last()) else { return false };
        (self.first >> (first % 32)) & (self.last >> (last % 32)) & 1 != 0
    }
}
