//! What is left of a search's limits.

use crate::error::{Fatal, Limit, Result};
use crate::profile;

/// A search with no limit of its own has only the bounds on input that always hold.
#[derive(Clone, Copy, Default)]
pub(crate) struct Budget(profile::Limits<[u64; Limit::COUNT]>);

/// No search can spend this much, so a limit above it is none.
const BOUNDLESS: u64 = u64::MAX / 2;

impl Budget {
    pub fn new(limits: [u64; Limit::COUNT]) -> Self {
        Self(profile::Limits::with(|| {
            limits.iter().any(|&limit| limit < BOUNDLESS).then_some(limits)
        }))
    }

    /// Lowers one limit.
    #[cold]
    pub fn restrict(&mut self, limit: Limit, maximum: u64) {
        if let Some(room) = self.0.room().filter(|_| maximum < BOUNDLESS) {
            let all = room.get_or_insert([u64::MAX; Limit::COUNT]);
            all.get_mut(limit as usize).into_iter().for_each(|left| *left = maximum.min(*left));
        }
    }

    /// Lowers the limits to those of `GLOB_LIMIT`.
    #[cold]
    pub fn distrust(&mut self, arg_max: u64) {
        self.restrict(Limit::Alternatives, 128);
        self.restrict(Limit::ResultBytes, arg_max);
        self.restrict(Limit::Lookups, 16_384);
        self.restrict(Limit::Entries, 1 << 20);
        self.restrict(Limit::Work, 600_000_000);
        self.restrict(Limit::Memory, 44 << 20);
    }

    pub fn is_limited(&self) -> bool {
        self.0.get().is_some()
    }

    pub fn left(&self, limit: Limit) -> u64 {
        self.0.get().and_then(|all| all.get(limit as usize)).map_or(u64::MAX, |&left| left)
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
        match self.0.get_mut().and_then(|all| all.get_mut(limit as usize)) {
            Some(left) => {
                left.checked_sub(amount as u64).map(|rest| *left = rest).ok_or(Fatal::Passed(limit))
            }
            None => Ok(()),
        }
    }

    #[inline(always)]
    pub fn work(&mut self, steps: usize) -> Result<()> {
        self.spend(Limit::Work, steps)
    }

    /// Fails unless `bytes` more could be held, as they will be for a moment.
    #[inline(always)]
    pub fn afford(&self, bytes: usize) -> Result<()> {
        let fits = !self.is_limited() || bytes as u64 <= self.left(Limit::Memory);
        if fits { Ok(()) } else { Err(Fatal::Passed(Limit::Memory)) }
    }

    /// Gives back memory that has been freed.
    pub fn refund(&mut self, bytes: usize) {
        if let Some(left) = self.0.get_mut().and_then(|all| all.get_mut(Limit::Memory as usize)) {
            *left = left.saturating_add(bytes as u64);
        }
    }

    /// One of `shares` equal parts.
    pub fn share(mut self, shares: usize) -> Self {
        for left in self.0.get_mut().into_iter().flatten() {
            *left = left.checked_div(shares as u64).unwrap_or(*left);
        }
        self
    }

    /// Spends what another budget has spent since it was `before`, if all of that is left.
    pub fn absorb(&mut self, before: &Self, after: &Self) -> Option<()> {
        let mut rest = *self;
        let spent = before.0.get().into_iter().flatten().zip(after.0.get().into_iter().flatten());
        for (left, (before, after)) in rest.0.get_mut().into_iter().flatten().zip(spent) {
            *left = left.checked_sub(before.saturating_sub(*after))?;
        }
        *self = rest;
        Some(())
    }
}
