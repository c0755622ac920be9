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
use crate::fs::Access;
use crate::mem::{Boxed, List};
use crate::profile;
use crate::scan::Markers;
use crate::text::Charset;
use exclude::Exclusions;
use extra::Extra;
use gitignore::GitIgnore;
use rules::Rules;
use tracker::Move;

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
        name: &[u8],
        only_passing: bool,
        charset: &Charset<'_>,
        access: &mut Access<'_>,
    ) -> Result<bool> {
        let step = match name.strip_suffix(b"/") {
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

    pub fn forget_failures(&mut self) {
        while self.take_failure().is_some() {}
    }
}
