//! A test of a few instructions that turns most names away before a matcher sees them.

/// The first and last bytes that a name may have, as sets of their low five bits.
#[derive(Clone, Copy)]
pub(crate) struct Sieve {
    first: u32,
    last: u32,
}

impl Sieve {
    pub const NONE: Self = Self { first: 0, last: 0 };
    pub const ALL: Self = Self { first: u32::MAX, last: u32::MAX };

    /// `None` stands for any byte.
    pub fn new(first: Option<&u8>, last: Option<&u8>) -> Self {
        let set = |byte: Option<&u8>| byte.map_or(u32::MAX, |byte| 1 << (byte % 32));
        Self { first: set(first), last: set(last) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { first: self.first | other.first, last: self.last | other.last }
    }

    #[cfg(target_os = "linux")]
    pub fn stops_all(self) -> bool {
        self.first == 0
    }

    #[inline(always)]
    pub fn passes(self, name: &[u8]) -> bool {
        let (Some(first), Some(last)) = (name.first(), name.last()) else { return false };
        self.first >> (first % 32) & self.last >> (last % 32) & 1 != 0
    }
}
