//! What a caller asks of a search: flags, options and limits.

mod budget;
pub(crate) mod dialect;
mod flags;
mod threads;

pub(crate) use budget::Budget;
pub use flags::Flags;
pub(crate) use threads::Threads;

use crate::profile;

/// What shapes a search beyond its patterns.
#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub flags: Flags,
    /// Only the iterators have these.
    pub selection: profile::Iterators<Selection>,
}

/// An iterator merges all alternatives, so that each match comes once, and knows each one's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Selection {
    /// The most names that a path may have.
    pub max_depth: u32,
    /// The types to return, as a set of `1 << d_type`; none stands for all.
    pub types: u32,
    /// No path may leave the base directory.
    pub confined: bool,
    /// A directory that does not exist is no match, rather than a failure.
    pub skips_missing: bool,
    /// Ignore rules disregard ASCII case.
    pub case_blind_rules: bool,
}

impl Selection {
    pub const ALL: Self = Self {
        max_depth: u32::MAX,
        types: 0,
        confined: false,
        skips_missing: false,
        case_blind_rules: false,
    };
}

impl Options {
    pub fn new(flags: Flags, selection: Option<Selection>) -> Self {
        Self { flags, selection: profile::Iterators::with(|| selection) }
    }

    pub fn merges(&self) -> bool {
        self.selection.get().is_some()
    }

    pub fn is_confined(&self) -> bool {
        self.selection.get().is_some_and(|selection| selection.confined)
    }

    pub fn skips_missing(&self) -> bool {
        self.selection.get().is_some_and(|selection| selection.skips_missing)
    }

    pub fn has_case_blind_rules(&self) -> bool {
        self.selection.get().is_some_and(|selection| selection.case_blind_rules)
    }

    pub fn allows_depth(&self, depth: u32) -> bool {
        self.selection.get().is_none_or(|selection| depth <= selection.max_depth)
    }

    /// Whether all of these types are returned.
    pub fn allows_types(&self, types: u32) -> bool {
        self.selection
            .get()
            .is_none_or(|selection| selection.types == 0 || types & !selection.types == 0)
    }
}
