//! Charging the budget for a locale's order.
//!
//! This is the only work that is timed rather than counted. Beyond ASCII, one call of `strcoll` takes
//! from 50 nanoseconds to a millisecond. That depends on where the characters stand in the locale's
//! tables, and on how far the texts tie, so an estimate would refuse good sorts or let slow ones run.

use crate::config::Budget;
use crate::error::{Limit, Result};
use crate::text::Collation;
use core::cell::Cell;
use core::cmp::Ordering;
use core::ffi::CStr;

/// Reading the clock is a system call, so this much text is compared between two readings.
const BYTES_PER_READING: usize = 1024;

/// A collation that adds up its time. Once that is too much, it takes all texts for equal.
pub(crate) struct Metered<'a> {
    collation: &'a dyn Collation,
    allowance: usize,
    untimed_bytes: Cell<usize>,
    first_reading: Cell<Option<u64>>,
    spent: Cell<usize>,
}

impl<'a> Metered<'a> {
    pub fn new(collation: &'a dyn Collation, budget: &Budget) -> Self {
        Self {
            collation,
            allowance: budget.bound(Limit::Work, usize::MAX),
            untimed_bytes: Cell::new(0),
            first_reading: Cell::new(None),
            spent: Cell::new(0),
        }
    }

    /// Charges for the comparisons. If that fails, some of them were not made.
    pub fn charge(self, budget: &mut Budget) -> Result<()> {
        budget.spend_work(self.spent.get())
    }

    fn read_clock(&self) {
        let now = self.collation.processor_time();
        let start = self.first_reading.get().unwrap_or(now);
        self.first_reading.set(Some(start));
        self.spent.set(now.saturating_sub(start).try_into().unwrap_or(usize::MAX));
        self.untimed_bytes.set(0);
    }
}

impl Collation for Metered<'_> {
    fn compare(&self, a: &CStr, b: &CStr) -> Ordering {
        if self.spent.get() > self.allowance {
            return Ordering::Equal;
        }
        for text in [a.to_bytes(), b.to_bytes()] {
            if !text.is_ascii() {
                self.untimed_bytes.set(self.untimed_bytes.get().saturating_add(text.len()));
            }
        }
        if self.untimed_bytes.get() >= BYTES_PER_READING {
            self.read_clock();
        }
        self.collation.compare(a, b)
    }

    fn compare_primary(&self, a: &[u8], b: &[u8]) -> Option<Ordering> {
        self.collation.compare_primary(a, b)
    }
}
