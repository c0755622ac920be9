//! The engine's front door: patterns in, matches and failures out.

use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::{CPath, FileType, Locale, Tree};
use crate::options::{Limits, Options, spend};
use crate::order::Order;
use crate::plan::{Plan, Purpose};
use crate::walk::{Filters, Item, Match, Walk};
use alloc::vec::Vec;

pub(crate) struct Search {
    locale: Locale,
    plan: Plan,
    walk: Walk,
    /// What is left of the limits on results.
    budget: Limits,
    /// For each alternative, the number of its latest match, or zero. Empty if nothing needs it.
    matched: Vec<usize>,
    next_fallback: usize,
    merged: bool,
    /// The latest path, if the walk can yield one twice, and how many different ones there were.
    previous: Option<Vec<u8>>,
    number: usize,
}

impl Search {
    /// Compiles the patterns. The file system is not touched until [`Self::next`].
    pub fn new(
        patterns: &[&[u8]],
        excludes: &[&[u8]],
        options: Options,
        locale: Locale,
    ) -> Result<Self> {
        let flags = options.flags;
        flags.validate()?;
        let budget = options.effective_limits();
        let plan = Plan::new(
            patterns,
            flags,
            Purpose::Search,
            budget.alternatives as usize,
            locale.charset(),
        )?;
        let filters = Filters::new(excludes, flags, locale.charset())?;
        let ordered = matches!(Order::new(flags, &locale), Order::Bytes);
        // In `**/*/**`, the last `**` both finds a marked link and starts from it.
        let repeats = flags.has(Flags::STAR) && flags.has(Flags::MARK);
        let merged = EXTENDED && options.merged && plan.alternatives > 1;
        let mut matched = Vec::new();
        if repeats || !plan.fallbacks.is_empty() {
            matched.try_pad(plan.alternatives as usize, 0)?;
        }
        Ok(Self {
            locale,
            plan,
            walk: Walk::new(options, budget, ordered, filters),
            budget,
            matched,
            next_fallback: 0,
            merged,
            previous: (repeats || merged).then(Vec::new),
            number: 1,
        })
    }

    /// The order asked for. Unless it [streams](Order::streams), the caller has to sort.
    pub fn order(&self) -> Order<'_> {
        Order::new(self.plan.flags, &self.locale)
    }

    #[cfg(feature = "capi")]
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    #[cfg(feature = "capi")]
    pub fn walk(&mut self) -> &mut Walk {
        &mut self.walk
    }

    /// The matches and failures, then the patterns that NOCHECK or NOMAGIC returns. An error ends
    /// the search short.
    #[inline(always)]
    pub fn next(&mut self, tree: &mut dyn Tree) -> Result<Option<Item>> {
        loop {
            let found = match self.walk.next(&self.plan, self.locale.charset(), tree)? {
                Some(Item::Match(found)) => found,
                Some(failure) => return Ok(Some(failure)),
                None => return Ok(self.fallback()?.map(Item::Match)),
            };
            // Equal paths are adjacent, whichever alternatives they come from.
            let mut is_repeat = false;
            if EXTENDED && let Some(previous) = &mut self.previous {
                is_repeat = previous == found.path.as_bytes();
                self.number += usize::from(!is_repeat);
                previous.try_assign(found.path.as_bytes())?;
            }
            let latest = self.matched.get_mut(found.alternative as usize);
            let latest = latest.map(|latest| core::mem::replace(latest, self.number));
            if is_repeat && (self.merged || latest == Some(self.number)) {
                continue;
            }
            self.charge(&found.path)?;
            return Ok(Some(Item::Match(found)));
        }
    }

    #[inline]
    fn charge(&mut self, path: &CPath) -> Result<()> {
        if EXTENDED && self.budget.result_bytes != Limits::NONE.result_bytes {
            spend(&mut self.budget.result_bytes, path.as_bytes().len() as u64 + 1)?;
        }
        spend(&mut self.budget.results, 1)
    }

    fn fallback(&mut self) -> Result<Option<Match>> {
        while let Some(fallback) = self.plan.fallbacks.get(self.next_fallback) {
            self.next_fallback += 1;
            if fallback.alternatives.of(&self.matched).iter().all(|&latest| latest == 0) {
                let path = CPath::join(&[self.plan.text(fallback.text)])?;
                let alternative = fallback.alternatives.start;
                self.charge(&path)?;
                return Ok(Some(Match { path, file_type: FileType::Unknown, alternative }));
            }
        }
        Ok(None)
    }
}
