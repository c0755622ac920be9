//! Charging the budget for a locale's order. One call of `strcoll` can take a millisecond, if the
//! texts are long and in a script with many characters.

use crate::config::Budget;
use crate::error::{Limit, Result};
use crate::mem::{after, before, common_prefix_len};
use crate::text::Collation;
use core::cell::Cell;
use core::cmp::Ordering;
use core::ffi::CStr;

/// A collation that adds up its work. Once that is too much, it takes all texts for equal.
pub(crate) struct Metered<'a> {
    collation: &'a dyn Collation,
    allowance: usize,
    spent: Cell<usize>,
}

impl<'a> Metered<'a> {
    pub fn new(collation: &'a dyn Collation, budget: &Budget) -> Self {
        let allowance = budget.bound(Limit::Work, usize::MAX);
        Self { collation, allowance, spent: Cell::new(0) }
    }

    /// Charges for the comparisons. If that fails, some of them were not made.
    pub fn charge(self, budget: &mut Budget) -> Result<()> {
        budget.spend_work(self.spent.get())
    }
}

impl Collation for Metered<'_> {
    fn compare(&self, a: &CStr, b: &CStr) -> Ordering {
        // `strcoll` reads the first character that differs, and mostly stops there. It reads on only
        // if the difference is one of case or accent, so the rest counts for a part.
        let read_len = common_prefix_len(a.to_bytes(), b.to_bytes()) + 1;
        for text in [a.to_bytes(), b.to_bytes()] {
            let steps = self
                .cost(before(text, read_len))
                .saturating_add(self.cost(after(text, read_len)) / 4);
            self.spent.set(self.spent.get().saturating_add(steps));
        }
        if self.spent.get() > self.allowance {
            Ordering::Equal
        } else {
            self.collation.compare(a, b)
        }
    }

    fn compare_primary(&self, a: &[u8], b: &[u8]) -> Option<Ordering> {
        self.collation.compare_primary(a, b)
    }

    fn cost(&self, text: &[u8]) -> usize {
        self.collation.cost(text)
    }
}
