//! What a caller asks of a search: flags, options and limits.

mod budget;
pub(crate) mod cost;
mod flags;
mod match_flags;
mod options;

pub(crate) use budget::Budget;
pub use flags::Flags;
pub(crate) use match_flags::MatchFlags;
pub(crate) use options::{Options, Threads};

/// Where musl's `glob` differs from glibc's on purpose, rglob follows the libc that it is built
/// for. Ranges and order differ too, but those belong to the locale.
pub(crate) mod dialect {
    const MUSL: bool = cfg!(target_env = "musl");

    /// `GLOB_PERIOD` applies to every component, and not just to the last. Even so, a wildcard
    /// before a slash does not match `.` or `..`.
    pub const PERIOD_IN_EVERY_COMPONENT: bool = MUSL;
    /// A backslash inside a bracket hides the next character.
    pub const ESCAPES_IN_BRACKETS: bool = !MUSL;
    /// A reversed range such as `z-a` holds its two ends, rather than nothing.
    pub const REVERSED_RANGE_HOLDS_ENDS: bool = MUSL;
    /// The name of a class may have any character. A class or a collating element that the locale
    /// lacks is passed over, and does not make its bracket fail.
    pub const PASSES_OVER_UNKNOWN_NAMES: bool = MUSL;
    /// A flag that no header defines is `EINVAL`, rather than ignored.
    pub const REJECTS_UNKNOWN_FLAGS: bool = !MUSL;
}
