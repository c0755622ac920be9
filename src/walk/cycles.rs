//! Keeping `***` out of the directories that it is already in, so that symlinks cannot lead it in a
//! circle.

use super::batch::{Candidate, Role};
use super::cursor::Cursor;
use super::visit::Visitor;
use crate::error::{Errno, Result};
use crate::fs::{Access, FileId, FileType, Metadata};
use crate::mem::List;
use crate::set::{Node, NodeId, Nodes, Set};

/// No kernel refuses a path that has fewer symlinks than this. POSIX calls it `_POSIX_SYMLOOP_MAX`.
const MIN_SYMLOOP_MAX: usize = 8;

/// A directory that one `***` is inside of.
struct Ancestor {
    /// The index of the directory's frame.
    level: usize,
    stars: NodeId,
    id: FileId,
}

#[derive(Default)]
pub(super) struct Ancestors(List<Ancestor>);

impl Ancestors {
    /// Takes from the cursor each `***` that may not go into its directory, and notes those that do
    /// go in. Returns a failure that is to be reported.
    pub fn enter(
        &mut self,
        level: usize,
        cursor: &mut Cursor,
        set: &Set,
        access: &mut Access,
    ) -> Result<Option<Errno>> {
        if active_stars(cursor, set)?.is_empty() {
            return Ok(None);
        }
        let found = identify(cursor, set, access)?;
        let is_link = cursor.directory.is_link;
        let failure = match found {
            Err(Errno::ELOOP) if is_link && set.nodes(&cursor.entered).any(Node::follows_links) => {
                // A link that is a loop in itself is no directory. Any other would have been entered,
                // if the kernel followed that many links.
                let is_loop =
                    access.is_link_loop(cursor.place())?.unwrap_or(self.0.len() < MIN_SYMLOOP_MAX);
                (!is_loop).then_some(Errno::ELOOP)
            }
            found => found.err().filter(|errno| !errno.means_absence()),
        };
        if cursor.directory.is_behind_link {
            access.budget.spend_work(self.0.len().saturating_mul(cursor.entered.len()))?;
            cursor
                .entered
                .retain(|id| !follows_links(set, id) || self.may_enter(id, found, is_link));
        }
        if let Some(id) = found.ok().and_then(|found| found.id) {
            self.0.push_all(active_stars(cursor, set)?.iter().map(|&stars| Ancestor {
                level,
                stars,
                id,
            }))?;
        }
        access.budget.check_memory(2 * self.0.footprint())?;
        Ok(failure)
    }

    /// Drops a match of `***/` that is a directory which it would not enter. The cursor is at the
    /// candidate's parent. If that cannot be told, the candidate becomes a failure.
    pub fn select(
        &self,
        candidate: Candidate,
        visitor: &mut Visitor,
        set: &Set,
        access: &mut Access,
    ) -> Result<Option<Candidate>> {
        let Role::MarkedMatch(stars) = candidate.role else { return Ok(Some(candidate)) };
        let node = set.node(stars)?;
        let is_link = candidate.file_type == FileType::Symlink;
        let may_be_ancestor = is_link || visitor.cursor.directory.is_behind_link;
        if !may_be_ancestor
            || !node.follows_links()
            || !node.leaf.is_some_and(|leaf| leaf.ends_in_slash)
        {
            return Ok(Some(candidate));
        }
        access.budget.spend_work(self.0.len())?;
        Ok(match visitor.status_of(&candidate, access)? {
            Err(errno) if !errno.means_absence() => Some(candidate.failed(errno)),
            found => self.may_enter(stars, found, is_link).then_some(candidate),
        })
    }

    /// Whether a `***` may enter what `stat` has found. Without an identity it enters no link. A
    /// plain directory is tried even if the `stat` has failed, so that opening it reports why.
    fn may_enter(&self, stars: NodeId, found: Result<Metadata, Errno>, is_link: bool) -> bool {
        match found {
            Ok(found) if found.file_type != FileType::Directory => false,
            Ok(Metadata { id: Some(id), .. }) => {
                !self.0.iter().any(|other| other.stars == stars && other.id == id)
            }
            _ => !is_link,
        }
    }

    /// Forgets the directories from `level` on.
    pub fn leave(&mut self, level: usize) {
        while self.0.pop_if(|ancestor| ancestor.level >= level).is_some() {}
    }
}

fn follows_links(set: &Set, id: NodeId) -> bool {
    set.node(id).is_ok_and(Node::follows_links)
}

/// Each `***` that is active in the cursor's directory.
fn active_stars(cursor: &Cursor, set: &Set) -> Result<Nodes> {
    let mut active = Nodes::of(&cursor.entered)?;
    set.add_recursions(&mut active)?;
    active.retain(|id| follows_links(set, id));
    Ok(active)
}

/// `stat` of the cursor's directory, which also notices if a symlink has taken its place.
fn identify(
    cursor: &mut Cursor,
    set: &Set,
    access: &mut Access,
) -> Result<Result<Metadata, Errno>> {
    if cursor.directory.is_listed_as_directory {
        let found = access.status(cursor.place(), false)?;
        if !found.is_ok_and(|found| found.file_type == FileType::Symlink) {
            return Ok(found);
        }
        cursor.turn_into_link(set);
    }
    access.status(cursor.place(), true)
}
