//! The way down from a repository's root to where a search starts.

use super::repository;
use super::rules::Probe;
use crate::error::{Errno, Result};
use crate::fs::path::{PATH_MAX, join, trim_slashes};
use crate::fs::{FileId, FileType, Interest, Place, Prefilter, Progress};
use crate::mem::{List, Span};

/// Appends `../` to `path` until it is the root of a repository, and returns the identities of
/// the directories on the way, innermost first. Outside a repository it returns none.
pub(super) fn climb(path: &mut List<u8>, probe: &mut Probe<'_, '_>) -> Result<List<FileId>> {
    let mut way = List::<FileId>::new();
    while let Some(id) = probe.status(Place::below(path), true)?.and_then(|found| found.id) {
        // Like git, stop at the top and at the edge of the file system.
        if way.last().is_some_and(|&last| last == id || last.device != id.device)
            || way.len() > PATH_MAX
        {
            break;
        }
        way.push(id)?;
        // Whoever reads the root's rules will meet its failures again.
        let known = probe.failures.0.len();
        if repository::exclude_file(path, probe)?.is_some() {
            probe.failures.0.truncate(known);
            return Ok(way);
        }
        path.extend(b"../")?;
    }
    Ok(List::new())
}

/// Finds what directories are called, and remembers the latest listing that this took.
#[derive(Default)]
pub(super) struct Names {
    parent: Option<FileId>,
    text: List<u8>,
    /// Its subdirectories, with the identities of those that have been looked at.
    entries: List<(Span, Option<Option<FileId>>)>,
}

/// A directory whose name is wanted.
#[derive(Clone, Copy)]
pub(super) struct Child<'a> {
    pub id: FileId,
    pub parent: &'a [u8],
    pub parent_id: FileId,
    /// The path that the search starts from, and how many levels above that the directory is.
    pub start: &'a [u8],
    pub height: usize,
}

impl Child<'_> {
    fn identify(&self, name: &[u8], probe: &mut Probe<'_, '_>) -> Result<Option<FileId>> {
        let found = probe.access.status(Place::below(&join(&[self.parent, name])?), false)?;
        Ok(found.ok().and_then(|found| found.id))
    }

    /// Its name, if `path`, which leads to the start, has it in the expected place.
    fn named_in(&self, path: &[u8], probe: &mut Probe<'_, '_>) -> Result<Option<List<u8>>> {
        let names = trim_slashes(path).rsplit(|&byte| byte == b'/');
        match names.filter(|name| !matches!(*name, b"" | b".")).nth(self.height) {
            Some(name) if self.identify(name, probe)? == Some(self.id) => List::of(name).map(Some),
            _ => Ok(None),
        }
    }
}

impl Names {
    pub fn find(
        &mut self,
        child: Child<'_>,
        probe: &mut Probe<'_, '_>,
    ) -> Result<Result<List<u8>, Errno>> {
        if let Some(name) = child.named_in(child.start, probe)? {
            return Ok(Ok(name));
        }
        let listed =
            if self.parent == Some(child.parent_id) { Ok(()) } else { self.list(child, probe)? };
        for (name, id) in self.entries.iter_mut() {
            let name = name.of(&self.text);
            if id.is_none() {
                *id = Some(child.identify(name, probe)?);
            }
            if *id == Some(Some(child.id)) {
                return List::of(name).map(Ok);
            }
        }
        // A parent that can be searched but not read.
        let real = |files: &mut dyn crate::fs::Files, _: &mut _| files.real_path(child.start);
        let located = probe.access.call(1, Place::apart(child.start), real)?.unwrap_or_default();
        Ok(child.named_in(&located, probe)?.ok_or(listed.err().unwrap_or(Errno::ENOENT)))
    }

    fn list(&mut self, child: Child<'_>, probe: &mut Probe<'_, '_>) -> Result<Result<(), Errno>> {
        *self = Self::default();
        let place = Place::apart(child.parent);
        let interest = Interest { files: Prefilter::NONE, others: Prefilter::ALL, hidden: true };
        let listed = probe.access.list(place, false, interest, |name, file_type, budget| {
            budget.afford(2 * (self.text.footprint() + self.entries.footprint()))?;
            if matches!(file_type, FileType::Directory | FileType::Unknown) {
                self.text.extend(name)?;
                self.entries.push((Span::rest(self.text.len() - name.len(), &self.text), None))?;
            }
            Ok(false)
        })?;
        self.parent = (listed == Ok(Progress::Done)).then_some(child.parent_id);
        Ok(listed.map(drop))
    }
}
