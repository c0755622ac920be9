//! How components are read.

use crate::config::Flags;
use crate::profile;

#[derive(Clone, Copy)]
pub(crate) struct Grammar {
    pub flags: Flags,
    git: profile::Ignores<()>,
}

impl Grammar {
    pub fn new(flags: Flags) -> Self {
        Self { flags, git: profile::Ignores::empty() }
    }

    /// That of ignore files, where a bracket that is unclosed or has an unknown class matches
    /// nothing, and there is no `[=e=]` or `[.x.]`.
    pub fn git(flags: Flags) -> Self {
        Self { flags, git: profile::Ignores::with(|| Some(())) }
    }

    pub fn is_git(self) -> bool {
        self.git.get().is_some()
    }
}
