//! Finding the parts of a git repository.

use super::rules::Probe;
use crate::error::Result;
use crate::fs::path::{PATH_MAX, join, trim_slashes};
use crate::fs::{FileType, Place};
use crate::mem::List;

/// The path of `info/exclude`, if `directory` is the root of a repository.
pub(super) fn exclude_file(
    directory: &[u8],
    probe: &mut Probe<'_, '_>,
) -> Result<Option<List<u8>>> {
    let mut git = join(&[directory, b".git/"])?;
    let Some(found) = probe.status(Place::below(trim_slashes(&git)), true)? else {
        return Ok(None);
    };
    // In a submodule or a linked work tree, `.git` is a file that points to the real one.
    if found.file_type == FileType::File {
        let Some(real) = follow_pointer(directory, b".git", b"gitdir: ", probe)? else {
            return Ok(None);
        };
        git = real;
    }
    // What lacks these is no repository to git either.
    if probe.status(Place::apart(&join(&[&git, b"HEAD"])?), false)?.is_none() {
        return Ok(None);
    }
    let common = follow_pointer(&git, b"commondir", b"", probe)?.unwrap_or(git);
    for name in [&b"objects"[..], b"refs"] {
        let found = probe.status(Place::apart(&join(&[&common, name])?), true)?;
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
    if probe.file(Place::apart(&path), true)?.is_none() {
        return Ok(None);
    }
    let text = probe.read(Place::apart(&path), 2 * PATH_MAX)?.unwrap_or_default();
    let target = text.strip_prefix(prefix).unwrap_or_default().trim_ascii_end();
    let base = if target.starts_with(b"/") { b"" } else { directory };
    (!target.is_empty()).then(|| join(&[base, target, b"/"])).transpose()
}
