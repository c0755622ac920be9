//! Recognising a repository as git does, and finding the one that a search starts in.

use crate::error::{Errno, Result};
use crate::filter::Probe;
use crate::fs::path::{PATH_MAX, join};
use crate::fs::{EntrySink, FileId, FileType, Interest, Metadata, Place, Prefilter};
use crate::mem::{List, before};
use crate::sys;

/// The files `.git`, `commondir` and `HEAD` each hold little more than one path.
const MAX_POINTER_BYTES: usize = 2 * PATH_MAX;
/// The length of the shortest kind of object name.
const SHA1_DIGITS: usize = 40;

/// Where the search for a repository's root ends, other than at a `.git`.
#[derive(Default)]
pub(crate) struct Bounds {
    /// A directory that is the root of a repository, whatever it holds.
    pub work_tree: Option<FileId>,
    /// The directories that are not climbed into.
    pub ceilings: List<FileId>,
    pub crosses_file_systems: bool,
}

impl Bounds {
    /// Whether git would not climb from `child` to its `parent`. The root is its own parent.
    fn lie_between(&self, child: FileId, parent: FileId) -> bool {
        child == parent
            || child.device != parent.device && !self.crosses_file_systems
            || self.ceilings.contains(&parent)
    }
}

/// If `directory` is the root of a repository, the path of its `info/exclude`.
pub(super) fn exclude_file(directory: &[u8], probe: &mut Probe) -> Result<Option<List<u8>>> {
    let Some(git) = git_directory(directory, probe)? else { return Ok(None) };
    if !has_valid_head(&git, probe)? {
        return Ok(None);
    }
    // A linked work tree shares most of its files with the main one.
    let common = follow_pointer(&git, b"commondir", b"", probe)?.unwrap_or(git);
    for name in [&b"objects"[..], b"refs"] {
        let found = probe.stat(Place::unconfined(&join(&[&common, name])?))?;
        if found.is_none_or(|found| found.file_type != FileType::Directory) {
            return Ok(None);
        }
    }
    Ok(Some(join(&[&common, b"info/exclude"])?))
}

/// Where the `.git` of `directory` leads, with a final slash.
fn git_directory(directory: &[u8], probe: &mut Probe) -> Result<Option<List<u8>>> {
    let path = join(&[directory, b".git/"])?;
    match probe.stat(Place::unconfined(&path))? {
        // In a submodule or a linked work tree, `.git` is a file that points to the real one.
        Some(found) if found.file_type == FileType::File => {
            follow_pointer(directory, b".git", b"gitdir: ", probe)
        }
        Some(_) => Ok(Some(path)),
        None => Ok(None),
    }
}

/// Whether `HEAD` names a branch or a commit. Old repositories have a symlink for the first.
fn has_valid_head(git: &[u8], probe: &mut Probe) -> Result<bool> {
    let path = join(&[git, b"HEAD"])?;
    let place = Place::unconfined(&path);
    let file_type = probe.lstat(place)?.map(|found| found.file_type);
    if file_type != Some(FileType::File) {
        return Ok(file_type == Some(FileType::Symlink));
    }
    let text = probe.read(place, MAX_POINTER_BYTES)?.unwrap_or_default();
    Ok(match text.strip_prefix(b"ref:") {
        Some(branch) => branch.trim_ascii_start().starts_with(b"refs/"),
        None => text.get(..SHA1_DIGITS).is_some_and(|name| name.iter().all(u8::is_ascii_hexdigit)),
    })
}

/// The directory that the `file` in `directory` names after its `prefix`, with a final slash.
fn follow_pointer(
    directory: &[u8],
    file: &[u8],
    prefix: &[u8],
    probe: &mut Probe,
) -> Result<Option<List<u8>>> {
    let path = join(&[directory, file])?;
    if probe.stat(Place::unconfined(&path))?.is_none_or(|found| found.file_type != FileType::File) {
        return Ok(None);
    }
    let text = probe.read(Place::unconfined(&path), MAX_POINTER_BYTES)?.unwrap_or_default();
    Ok(match text.strip_prefix(prefix).unwrap_or_default().trim_ascii_end() {
        [] => None,
        absolute @ [b'/', ..] => Some(join(&[absolute, b"/"])?),
        relative => Some(join(&[directory, relative, b"/"])?),
    })
}

/// Climbs from the directory `start` to the outermost one whose rules hold there, by adding `../` to
/// its `path`. That is the root of its repository, or failing that the `base`, or else `start` itself.
/// Returns the identities of the directories on the way, innermost first.
pub(super) fn climb(
    path: &mut List<u8>,
    start: Metadata,
    base: Option<FileId>,
    bounds: &Bounds,
    probe: &mut Probe,
) -> Result<List<FileId>> {
    let start_len = path.len();
    let mut chain = List::<FileId>::new();
    let mut next = start.id;
    while let Some(id) = next {
        let is_past_top = chain.last().is_some_and(|&child| bounds.lie_between(child, id));
        if is_past_top || chain.len() > PATH_MAX {
            break;
        }
        chain.push(id)?;
        if bounds.work_tree == Some(id) {
            return Ok(chain);
        }
        let earlier_failures = probe.failures.len();
        if exclude_file(path, probe)?.is_some() {
            // Reading the root's rules will meet these failures again.
            probe.failures.truncate(earlier_failures);
            if chain.len() == 1 || is_trusted(path, start, probe)? {
                return Ok(chain);
            }
            break;
        }
        path.extend(b"../")?;
        next = probe.stat(Place::unconfined(path))?.and_then(|found| found.id);
    }
    let height = chain.iter().position(|&id| Some(id) == base).unwrap_or(0);
    chain.truncate(height + 1);
    path.truncate(start_len + b"../".len() * height);
    Ok(chain)
}

/// Whether the repository at `root` belongs to the user, or to the owner of `start`. Anyone can put
/// one into a shared temporary directory, to hide files from the searches below.
fn is_trusted(root: &[u8], start: Metadata, probe: &mut Probe) -> Result<bool> {
    let git = probe.lstat(Place::unconfined(&join(&[root, b".git"])?))?;
    Ok(git.is_some_and(|git| git.owner == start.owner || git.owner == Some(sys::user_id())))
}

/// The name in `parent` of the directory that has this `id`. A good `guess` saves a listing.
pub(super) fn name_of(
    id: FileId,
    parent: &[u8],
    guess: Option<&[u8]>,
    probe: &mut Probe,
) -> Result<Option<List<u8>>> {
    if let Some(guess) = guess {
        if has_id(parent, guess, id, probe)? {
            return Ok(Some(List::of(guess)?));
        }
    }
    let mut names = List::<u8>::new();
    let add_directories: &mut EntrySink = &mut |entries, budget| {
        for entry in entries {
            if matches!(entry.file_type, FileType::Directory | FileType::Unknown) {
                names.extend_all([entry.name, b"\0"])?;
            }
        }
        budget.check_memory(2 * names.footprint())?;
        Ok(false)
    };
    let interest = Interest { files: Prefilter::NONE, ..Interest::ALL };
    let listed = probe.access.list(Place::unconfined(parent), &interest, add_directories)?;
    for name in before(&names, names.len().saturating_sub(1)).split(|&byte| byte == 0) {
        if has_id(parent, name, id, probe)? {
            return Ok(Some(List::of(name)?));
        }
    }
    probe.fail(parent, listed.err().unwrap_or(Errno::ENOENT))
}

fn has_id(parent: &[u8], name: &[u8], id: FileId, probe: &mut Probe) -> Result<bool> {
    let found = probe.lstat(Place::unconfined(&join(&[parent, name])?))?;
    Ok(found.is_some_and(|found| found.id == Some(id)))
}
