//! Finding the parts of a git repository.

use super::Probe;
use crate::error::Result;
use crate::fs::path::{PATH_MAX, join};
use crate::fs::{FileType, Place};
use crate::mem::List;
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
pub(super) fn exclude_file(
    directory: &[u8],
    probe: &mut Probe<'_, '_>,
) -> Result<Option<List<u8>>> {
    let own = join(&[directory, b".git/"])?;
    let git = match probe.status(Place::unconfined(&own), true)? {
        // In a submodule or a linked work tree, `.git` is a file that points to the real one.
        Some(found) if found.file_type == FileType::File => {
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
        if found.is_none_or(|found| found.file_type != FileType::Directory) {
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
    probe: &mut Probe<'_, '_>,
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
