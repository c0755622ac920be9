//! What is left of a search's limits.

use crate::error::{Fatal, Limit, Result};

const LIMITS: usize = Limit::ExpandedBytes as usize + 1;

/// A limit that has not been set is one that no search can reach.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Budget([u64; LIMITS]);

impl Default for Budget {
    fn default() -> Self {
        Self([u64::MAX; LIMITS])
    }
}

impl Budget {
    pub fn set(&mut self, limit: Limit, maximum: u64) {
        self.0.get_mut(limit as usize).into_iter().for_each(|left| *left = maximum);
    }

    /// With the limits lowered to those of `GLOB_LIMIT`, if that is among the flags.
    pub fn under(mut self, flags: super::Flags) -> Self {
        if flags.has(super::Flags::LIMIT) {
            for (limit, maximum) in [
                (Limit::Alternatives, 128),
                (Limit::ResultBytes, crate::sys::arg_max()),
                (Limit::Lookups, 16_384),
                (Limit::Entries, 1 << 20),
                (Limit::Work, 600_000_000),
                (Limit::Memory, 44 << 20),
            ] {
                self.set(limit, self.left(limit).min(maximum));
            }
        }
        self
    }

    pub fn left(&self, limit: Limit) -> u64 {
        self.0.get(limit as usize).map_or(0, |&left| left)
    }

    /// The most that input may have of `limit`, which `always` bounds in any case.
    pub fn bound(&self, limit: Limit, always: usize) -> usize {
        self.left(limit).min(always as u64) as usize
    }

    /// Refuses input of this `size`, if that is past the [bound](Self::bound).
    pub fn check(&self, limit: Limit, size: usize, always: usize) -> Result<()> {
        if size <= self.bound(limit, always) { Ok(()) } else { Err(Fatal::Passed(limit)) }
    }

    pub fn spend(&mut self, limit: Limit, amount: usize) -> Result<()> {
        let left = self.left(limit).checked_sub(amount as u64).ok_or(Fatal::Passed(limit))?;
        self.set(limit, left);
        Ok(())
    }

    pub fn work(&mut self, steps: usize) -> Result<()> {
        self.spend(Limit::Work, steps)
    }

    /// Fails unless `bytes` more could be held, as they will be for a moment.
    pub fn afford(&self, bytes: usize) -> Result<()> {
        self.check(Limit::Memory, bytes, usize::MAX)
    }

    /// Gives back memory that has been freed.
    pub fn refund(&mut self, bytes: usize) {
        self.set(Limit::Memory, self.left(Limit::Memory).saturating_add(bytes as u64));
    }

    /// One of at least `shares` equal parts.
    pub fn share(self, shares: usize) -> Self {
        Self(self.0.map(|left| left >> shares.next_power_of_two().trailing_zeros()))
    }

    /// What has been spent on the way from this state to a later one.
    pub fn minus(mut self, later: &Self) -> Self {
        self.0.iter_mut().zip(later.0).for_each(|(own, other)| *own = own.saturating_sub(other));
        self
    }

    /// Spends that much of each, if all of it is left.
    pub fn absorb(&mut self, spent: &Self) -> bool {
        let is_left = self.0.iter().zip(spent.0).all(|(&left, spent)| spent <= left);
        *self = if is_left { self.minus(spent) } else { *self };
        is_left
    }
}
