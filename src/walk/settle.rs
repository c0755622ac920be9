//! Settling by `stat` what a listing leaves in doubt.

use crate::error::{Errno, Result};
use crate::fs::path::PathBuf;
use crate::fs::{Access, FileType, Place, Reach};
use crate::mem::bytes::after;
use crate::scan::{Facts, Hits, Judge, Need};
use crate::set::NodeId;

/// A name to settle. It is the end of a path, from `start` on.
pub(super) struct Doubt<'a> {
    pub start: usize,
    pub reach: Reach,
    pub nodes: &'a [NodeId],
    pub facts: Facts,
}

/// Adds the name's hits, and a failure if a `stat` that they need cannot tell.
pub(super) fn settle(
    Doubt { start, reach, nodes, mut facts }: Doubt<'_>,
    path: &PathBuf,
    judge: Judge<'_>,
    access: &mut Access<'_>,
    hits: &mut Hits,
) -> Result<()> {
    let name = after(path, start);
    // Only the root has an empty name.
    let place = Place { path: if path.is_empty() { b"/" } else { path }, reach };
    let leads_out = |errno| judge.options.is_confined() && errno == Errno::EXDEV;
    // A wildcard that comes upon the base's own `..` has not tried to leave.
    if judge.options.is_confined()
        && facts.listed
        && name == b".."
        && access.status(place, false)?.is_err_and(leads_out)
    {
        return Ok(());
    }
    let mut failure = None;
    while let Some(need) = judge.record(name, nodes, &facts, hits)? {
        let found = access.status(place, need == Need::Stat)?;
        let mut errno = found.err();
        if need == Need::Stat {
            facts.is_directory =
                Some(found.is_ok_and(|found| found.file_type == FileType::Directory));
            // Nor has one that only wants to mark a link.
            let looks_through = || {
                judge
                    .set
                    .nodes(nodes)
                    .filter_map(|node| node.leaf)
                    .any(|leaf| judge.wants_directory(leaf))
            };
            errno = errno.filter(|&errno| !leads_out(errno) || looks_through());
        } else if errno
            .is_some_and(|errno| leads_out(errno) || facts.listed && errno == Errno::ENOENT)
        {
            failure = errno;
            break;
        } else {
            facts.exists = Some(found.is_ok());
            facts.file_type = found.map_or(FileType::Unknown, |found| found.file_type);
        }
        failure = failure.or(errno.filter(|errno| !errno.means_absence()));
    }
    match failure.filter(|errno| !errno.means_absence()) {
        Some(errno) => hits.push_failure(if path.is_empty() { b"/" } else { name }, errno),
        None => Ok(()),
    }
}
