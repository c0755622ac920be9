//! Patterns without a file system, for the C and Rust interfaces alike.

use crate::errno::Result;
use crate::flags::Flags;
use crate::host::Locale;
use crate::options::Options;
use crate::plan::{Plan, Purpose};
use alloc::vec::Vec;

pub(crate) struct PathPattern {
    locale: Locale,
    plan: Plan,
}

impl PathPattern {
    pub fn new(patterns: &[&[u8]], flags: Flags) -> Result<Self> {
        flags.validate()?;
        let locale = Locale::snapshot(flags)?;
        let max_alternatives = Options::new(flags).effective_limits().alternatives as usize;
        let plan = Plan::new(patterns, flags, Purpose::Search, max_alternatives, locale.charset())?;
        Ok(Self { locale, plan })
    }

    pub fn matches(&self, path: &[u8]) -> Result<bool> {
        self.plan.matches_path(path, self.locale.charset())
    }
}

pub(crate) fn escape(name: &[u8], flags: Flags) -> Result<Vec<u8>> {
    crate::pattern::escape(name, flags, Locale::current(flags).charset())
}
