//! Finding the parts of a git repository, with nothing but the file system trait.

use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::host::{CPath, FileId, FileType, Listing};
use crate::options::PATH_MAX;
use crate::walk::files::{Files, Outcome};
use alloc::vec::Vec;

/// Appends `../` to `path` until it is the root of a repository, and returns the identities of
/// the directories left on the way, innermost first. Outside a repository it returns none.
pub(super) fn climb(path: &mut Vec<u8>, files: &mut Files<'_>) -> Result<Vec<FileId>> {
    let mut below: Vec<FileId> = Vec::new();
    while let Some(id) = files.stat(path, true)?.ok().and_then(|found| found.id) {
        // Like git, stop at the top and at the edge of the file system.
        if below.last().is_some_and(|&last| last == id || last.device != id.device)
            || below.len() > PATH_MAX
        {
            break;
        }
        if files.stat(CPath::join(&[path, b".git"])?.as_bytes(), false)?.is_ok() {
            return Ok(below);
        }
        below.try_push(id)?;
        path.try_extend(b"../")?;
    }
    Ok(Vec::new())
}

/// The name under which the directory `parent` holds the directory `id`.
pub(super) fn name_of(id: FileId, parent: &[u8], files: &mut Files<'_>) -> Outcome<CPath> {
    let mut candidates = Vec::new();
    let listed = files.list(parent, Listing::EVERYTHING, |name, file_type| {
        let possible = matches!(file_type, FileType::Directory | FileType::Unknown);
        if possible { candidates.try_push(CPath::join(&[name])?) } else { Ok(()) }
    })?;
    for name in candidates {
        let path = CPath::join(&[parent, name.as_bytes()])?;
        if files.stat(path.as_bytes(), false)?.is_ok_and(|found| found.id == Some(id)) {
            return Ok(Ok(name));
        }
    }
    Ok(listed.and(Err(Errno::ENOENT)))
}

/// The path of `info/exclude`, if `directory` is the root of a repository.
pub(super) fn exclude_file(directory: &[u8], files: &mut Files<'_>) -> Result<Option<CPath>> {
    let mut git = CPath::join(&[directory, b".git"])?;
    let Ok(found) = files.stat(git.as_bytes(), true)? else { return Ok(None) };
    // In a submodule or a linked work tree, `.git` is a file that points to the real one.
    if found.file_type == FileType::File
        && let Some(real) = follow_pointer(directory, b".git", b"gitdir: ", files)?
    {
        git = follow_pointer(real.as_bytes(), b"commondir", b"", files)?.unwrap_or(real);
        return CPath::join(&[git.as_bytes(), b"info/exclude"]).map(Some);
    }
    CPath::join(&[git.as_bytes(), b"/info/exclude"]).map(Some)
}

/// The directory that a file names after `prefix`, with a final slash.
fn follow_pointer(
    directory: &[u8],
    file: &[u8],
    prefix: &[u8],
    files: &mut Files<'_>,
) -> Result<Option<CPath>> {
    let text =
        files.read(CPath::join(&[directory, file])?.as_bytes(), 2 * PATH_MAX)?.unwrap_or_default();
    let target = text.strip_prefix(prefix).unwrap_or_default().trim_ascii_end();
    let base = if target.starts_with(b"/") { b"" } else { directory };
    (!target.is_empty()).then(|| CPath::join(&[base, target, b"/"])).transpose()
}
