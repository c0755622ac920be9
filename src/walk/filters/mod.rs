//! What prunes the walk from outside the pattern: exclusions and git's ignore rules.
//!
//! Both keep a level for each directory that the walk is in.

mod exclude;
mod gitignore;
mod repository;
mod rules;

use super::{Context, Failure};
use crate::errno::Result;
use crate::flags::Flags;
use crate::host::Charset;
use alloc::vec::Vec;
use exclude::Exclusions;
use gitignore::GitIgnore;

/// Each filter is in an array that the small builds make empty, and its code goes with it.
type Slot<T> = [Option<T>; crate::flags::EXTENDED as usize];

pub(crate) struct Filters {
    exclusions: Slot<Exclusions>,
    git: Slot<GitIgnore>,
}

impl Filters {
    pub fn new(excludes: &[&[u8]], flags: Flags, charset: &dyn Charset) -> Result<Self> {
        let mut filters = Self { exclusions: Slot::default(), git: Slot::default() };
        if let Some(slot) = filters.exclusions.first_mut().filter(|_| !excludes.is_empty()) {
            *slot = Some(Exclusions::new(excludes, flags, charset)?);
        }
        if let Some(slot) = filters.git.first_mut().filter(|_| flags.has(Flags::GITIGNORE)) {
            *slot = Some(GitIgnore::default());
        }
        Ok(filters)
    }

    #[inline(always)]
    pub(super) fn is_active(&self) -> bool {
        self.exclusions.iter().any(Option::is_some) || self.git.iter().any(Option::is_some)
    }

    /// Enters `path`, whose last name begins at `parent_len`, and tells whether to look inside.
    /// With `only_passing`, the patterns just go through it by name.
    #[inline(never)]
    pub(super) fn enter(
        &mut self,
        path: &[u8],
        parent_len: usize,
        only_passing: bool,
        context: &mut Context<'_>,
        failures: &mut Vec<Failure>,
    ) -> Result<bool> {
        // `None` is the start, and an empty name there is the root.
        let name = path[parent_len..].strip_suffix(b"/");
        let stays = name == Some(b".") || name == Some(b"") && parent_len > 0;
        for exclusions in self.exclusions.iter_mut().flatten() {
            exclusions.enter(name, stays, context.charset)?;
        }
        self.git.iter_mut().flatten().try_fold(true, |_, git| {
            git.enter(name, stays)?;
            if only_passing { Ok(true) } else { git.begin(path, &mut context.files, failures) }
        })
    }

    /// Sees each name with a leading dot while the directory is listed.
    pub(super) fn notice(&mut self, name: &[u8]) {
        self.git.iter_mut().flatten().for_each(|git| git.notice(name));
    }

    /// Reads the directory's own rules. With `listed`, [`Self::notice`] has seen all its names.
    #[inline(never)]
    pub(super) fn load(
        &mut self,
        path: &[u8],
        listed: bool,
        context: &mut Context<'_>,
        failures: &mut Vec<Failure>,
    ) -> Result<()> {
        self.git
            .iter_mut()
            .flatten()
            .try_for_each(|git| git.load(path, listed, &mut context.files, failures))
    }

    /// Whether to leave out an entry of the innermost directory, and all below it.
    #[inline(never)]
    pub(super) fn rejects(
        &mut self,
        name: &[u8],
        is_directory: bool,
        charset: &dyn Charset,
    ) -> Result<bool> {
        if matches!(name, b"" | b".") {
            return Ok(false);
        }
        let mut rejected = false;
        for exclusions in self.exclusions.iter_mut().flatten() {
            rejected = exclusions.rejects(name, is_directory, charset)?;
        }
        for git in self.git.iter_mut().flatten() {
            rejected = rejected || git.rejects(name, is_directory)?;
        }
        Ok(rejected)
    }

    /// Drops all but the outermost `depth` levels.
    #[inline(never)]
    pub(super) fn leave(&mut self, depth: usize) {
        self.exclusions.iter_mut().flatten().for_each(|exclusions| exclusions.leave(depth));
        self.git.iter_mut().flatten().for_each(|git| git.leave(depth));
    }
}
