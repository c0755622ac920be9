//! The settings of a search other than its patterns and limits.

use super::Flags;

/// The options of the C iterator and the Rust builder, as the caller gave them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Options {
    pub flags: Flags,
    pub threads: Threads,
    /// The most names that a path may have.
    pub max_depth: Option<u32>,
    /// The types to return, as a set of `1 << d_type`. The empty set allows every type.
    pub types: u32,
    /// The same for the type of what an entry leads to. A dead symlink counts as a symlink.
    pub target_types: u32,
    /// No path may leave the base directory.
    pub confined: bool,
    /// A directory that does not exist is no match, rather than a failure.
    pub skips_missing: bool,
    /// Nothing below a match is returned.
    pub prunes: bool,
    /// Ignore rules disregard ASCII case.
    pub case_blind_rules: bool,
    /// The search for a repository goes on past a mount point.
    pub git_crosses_file_systems: bool,
    /// No wildcard leads into a directory on another file system.
    pub one_file_system: bool,
}

impl Options {
    pub fn allows_depth(&self, depth: u32) -> bool {
        self.max_depth.is_none_or(|max_depth| depth <= max_depth)
    }

    /// Whether any of a set of types is to be returned.
    pub fn allows_types(&self, types: u32) -> bool {
        self.types == 0 || self.types & types != 0
    }

    /// [`Self::allows_types`] for the types of what an entry may lead to.
    pub fn allows_target_types(&self, types: u32) -> bool {
        self.target_types == 0 || self.target_types & types != 0
    }
}

/// How many threads a search may use, the caller's included.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Threads {
    Exactly(usize),
    /// As many as suit the machine.
    #[default]
    Suitable,
    /// As many as `RGLOB_THREADS` says. If that variable is unset, these flags decide.
    Environment(Flags),
}

impl Threads {
    pub const ONE: Self = Self::Exactly(1);

    pub fn from_flags(flags: Flags) -> Self {
        if flags.has(Flags::PARALLEL) { Self::Suitable } else { Self::ONE }
    }
}
