//! Flags, shared by every front end.
#![allow(clippy::disallowed_methods, reason = "the `extend` of `bitflags` allocates nothing")]

use super::dialect::REJECTS_UNKNOWN_FLAGS;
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
        /// Under `EXTGLOB`, refuse `*(`. In `*(1)*` it begins a group, and that matches every name.
        const UNAMBIGUOUS = 1 << 30;
    }
}

impl Default for Flags {
    fn default() -> Self {
        Self::STAR | Self::BRACE | Self::EXTGLOB | Self::UTF8 | Self::UNAMBIGUOUS
    }
}

impl Flags {
    /// The flags of a part that the build lacks are refused, so the compiler drops its code.
    const BUILT: i32 = !(Self::STAR.unless(cfg!(feature = "star"))
        | Self::NOCASE.unless(cfg!(feature = "nocase"))
        | Self::ALPHASORT.union(Self::NUMSORT).unless(cfg!(feature = "orders"))
        | Self::LIMIT.unless(cfg!(feature = "limit"))
        | Self::CSHRULES.union(Self::WORDS).unless(cfg!(feature = "csh"))
        | Self::EXTGLOB.unless(cfg!(feature = "extglob"))
        | Self::GITIGNORE.unless(cfg!(feature = "gitignore"))
        | Self::PARALLEL.unless(cfg!(feature = "parallel"))
        | Self::UTF8.unless(cfg!(feature = "utf8")));

    /// Only a C library for musl, another libc or bare metal goes by the features.
    const fn unless(self, has_feature: bool) -> i32 {
        if has_feature || !cfg!(small) { 0 } else { self.bits() }
    }

    /// Whether any of these is part of this build.
    pub(crate) const fn is_built(self) -> bool {
        self.bits() & Self::BUILT != 0
    }

    /// C has no [`Self::UNAMBIGUOUS`], so there its bit is as unknown as the next.
    pub(crate) fn from_c(bits: i32) -> Self {
        let rust_only = bits & Self::UNAMBIGUOUS.bits();
        Self::from_bits_retain((bits ^ rust_only) | (rust_only >> 1))
    }

    /// Whether any of `flags` is set and is part of this build.
    pub(crate) fn has(self, flags: Self) -> bool {
        self.intersection(flags).is_built()
    }

    pub(crate) fn escapes(self) -> bool {
        !self.has(Self::NOESCAPE)
    }

    pub(crate) fn hides_dot_directories(self) -> bool {
        self.has(Self::NO_DOTDIRS | Self::STAR)
    }

    /// Refuses unknown bits, flags that the build lacks, and two orders at once.
    pub(crate) fn validate(self) -> Result<()> {
        let orders = (self & (Self::ALPHASORT | Self::NUMSORT | Self::BYTESORT)).bits();
        let contradictory = orders & (orders - 1) != 0 && !self.has(Self::NOSORT);
        let unknown = REJECTS_UNKNOWN_FLAGS && !Self::all().contains(self);
        let lacking = self.intersects(Self::from_bits_truncate(!Self::BUILT));
        if contradictory || unknown || lacking { Err(Fatal::Invalid) } else { Ok(()) }
    }
}
