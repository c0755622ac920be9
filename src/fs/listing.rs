//! How a file system hands over the entries of a directory.

use super::public::FileType;
use crate::error::Result;
use crate::mem::bytes::after;
use crate::profile::SHORTCUTS;
use core::ops::ControlFlow;

/// Takes some entries, and tells whether it would now like a pause.
pub(super) type Taker<'a> = dyn FnMut(Entries<'_>) -> ControlFlow<(), bool> + 'a;

/// Where a file system puts the entries. Its methods answer as a [`Taker`] does.
pub(crate) struct Listing<'a> {
    /// Entries that lack it are of no interest, and need not be counted.
    pub(super) ending: Ending,
    pub(super) take: &'a mut Taker<'a>,
}

impl Listing<'_> {
    pub fn add(&mut self, name: &[u8], file_type: FileType) -> ControlFlow<(), bool> {
        match self.ending.admits(name, file_type) {
            true => (self.take)(Entries::One(name, file_type)),
            false => ControlFlow::Continue(false),
        }
    }

    #[cfg(backend = "linux")]
    pub fn add_records(&mut self, records: &[u8]) -> ControlFlow<()> {
        (self.take)(Entries::Records(records)).map_continue(drop)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Entries<'a> {
    One(&'a [u8], FileType),
    /// Each is a `struct linux_dirent64`. Reading them where they are used saves a call for each.
    #[cfg(backend = "linux")]
    Records(&'a [u8]),
}

/// One of them. Its name is not empty.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub name: &'a [u8],
    /// The name, and any bytes that follow it.
    pub padded: &'a [u8],
    pub d_type: u8,
}

impl Entry<'_> {
    pub fn file_type(self) -> FileType {
        FileType::from_d_type(self.d_type)
    }
}

impl Entries<'_> {
    /// Visits those that have the `ending`, and returns how many there were in all.
    pub fn visit(
        self,
        ending: &Ending,
        mut visit: impl FnMut(Entry<'_>) -> Result<()>,
    ) -> Result<usize> {
        match self {
            Self::One(name, file_type) => {
                if !name.is_empty() && ending.admits(name, file_type) {
                    visit(Entry { name, padded: name, d_type: file_type as u8 })?;
                }
                Ok(1)
            }
            #[cfg(backend = "linux")]
            Self::Records(bytes) => super::records::visit(bytes, ending, visit),
        }
    }
}

/// Up to eight bytes that the names of some types of file have to end in.
#[derive(Clone, Copy)]
pub(crate) struct Ending {
    bytes: u64,
    mask: u64,
    /// A set of `1 << d_type`.
    types: u32,
    /// The type whose names need not be looked at, since none can have it.
    pub(super) hopeless: u16,
}

impl Ending {
    pub const BYTES: usize = 8;
    pub const ANY: Self = Self { bytes: 0, mask: 0, types: 0, hopeless: u16::MAX };
    /// One that no regular file has.
    pub const NO_FILE: Self =
        Self { bytes: 1, mask: 0, types: FileType::File.bit(), hopeless: FileType::File as u16 };

    /// For regular files.
    pub fn new(tail: &[u8]) -> Self {
        let (mut bytes, mut mask) = (0, 0);
        for &byte in after(tail, tail.len().saturating_sub(Self::BYTES)) {
            (bytes, mask) = ((bytes >> 8) | (u64::from(byte) << 56), (mask >> 8) | (0xff << 56));
        }
        Self { bytes, mask, types: FileType::File.bit(), ..Self::ANY }
    }

    pub fn for_directories_too(self) -> Self {
        Self { types: self.types | FileType::Directory.bit(), ..self }
    }

    pub(super) fn exempts(&self, d_type: u8) -> bool {
        (self.types >> (d_type % 32)) & 1 == 0
    }

    /// The bytes before a short name may be any.
    pub fn fits(&self, last_eight: u64) -> bool {
        last_eight & self.mask == self.bytes
    }

    /// For [`Self::fits`].
    pub fn last_eight(name: &[u8]) -> u64 {
        name.last_chunk().map_or_else(|| Self::new(name).bytes, |&end| u64::from_le_bytes(end))
    }

    fn admits(&self, name: &[u8], file_type: FileType) -> bool {
        !SHORTCUTS || self.exempts(file_type as u8) || self.fits(Self::last_eight(name))
    }
}

/// A test of a few instructions that turns most names away before a matcher sees them: the first
/// and last bytes that a name may have, as sets of their low five bits.
#[derive(Clone, Copy, Default)]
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

    pub fn passes_any(self) -> bool {
        self.first != 0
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
