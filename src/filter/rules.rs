//! One ignore file.

use super::tracker::{Move, Tracker};
use crate::config::{Budget, Flags};
use crate::error::{Errno, Result};
use crate::fs::path::{for_lookup, join};
use crate::fs::{Access, FileId, FileType, Metadata, Place};
use crate::mem::{Boxed, List};
use crate::set::{Builder, Wanted};
use crate::syntax::{Syntax, rules};
use crate::text::Charset;

/// git reads no larger ignore file either.
pub(crate) const MAX_RULES_BYTES: usize = 100 << 20;

/// The files that could not be read, and why.
#[derive(Default)]
pub(super) struct Failures(pub List<(List<u8>, Errno)>);

impl Failures {
    pub fn add(&mut self, path: &[u8], errno: Errno) -> Result<()> {
        self.0.push((join(&[for_lookup(path)])?, errno))
    }
}

/// Looks at files for the rules' sake, and keeps the failures that have to be reported.
pub(super) struct Probe<'a, 'f> {
    pub access: &'a mut Access<'f>,
    pub failures: &'a mut Failures,
}

impl Probe<'_, '_> {
    /// `None` if there is nothing to see. Under confinement, that goes for all outside the base.
    pub fn status(&mut self, place: Place<'_>, follow: bool) -> Result<Option<Metadata>> {
        match self.access.status(place, follow)? {
            Err(errno) if !errno.means_absence() && errno != Errno::EXDEV => {
                self.failures.add(place.path, errno).map(|()| None)
            }
            found => Ok(found.ok()),
        }
    }

    /// The regular file at `place`, if there is one.
    pub fn file(&mut self, place: Place<'_>, follow: bool) -> Result<Option<Metadata>> {
        Ok(self.status(place, follow)?.filter(|found| found.file_type == FileType::File))
    }

    pub fn read(&mut self, place: Place<'_>, limit: usize) -> Result<Option<List<u8>>> {
        match self.access.read(place, limit)? {
            Err(errno) if errno != Errno::ENOENT => {
                self.failures.add(place.path, errno).map(|()| None)
            }
            text => Ok(text.ok()),
        }
    }
}

pub(super) struct Rules {
    /// That of the file.
    pub id: Option<FileId>,
    pub tracker: Tracker,
    /// For each rule.
    negated: List<bool>,
}

impl Rules {
    /// The rules have yet to be started in their directory.
    pub fn parse(
        text: &[u8],
        id: Option<FileId>,
        case_blind: bool,
        budget: &mut Budget,
    ) -> Result<Boxed<Self>> {
        let tracker = Tracker::new(Flags::STAR | Flags::PERIOD, Syntax::git(case_blind));
        let mut rules = Boxed::new(Self { id, tracker, negated: List::new() })?;
        let Self { tracker, negated, .. } = &mut *rules;
        let mut builder = Builder::new(&mut tracker.set, Charset::ASCII)?;
        rules::parse(text, budget, &mut |rule, is_negated, budget| {
            negated.push(is_negated)?;
            builder.add(0, rule, budget)
        })?;
        builder.finish(true, budget)?;
        Ok(rules)
    }

    pub fn enter(&mut self, step: Move<'_>, budget: &mut Budget) -> Result<()> {
        self.tracker.enter(step, &Charset::ASCII, budget)
    }

    /// The verdict of the last of `files` that has one.
    pub fn last_verdict<'a>(
        files: impl DoubleEndedIterator<Item = &'a mut Boxed<Self>>,
        name: &[u8],
        is_directory: bool,
        budget: &mut Budget,
    ) -> Result<Option<bool>> {
        files
            .rev()
            .find_map(|rules| rules.verdict(name, is_directory, budget).transpose())
            .transpose()
    }

    /// Whether the last rule that matches an entry ignores it, if any matches.
    fn verdict(
        &mut self,
        name: &[u8],
        is_directory: bool,
        budget: &mut Budget,
    ) -> Result<Option<bool>> {
        let wanted = Wanted::leaves(is_directory);
        self.tracker.test(name, wanted, &Charset::ASCII, budget)?;
        let last = self
            .tracker
            .set
            .nodes(&self.tracker.passed)
            .filter_map(|node| node.leaf)
            .map(|leaf| leaf.alternative)
            .max();
        Ok(last.and_then(|last| self.negated.get(last as usize)).map(|negated| !negated))
    }

    /// Gives back what reading them was charged.
    pub fn release(&self, budget: &mut Budget) {
        budget.refund(self.tracker.set.footprint());
    }
}
