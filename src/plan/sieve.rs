//! A test of one branch that turns most names away before a matcher sees them.

use crate::host::FileType;

/// What a name needs to have a chance: its type, and its first and last byte.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sieve {
    /// A union of [`FileType::bit`].
    types: u16,
    ends: u16,
    mask: u16,
}

impl Sieve {
    pub fn new(only_directories: bool, ends: [Option<u8>; 2]) -> Self {
        let directories = FileType::Directory.bit() | FileType::Symlink.bit() | FileType::Unknown.bit();
        Self {
            types: if only_directories { directories as u16 } else { u16::MAX },
            ends: u16::from_ne_bytes([ends[0].unwrap_or(0), ends[1].unwrap_or(0)]),
            mask: u16::from_ne_bytes([ends[0].map_or(0, |_| 0xff), ends[1].map_or(0, |_| 0xff)]),
        }
    }

    /// `ends` are the name's first and last byte.
    #[inline(always)]
    pub fn passes(self, ends: [u8; 2], file_type: FileType) -> bool {
        (u16::from_ne_bytes(ends) ^ self.ends) & self.mask | file_type.bit() as u16 & !self.types == 0
    }
}
