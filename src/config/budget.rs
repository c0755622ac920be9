//! What is left of a search's limits.
//!
//! Every loop and every list whose size the input controls draws on one [`Budget`]. That is how
//! `GLOB_LIMIT` bounds a whole call, from compiling to the last match.

use crate::error::{Fatal, Limit, Result};

/// Only the engine lets a caller set limits. Without it a budget is empty, and costs no code.
const LIMITS: usize = if cfg!(engine) { Limit::ExpandedBytes as usize + 1 } else { 0 };

/// More than any search can spend.
const UNLIMITED: u64 = u64::MAX;

/// The amount that is left of each [`Limit`]. The default is unlimited.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Budget([u64; LIMITS]);

impl Default for Budget {
    fn default() -> Self {
        Self([UNLIMITED; LIMITS])
    }
}

impl Budget {
    pub fn left(&self, limit: Limit) -> u64 {
        self.0.get(limit as usize).copied().unwrap_or(UNLIMITED)
    }

    /// Whether `limit` has been set. What is unlimited shrinks too, but never by half.
    pub fn is_limited(&self, limit: Limit) -> bool {
        self.left(limit) < UNLIMITED / 2
    }

    pub fn set(&mut self, limit: Limit, maximum: u64) {
        if let Some(left) = self.0.get_mut(limit as usize) {
            *left = maximum;
        }
    }

    /// Lowers the limits to those of `GLOB_LIMIT`. `arg_max` is the host's `ARG_MAX`.
    pub fn restrict(&mut self, arg_max: u64) {
        for (limit, maximum) in [
            (Limit::Alternatives, 128),
            (Limit::ResultBytes, arg_max),
            (Limit::Lookups, 16_384),
            (Limit::Entries, 1 << 20),
            (Limit::Work, 600_000_000),
            (Limit::Memory, 44 << 20),
        ] {
            self.set(limit, self.left(limit).min(maximum));
        }
    }

    /// The lower of what is left of `limit` and a `ceiling` that holds for every search.
    #[inline(always)]
    pub fn bound(&self, limit: Limit, ceiling: usize) -> usize {
        self.left(limit).min(ceiling as u64) as usize
    }

    /// Fails if `size` is past the [bound](Self::bound). Nothing is spent.
    #[inline(always)]
    pub fn check(&self, limit: Limit, size: usize, ceiling: usize) -> Result<()> {
        if size <= self.bound(limit, ceiling) { Ok(()) } else { Err(Fatal::Exceeded(limit)) }
    }

    /// Fails unless `bytes` more could be held. It is for memory that will soon be freed again, so
    /// nothing is spent.
    #[inline(always)]
    pub fn check_memory(&self, bytes: usize) -> Result<()> {
        self.check(Limit::Memory, bytes, usize::MAX)
    }

    #[inline(always)]
    pub fn spend(&mut self, limit: Limit, amount: usize) -> Result<()> {
        if let Some(left) = self.0.get_mut(limit as usize) {
            *left = left.checked_sub(amount as u64).ok_or(Fatal::Exceeded(limit))?;
        }
        Ok(())
    }

    /// Spends steps of work, whose [costs](super::cost) are in about nanoseconds.
    #[inline(always)]
    pub fn spend_work(&mut self, steps: usize) -> Result<()> {
        self.spend(Limit::Work, steps)
    }

    /// Gives back memory that was spent and has been freed.
    pub fn refund_memory(&mut self, bytes: usize) {
        self.set(Limit::Memory, self.left(Limit::Memory).saturating_add(bytes as u64));
    }

    /// One of at least `shares` equal parts, for a worker.
    pub fn share(self, shares: usize) -> Self {
        let shift = shares.next_power_of_two().trailing_zeros();
        Self(self.0.map(|left| left >> shift))
    }

    /// Subtracts limit by limit. A budget minus its later state is what has been spent in between.
    pub fn minus(mut self, other: &Self) -> Self {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = own.saturating_sub(other);
        }
        self
    }

    /// Spends all that a worker has `spent` and returns true, or spends nothing if that is too much.
    pub fn try_spend_all(&mut self, spent: &Self) -> bool {
        let is_affordable = self.0.iter().zip(spent.0).all(|(&left, spent)| spent <= left);
        if is_affordable {
            *self = self.minus(spent);
        }
        is_affordable
    }
}
