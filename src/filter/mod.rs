//! What prunes the walk from outside its patterns: exclusions and git's ignore rules.
//!
//! Both are [sets](crate::set) that are stepped alongside the walk, with a level for each
//! directory that it is in.

mod above;
mod exclude;
mod extra;
mod gitignore;
mod repository;
mod rules;
mod tracker;

pub(crate) use rules::MAX_RULES_BYTES;

use crate::config::{Budget, Flags};
use crate::error::{Errno, Fatal, Result};
use crate::fs::{Access, FileType};
use crate::mem::{Boxed, List};
use crate::profile;
use crate::text::Charset;
use alloc::boxed::Box;
use exclude::Exclusions;
use extra::Extra;
use gitignore::GitIgnore;
use rules::Rules;
use tracker::Move;

/// Which of git's files a listing has shown.
#[derive(Clone, Copy, Default)]
pub(crate) struct Markers {
    git: bool,
    gitignore: bool,
}

impl Markers {
    const POSSIBLE: Self = Self { git: true, gitignore: true };

    pub fn note(&mut self, name: &[u8]) {
        if name.starts_with(b".") {
            self.git |= name == b".git";
            self.gitignore |= name == b".gitignore";
        }
    }
}

/// The files that could not be read, and why.
pub(crate) type Failures = List<(List<u8>, Errno)>;

pub(crate) struct Probe<'a, 'f> {
    pub access: &'a mut Access<'f>,
    pub failures: &'a mut Failures,
}

pub(crate) struct Arrival<'a> {
    pub path: &'a [u8],
    pub name: Option<&'a [u8]>,
    pub is_link: bool,
    pub in_prefix: bool,
    pub only_passing: bool,
}

pub(crate) struct Entry<'a> {
    pub name: &'a [u8],
    pub file_type: FileType,
    pub is_entered: bool,
    pub in_prefix: bool,
}

pub(crate) trait Filter: Send + Sync {
    fn enter(
        &mut self,
        arrival: &Arrival<'_>,
        charset: &Charset<'_>,
        probe: &mut Probe<'_, '_>,
    ) -> Result<bool>;
    fn load(
        &mut self,
        path: &[u8],
        markers: Option<Markers>,
        probe: &mut Probe<'_, '_>,
    ) -> Result<()>;
    fn ignores(
        &mut self,
        entry: &Entry<'_>,
        charset: &Charset<'_>,
        budget: &mut Budget,
    ) -> Result<bool>;
    fn leave(&mut self, levels: usize);
}

pub(crate) fn rejects(
    filters: &mut [Box<dyn Filter>],
    entry: &Entry<'_>,
    charset: &Charset<'_>,
    budget: &mut Budget,
) -> Result<bool> {
    filters.first_mut().map_or(Ok(false), |filter| filter.ignores(entry, charset, budget))
}

impl Filter for Filters {
    fn enter(
        &mut self,
        arrival: &Arrival<'_>,
        charset: &Charset<'_>,
        probe: &mut Probe<'_, '_>,
    ) -> Result<bool> {
        self.enter(arrival.path, arrival.name, false, charset, probe.access)
    }

    fn load(
        &mut self,
        path: &[u8],
        markers: Option<Markers>,
        probe: &mut Probe<'_, '_>,
    ) -> Result<()> {
        self.load(path, markers, probe.access)?;
        while let Some(failure) = self.take_failure() {
            probe.failures.push(failure)?;
        }
        Ok(())
    }

    fn ignores(
        &mut self,
        entry: &Entry<'_>,
        charset: &Charset<'_>,
        budget: &mut Budget,
    ) -> Result<bool> {
        self.rejects(
            entry.name,
            entry.is_entered || entry.file_type == FileType::Directory,
            charset,
            budget,
        )
    }

    fn leave(&mut self, levels: usize) {
        self.leave(levels, &mut Budget::default());
    }
}

#[derive(Default)]
pub(crate) struct Filters {
    exclusions: profile::Iterators<Boxed<Exclusions>>,
    git: profile::Ignores<Boxed<GitIgnore>>,
    /// They yield to git's own files.
    extra: profile::Ignores<Extra>,
}

impl Filters {
    /// After a failure, `at_fault` is the index of the pattern that caused it.
    pub fn exclude(
        &mut self,
        patterns: &[&[u8]],
        flags: Flags,
        charset: &Charset<'_>,
        budget: &mut Budget,
        at_fault: &mut usize,
    ) -> Result<()> {
        let flags = Exclusions::flags(flags);
        let exclusions = Exclusions::new(patterns, at_fault, flags, charset, budget);
        *self.exclusions.room().ok_or(Fatal::Invalid)? = Some(exclusions?);
        Ok(())
    }

    pub fn follow_git(&mut self, case_blind: bool) -> Result<()> {
        *self.git.room().ok_or(Fatal::Invalid)? = Some(Boxed::new(GitIgnore::new(case_blind))?);
        Ok(())
    }

    pub fn ignore(&mut self, text: &[u8], case_blind: bool, budget: &mut Budget) -> Result<()> {
        let extra = self.extra.room().ok_or(Fatal::Invalid)?.get_or_insert_default();
        extra.0.push(Rules::parse(text, None, case_blind, budget)?)
    }

    pub fn ignore_globally(&mut self, text: List<u8>) {
        if let Some(git) = self.git.get_mut() {
            git.set_global(text);
        }
    }

    /// Enters `path`, which ends in `name` and is empty at the start, and tells whether to look
    /// inside. With `only_passing`, the patterns just go through it by name.
    pub fn enter(
        &mut self,
        path: &[u8],
        name: Option<&[u8]>,
        only_passing: bool,
        charset: &Charset<'_>,
        access: &mut Access<'_>,
    ) -> Result<bool> {
        let step = match name {
            None => Move::Start,
            Some(b".") => Move::Stay,
            Some(b"") if path != b"/" => Move::Stay,
            Some(name) => Move::Into(name),
        };
        if let Some(exclusions) = self.exclusions.get_mut() {
            exclusions.enter(step, charset, access.budget)?;
        }
        if let Some(extra) = self.extra.get_mut() {
            extra.enter(step, access.budget)?;
        }
        let Some(git) = self.git.get_mut() else { return Ok(true) };
        git.enter(step, access.budget)?;
        if only_passing { Ok(true) } else { git.begin(path, access) }
    }

    /// Reads the directory's own rules.
    pub fn load(
        &mut self,
        path: &[u8],
        markers: Option<Markers>,
        access: &mut Access<'_>,
    ) -> Result<()> {
        self.git.get_mut().map_or(Ok(()), |git| git.load(path, markers, access))
    }

    /// Whether to leave out an entry of the innermost directory, and all below it.
    pub fn rejects(
        &mut self,
        name: &[u8],
        is_directory: bool,
        charset: &Charset<'_>,
        budget: &mut Budget,
    ) -> Result<bool> {
        if matches!(name, b"" | b".") {
            return Ok(false);
        }
        if let Some(exclusions) = self.exclusions.get_mut() {
            if exclusions.rejects(name, is_directory, charset, budget)? {
                return Ok(true);
            }
        }
        let verdict =
            self.git.get_mut().map_or(Ok(None), |git| git.verdict(name, is_directory, budget))?;
        match self.extra.get_mut().filter(|_| verdict.is_none() && name != b"..") {
            Some(extra) => Ok(extra.verdict(name, is_directory, budget)? == Some(true)),
            None => Ok(verdict == Some(true)),
        }
    }

    /// Drops all but the outermost `levels`.
    pub fn leave(&mut self, levels: usize, budget: &mut Budget) {
        self.exclusions.get_mut().into_iter().for_each(|exclusions| exclusions.leave(levels));
        self.extra.get_mut().into_iter().for_each(|extra| extra.leave(levels));
        self.git.get_mut().into_iter().for_each(|git| git.leave(levels, budget));
    }

    /// A file that could not be read.
    pub fn take_failure(&mut self) -> Option<(List<u8>, Errno)> {
        self.git.get_mut()?.failures.0.pop()
    }
}
