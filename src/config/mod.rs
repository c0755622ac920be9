//! What a caller asks of a search: flags, options and limits.

mod budget;
mod flags;

pub(crate) use budget::Budget;
pub use flags::Flags;

/// Where musl's glob differs from glibc's on purpose, rglob follows the libc it is built for.
/// Ranges and order differ too, but those belong to the locale.
pub(crate) mod dialect {
    const MUSL: bool = cfg!(target_env = "musl");

    /// Before a slash, it still lets no wildcard take `.` or `..`.
    pub const PERIOD_IN_EVERY_COMPONENT: bool = MUSL;
    pub const ESCAPES_IN_BRACKETS: bool = !MUSL;
    pub const REJECTS_UNKNOWN_FLAGS: bool = !MUSL;
}

/// What shapes a search beyond its patterns.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Options {
    pub flags: Flags,
    pub threads: Threads,
    /// The most names that a path may have.
    pub max_depth: Option<u32>,
    /// The types to return, as a set of `1 << d_type`. If it is empty, all are.
    pub types: u32,
    /// No path may leave the base directory.
    pub confined: bool,
    /// A directory that does not exist is no match, rather than a failure.
    pub skips_missing: bool,
    /// Nothing below a match is returned.
    pub prunes: bool,
    /// Ignore rules disregard ASCII case.
    pub case_blind_rules: bool,
    /// As in an iterator, each match comes once for all alternatives, and with its type.
    pub merges: bool,
    /// These follow from the rest: filters see each name on the way, and the walk goes in byte order.
    pub filtered: bool,
    pub sorts: bool,
}

impl Options {
    pub fn allows_depth(&self, depth: u32) -> bool {
        self.max_depth.is_none_or(|most| depth <= most)
    }

    /// Whether any of a set of types is to be returned.
    pub fn allows_types(&self, types: u32) -> bool {
        self.types == 0 || self.types & types != 0
    }
}

/// How many threads a search may use, the caller's included.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Threads {
    Exactly(usize),
    /// As many as suit the machine.
    #[default]
    Suitable,
    /// What `RGLOB_THREADS` says, or else what the flags do.
    Environment(Flags),
}

impl Threads {
    pub const ONE: Self = Self::Exactly(1);

    pub fn of(flags: Flags) -> Self {
        if flags.has(Flags::PARALLEL) { Self::Suitable } else { Self::ONE }
    }

    /// It is settled when first needed, since most calls read one small directory.
    #[cfg(known_libc)]
    pub fn count(&mut self) -> usize {
        use crate::sys::threads::{count_from_environment, suitable_count};
        const MAX_THREADS: usize = 64;

        loop {
            *self = match *self {
                _ if !Flags::PARALLEL.is_built() => return 1,
                Self::Exactly(count) => return count.min(MAX_THREADS),
                Self::Suitable => Self::Exactly(suitable_count()),
                Self::Environment(flags) => {
                    count_from_environment().map_or(Self::of(flags), Self::Exactly)
                }
            };
        }
    }
}
