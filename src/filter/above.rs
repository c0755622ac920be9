//! The way down to a directory from the first above it whose rules hold there.

use super::{Probe, repository};
use crate::error::{Errno, Result};
use crate::fs::path::{PATH_MAX, join};
use crate::fs::{FileId, FileType, Interest, Metadata, Place, Prefilter};
use crate::mem::{List, before};
use crate::sys;

/// Appends `../` to `path` until it is the root of a repository, or failing that, the `base`.
/// Returns the identities of the directories on the way, innermost first.
pub(super) fn climb(
    path: &mut List<u8>,
    start: Metadata,
    base: Option<FileId>,
    work_tree: Option<FileId>,
    probe: &mut Probe<'_, '_>,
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
        } else if repository::exclude_file(path, probe)?.is_some() {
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
    probe: &mut Probe<'_, '_>,
) -> Result<Option<List<u8>>> {
    let is_it = |name: &[u8], probe: &mut Probe<'_, '_>| {
        let found = probe.status(Place::unconfined(&join(&[parent, name])?), false)?;
        (found.is_some_and(|found| found.id == Some(id))).then(|| List::of(name)).transpose()
    };
    if let Some(name) = guess.map(|guess| is_it(guess, probe)).transpose()?.flatten() {
        return Ok(Some(name));
    }
    let (mut names, interest) = (
        List::<u8>::new(),
        Interest { files: Prefilter::NONE, others: Prefilter::ALL, hidden: true },
    );
    let listed = probe.access.list(
        Place::unconfined(parent),
        false,
        interest,
        |name, file_type, budget| {
            budget.afford(2 * names.footprint())?;
            let may_be_it = matches!(file_type, FileType::Directory | FileType::Unknown);
            if may_be_it {
                names.extend(name).and(names.push(0)).map(|()| false)
            } else {
                Ok(false)
            }
        },
    )?;
    for name in before(&names, names.len().saturating_sub(1)).split(|&byte| byte == 0) {
        if let Some(name) = is_it(name, probe)? {
            return Ok(Some(name));
        }
    }
    probe.fail(parent, listed.err().unwrap_or(Errno::ENOENT))
}
