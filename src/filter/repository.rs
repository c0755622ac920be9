//! Finding a git repository: its parts, and the way down from its root to the start of a search.

use super::Probe;
use crate::error::{Errno, Result};
use crate::fs::FileType::{Directory, File, Unknown};
use crate::fs::path::{PATH_MAX, join};
use crate::fs::{EntrySink, FileId, Interest, Metadata, Place, Prefilter};
use crate::mem::{List, before};
use crate::sys;
use alloc::vec::Vec;

/// What only git can tell of a repository, for [`Glob::ask_git`](crate::Glob::ask_git).
#[derive(Clone, Debug, Default)]
pub struct Repository {
    /// The text of `core.excludesFile`.
    pub rules: Vec<u8>,
    /// `core.ignoreCase`.
    pub ignore_case: bool,
    /// What `git ls-files -z` prints at its root. No rule leaves these out.
    pub tracked: Vec<u8>,
}

/// The path of `info/exclude`, if `directory` is the root of a repository.
pub(super) fn exclude_file(directory: &[u8], probe: &mut Probe) -> Result<Option<List<u8>>> {
    let own = join(&[directory, b".git/"])?;
    let git = match probe.status(Place::unconfined(&own), true)? {
        // In a submodule or a linked work tree, `.git` is a file that points to the real one.
        Some(found) if found.file_type == File => {
            follow_pointer(directory, b".git", b"gitdir: ", probe)?
        }
        found => found.map(|_| own),
    };
    let Some(git) = git else { return Ok(None) };
    // What lacks these is no repository to git either.
    if probe.status(Place::unconfined(&join(&[&git, b"HEAD"])?), false)?.is_none() {
        return Ok(None);
    }
    let common = follow_pointer(&git, b"commondir", b"", probe)?.unwrap_or(git);
    for name in [&b"objects"[..], b"refs"] {
        let found = probe.status(Place::unconfined(&join(&[&common, name])?), true)?;
        if found.is_none_or(|found| found.file_type != Directory) {
            return Ok(None);
        }
    }
    join(&[&common, b"info/exclude"]).map(Some)
}

/// The directory that a file names after `prefix`, with a final slash.
fn follow_pointer(
    directory: &[u8],
    file: &[u8],
    prefix: &[u8],
    probe: &mut Probe,
) -> Result<Option<List<u8>>> {
    let path = join(&[directory, file])?;
    if probe.file(Place::unconfined(&path), true)?.is_none() {
        return Ok(None);
    }
    let text = probe.read(Place::unconfined(&path), 2 * PATH_MAX)?.unwrap_or_default();
    let target = text.strip_prefix(prefix).unwrap_or_default().trim_ascii_end();
    let base = if target.starts_with(b"/") { b"" } else { directory };
    (!target.is_empty()).then(|| join(&[base, target, b"/"])).transpose()
}

/// Appends `../` to `path` until it is the root of a repository, or failing that, the `base`.
/// Returns the identities of the directories on the way, innermost first.
pub(super) fn climb(
    path: &mut List<u8>,
    start: Metadata,
    base: Option<FileId>,
    work_tree: Option<FileId>,
    probe: &mut Probe,
) -> Result<List<FileId>> {
    let (mut way, len) = (List::<FileId>::new(), path.len());
    let mut next = Some(start);
    while let Some(id) = next.and_then(|found| found.id) {
        // Like git, stop at the top and at the edge of the file system.
        if way.last().is_some_and(|&last| last == id || last.device != id.device)
            || way.len() > PATH_MAX
        {
            break;
        }
        way.push(id)?;
        // Whoever reads the root's rules will meet its failures again.
        let known = probe.failures.len();
        if work_tree == Some(id) {
            return Ok(way);
        } else if exclude_file(path, probe)?.is_some() {
            probe.failures.truncate(known);
            // Anyone can put a repository into a shared temporary directory.
            let git = probe.status(Place::unconfined(&join(&[path, b".git"])?), false)?;
            let is_trusted = |owner| owner == start.owner || owner == Some(sys::user_id());
            if way.len() == 1 || git.is_some_and(|git| is_trusted(git.owner)) {
                return Ok(way);
            }
            break;
        }
        path.extend(b"../")?;
        next = probe.status(Place::unconfined(path), true)?;
    }
    let height = way.iter().position(|&id| Some(id) == base).unwrap_or(0);
    way.truncate(height + 1);
    path.truncate(len + b"../".len() * height);
    Ok(way)
}

/// The name in `parent` of the directory that has this `id`. The `guess` is tried first.
pub(super) fn name_of(
    id: FileId,
    parent: &[u8],
    guess: Option<&[u8]>,
    probe: &mut Probe,
) -> Result<Option<List<u8>>> {
    let is_it = |name: &[u8], probe: &mut Probe| {
        let found = probe.status(Place::unconfined(&join(&[parent, name])?), false)?;
        (found.is_some_and(|found| found.id == Some(id))).then(|| List::of(name)).transpose()
    };
    if let Some(name) = guess.map(|guess| is_it(guess, probe)).transpose()?.flatten() {
        return Ok(Some(name));
    }
    let interest = Interest { files: Prefilter::NONE, ..Interest::ALL };
    let mut names = List::<u8>::new();
    let take: &mut EntrySink = &mut |entries, budget| {
        for entry in entries.iter().filter(|entry| matches!(entry.file_type, Directory | Unknown)) {
            names.extend_all([entry.name, b"\0"])?;
        }
        budget.check_memory(2 * names.footprint()).map(|()| false)
    };
    let listed = probe.access.list(Place::unconfined(parent), &interest, take)?;
    for name in before(&names, names.len().saturating_sub(1)).split(|&byte| byte == 0) {
        if let Some(name) = is_it(name, probe)? {
            return Ok(Some(name));
        }
    }
    probe.fail(parent, listed.err().unwrap_or(Errno::ENOENT))
}
