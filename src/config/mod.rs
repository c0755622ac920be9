//! What a caller asks of a search: flags, options and limits.

mod budget;
mod flags;
mod threads;

pub(crate) use budget::Budget;
pub use flags::Flags;
pub(crate) use threads::Threads;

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
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Options {
    pub flags: Flags,
    /// The most names that a path may have.
    pub max_depth: u32,
    /// The types to return, as a set of `1 << d_type`.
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
    pub const ALL_TYPES: u32 = u32::MAX;

    pub fn new(flags: Flags) -> Self {
        Self {
            flags,
            max_depth: u32::MAX,
            types: Self::ALL_TYPES,
            confined: false,
            skips_missing: false,
            prunes: false,
            case_blind_rules: false,
            merges: false,
            filtered: false,
            sorts: false,
        }
    }
}
