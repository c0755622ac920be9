//! The flags of a search, which every front end shares, and which of them a build has.
#![allow(clippy::disallowed_methods, reason = "the `extend` of `bitflags` allocates nothing")]

use super::dialect::{PERIOD_IN_EVERY_COMPONENT, REJECTS_UNKNOWN_FLAGS};
use crate::bits::{added, standard};
use crate::error::{Fatal, Result};

bitflags::bitflags! {
    /// How patterns are read and what a search returns.
    ///
    /// Each flag but the last has the value and meaning of the C flag `GLOB_` plus its name. The
    /// default is `STAR | BRACE | EXTGLOB | UTF8 | UNAMBIGUOUS`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Flags: i32 {
        /// End the search after the first error.
        const ERR = standard::GLOB_ERR;
        /// Add a slash to each directory.
        const MARK = standard::GLOB_MARK;
        /// Return the paths in any order.
        const NOSORT = standard::GLOB_NOSORT;
        /// Return a pattern that matches nothing as if it were a path.
        const NOCHECK = standard::GLOB_NOCHECK;
        /// A backslash is an ordinary character.
        const NOESCAPE = standard::GLOB_NOESCAPE;
        /// Wildcards may match a leading dot.
        const PERIOD = standard::GLOB_PERIOD;
        /// Expand `{a,b}`.
        const BRACE = standard::GLOB_BRACE;
        /// Like `NOCHECK`, for patterns without wildcards.
        const NOMAGIC = standard::GLOB_NOMAGIC;
        /// Expand `~` and `~user`.
        const TILDE = standard::GLOB_TILDE;
        /// Return only directories and links to them.
        const ONLYDIR = standard::GLOB_ONLYDIR;
        /// Like `TILDE`, but an unknown user matches nothing.
        const TILDE_CHECK = standard::GLOB_TILDE_CHECK;
        /// `**` matches any number of directories, and `***` follows links too.
        const STAR = added::GLOB_STAR;
        /// Ignore case.
        const NOCASE = added::GLOB_NOCASE;
        /// Sort by ASCII-lowercased bytes.
        const ALPHASORT = added::GLOB_ALPHASORT;
        /// Bound the work, for untrusted patterns.
        const LIMIT = added::GLOB_LIMIT;
        /// `NOCHECK` and `NOMAGIC` judge each brace alternative, as in csh.
        const CSHRULES = added::GLOB_CSHRULES;
        /// Wildcards never match `.` or `..`, and `PERIOD` applies to every component.
        const NO_DOTDIRS = added::GLOB_NO_DOTDIRS;
        /// `?()`, `*()`, `+()`, `@()` and `!()`; with `BRACE`, `{1..10}`.
        const EXTGLOB = added::GLOB_EXTGLOB;
        /// Sort `f2` before `f10`.
        const NUMSORT = added::GLOB_NUMSORT;
        /// Leave out `.git` and what git would ignore.
        const GITIGNORE = added::GLOB_GITIGNORE;
        /// Read directories on threads.
        const PARALLEL = added::GLOB_PARALLEL;
        /// Split each pattern into words at whitespace.
        const WORDS = added::GLOB_WORDS;
        /// Sort by bytes in any locale.
        const BYTESORT = added::GLOB_BYTESORT;
        /// Names and patterns are UTF-8 in any locale.
        const UTF8 = added::GLOB_UTF8;
        /// Under `EXTGLOB`, refuse `*(`, which makes `*(1)*` match every name. Also refuse an
        /// exclusion that begins with `!`, which would not take any path back.
        const UNAMBIGUOUS = 1 << 30;
    }
}

impl Default for Flags {
    fn default() -> Self {
        Self::STAR | Self::BRACE | Self::EXTGLOB | Self::UTF8 | Self::UNAMBIGUOUS
    }
}

impl Flags {
    /// The flags whose features this build lacks. [`Self::has`] is constantly false for them, so
    /// the compiler drops the code behind them.
    const MISSING: Self = Self::STAR
        .unless(cfg!(feature = "star"))
        .union(Self::NOCASE.unless(cfg!(any(feature = "nocase", target_os = "none"))))
        .union(Self::ALPHASORT.union(Self::NUMSORT).unless(cfg!(feature = "orders")))
        .union(Self::LIMIT.unless(cfg!(feature = "limit")))
        .union(Self::CSHRULES.union(Self::WORDS).unless(cfg!(feature = "csh")))
        .union(Self::EXTGLOB.unless(cfg!(feature = "extglob")))
        .union(Self::GITIGNORE.unless(cfg!(feature = "gitignore")))
        .union(Self::PARALLEL.unless(cfg!(feature = "parallel")))
        .union(Self::UTF8.unless(cfg!(feature = "utf8")));

    /// These flags, or none if the build has their feature. Only a `small` build can lack one.
    const fn unless(self, has_feature: bool) -> Self {
        if has_feature || !cfg!(small) { Self::empty() } else { self }
    }

    /// Whether this build has any of these flags.
    #[inline(always)]
    pub(crate) const fn is_built(self) -> bool {
        self.bits() & !Self::MISSING.bits() != 0
    }

    /// Converts the flags of a C caller, and keeps unknown bits for [`Self::validate`] to refuse.
    pub(crate) fn from_c(bits: i32) -> Self {
        const UNUSED_BIT: i32 = 1 << 29;

        let flags = Self::from_bits_retain(bits);
        if flags.contains(Self::UNAMBIGUOUS) {
            // C has no such flag, so its bit must count as an unknown one.
            return (flags - Self::UNAMBIGUOUS) | Self::from_bits_retain(UNUSED_BIT);
        }
        flags
    }

    /// Whether any of `flags` is set and is part of this build.
    #[inline(always)]
    pub(crate) fn has(self, flags: Self) -> bool {
        self.intersection(flags).is_built()
    }

    /// Whether a backslash hides the next character.
    pub(crate) fn escapes(self) -> bool {
        !self.has(Self::NOESCAPE)
    }

    /// Whether wildcards never match `.` and `..`.
    pub(crate) fn hides_dot_directories(self) -> bool {
        self.has(Self::NO_DOTDIRS | Self::STAR)
    }

    /// Whether the wildcards of a component, which may be the pattern's last, match a leading dot.
    pub(crate) fn wildcards_match_dot(self, is_last: bool) -> bool {
        let applies = is_last || PERIOD_IN_EVERY_COMPONENT || self.hides_dot_directories();
        self.has(Self::PERIOD) && applies
    }

    /// Refuses unknown bits, flags that the build lacks, and two orders at once.
    pub(crate) fn validate(self) -> Result<()> {
        let has_unknown = REJECTS_UNKNOWN_FLAGS && !Self::all().contains(self);
        if has_unknown || self.intersects(Self::MISSING) {
            return Err(Fatal::Invalid);
        }
        let orders = self & (Self::ALPHASORT | Self::NUMSORT | Self::BYTESORT);
        let has_two_orders = !orders.is_empty() && !orders.bits().unsigned_abs().is_power_of_two();
        if has_two_orders && !self.has(Self::NOSORT) {
            return Err(Fatal::TwoOrders);
        }
        Ok(())
    }
}
