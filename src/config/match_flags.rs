//! The flags for matching one name against one pattern.
#![allow(clippy::disallowed_methods, reason = "the `extend` of `bitflags` allocates nothing")]

use super::Flags;
use crate::bits::fnmatch;

bitflags::bitflags! {
    /// The flags of `fnmatch`, and one more for ignore files.
    #[derive(Clone, Copy, Default, PartialEq)]
    pub(crate) struct MatchFlags: i32 {
        const PATHNAME = fnmatch::FNM_PATHNAME;
        const NOESCAPE = fnmatch::FNM_NOESCAPE;
        const PERIOD = fnmatch::FNM_PERIOD;
        const LEADING_DIR = fnmatch::FNM_LEADING_DIR;
        const CASEFOLD = fnmatch::FNM_CASEFOLD;
        const EXTMATCH = fnmatch::FNM_EXTMATCH;
        /// Brackets are read as git reads them. They have no `[=e=]` or `[.x.]`, and one that is
        /// unclosed or has an unknown class makes its rule match nothing.
        const GIT = 1 << 6;
    }
}

impl MatchFlags {
    /// Firmware has groups only if it asks for them. Every other `fnmatch` has them.
    pub const HAS_GROUPS: bool = !cfg!(target_os = "none") || Flags::EXTGLOB.is_built();

    /// How the components of a search with these flags are read.
    #[inline(always)]
    pub fn for_components(flags: Flags) -> Self {
        let mut result = Self::empty();
        result.set(Self::NOESCAPE, !flags.escapes());
        result.set(Self::CASEFOLD, flags.has(Flags::NOCASE));
        result.set(Self::EXTMATCH, flags.has(Flags::EXTGLOB));
        result
    }

    /// How the rules of an ignore file are read.
    pub fn for_git(ignores_case: bool) -> Self {
        if ignores_case { Self::GIT | Self::CASEFOLD } else { Self::GIT }
    }

    pub fn escapes(self) -> bool {
        !self.contains(Self::NOESCAPE)
    }

    pub fn ignores_case(self) -> bool {
        self.contains(Self::CASEFOLD)
    }

    #[inline(always)]
    pub fn has_groups(self) -> bool {
        Self::HAS_GROUPS && self.contains(Self::EXTMATCH)
    }

    /// Only the engine reads ignore files.
    #[inline(always)]
    pub fn is_git(self) -> bool {
        cfg!(engine) && self.contains(Self::GIT)
    }
}
