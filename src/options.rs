//! What a caller can ask of a search beyond its patterns, and the limits on one.

use crate::errno::{Errno, Result};
use crate::flags::{EXTENDED, Flags};
use crate::host::{self, FileType};

pub(crate) const MAX_PATTERN_BYTES: usize = 4 << 20;
pub(crate) const MAX_ALTERNATIVES: usize = 1 << 20;
pub(crate) const MAX_EXPANDED_BYTES: usize = 256 << 20;
/// Linux's bound on a path, its final NUL included.
pub(crate) const PATH_MAX: usize = 4096;

/// Bounds on the work of one search. Passing one ends it with E2BIG.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub alternatives: u64,
    pub results: u64,
    /// Each path counts with its final NUL.
    pub result_bytes: u64,
    /// Opens and stats.
    pub lookups: u64,
    /// Directory entries read.
    pub entries: u64,
}

impl Limits {
    pub const NONE: Self = Self {
        alternatives: u64::MAX,
        results: u64::MAX,
        result_bytes: u64::MAX,
        lookups: u64::MAX,
        entries: u64::MAX,
    };
}

/// Takes `amount` from what is left of one limit.
#[inline]
pub(crate) fn spend(left: &mut u64, amount: u64) -> Result<()> {
    if EXTENDED {
        *left = left.checked_sub(amount).ok_or(Errno::E2BIG)?;
    }
    Ok(())
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub flags: Flags,
    pub limits: Limits,
    /// The most names that a path may have.
    pub max_depth: u32,
    /// The types to return, as a union of [`FileType::bit`]; zero for all.
    pub types: u32,
    /// For the iterators: every match has a known type, and comes once for all alternatives.
    pub merged: bool,
}

impl Options {
    pub fn new(flags: Flags) -> Self {
        Self { flags, limits: Limits::NONE, max_depth: u32::MAX, types: 0, merged: false }
    }

    /// The caller's limits, tightened by those that always hold and by [`Flags::LIMIT`].
    pub fn effective_limits(&self) -> Limits {
        let mut limits = self.limits;
        limits.alternatives = limits.alternatives.min(MAX_ALTERNATIVES as u64);
        if self.flags.has(Flags::LIMIT) {
            limits.alternatives = limits.alternatives.min(128);
            limits.result_bytes = limits.result_bytes.min(host::arg_max());
            limits.lookups = limits.lookups.min(16_384);
            limits.entries = limits.entries.min(1 << 20);
        }
        limits
    }

    pub fn accepts(&self, file_type: FileType) -> bool {
        self.types == 0 || self.types & file_type.bit() != 0
    }
}
