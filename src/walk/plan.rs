//! All that stays the same throughout a search.

use crate::config::{Flags, Options};
use crate::error::Result;
use crate::order::Order;
use crate::profile;
use crate::scan::Judge;
use crate::set::Set;
use crate::sys::Locale;

pub(crate) struct Plan {
    pub set: crate::mem::Shared<Set>,
    pub options: Options,
    pub locale: Locale,
    /// Excludes or ignore rules have to see each name on the way.
    pub filtered: profile::Filters<()>,
}

impl Plan {
    /// A copy that other threads can use.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { set: self.set.clone(), locale: self.locale.snapshot()?, ..*self })
    }

    pub fn is_filtered(&self) -> bool {
        self.filtered.get().is_some()
    }

    pub fn order(&self) -> Order<'_> {
        Order::new(self.options.flags, self.locale.collation())
    }

    pub fn judge(&self) -> Judge<'_> {
        Judge {
            set: &self.set,
            options: &self.options,
            typed: self.options.merges() || self.is_filtered(),
        }
    }
}
