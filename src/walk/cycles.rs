//! Keeping `***` out of the directories that it is already in.

use super::batch::{Candidate, Role};
use super::cursor::{Cursor, Directory};
use super::visit::Visitor;
use crate::error::{Errno, Result};
use crate::fs::{Access, FileId, FileType, Metadata};
use crate::mem::List;
use crate::set::{Node, NodeId, Nodes, Set};

/// Each directory that a `***` is inside of, with its level and that node.
#[derive(Default)]
pub(super) struct Ancestors(List<(usize, NodeId, FileId)>);

impl Ancestors {
    /// Drops each `***` that may not go into the cursor's directory, and notes those that do.
    /// Returns a failure that is to be reported.
    pub fn enter(
        &mut self,
        level: usize,
        cursor: &mut Cursor,
        set: &Set,
        access: &mut Access,
    ) -> Result<Option<Errno>> {
        let follows = |id| set.node(id).is_ok_and(Node::follows_links);
        let following = |entered: &Nodes| {
            let mut active = Nodes::of(entered)?;
            set.add_recursions(&mut active).map(|()| active.retain(follows)).map(|()| active)
        };
        if following(&cursor.entered)?.is_empty() {
            return Ok(None);
        }
        let is_direct = cursor.directory.is_direct;
        let mut found = access.status(cursor.place(), !is_direct)?;
        if is_direct && found.is_ok_and(|found| found.file_type == FileType::Symlink) {
            cursor.unmask(set);
            found = access.status(cursor.place(), true)?;
        }
        let (Directory { is_link, linked, .. }, place) = (cursor.directory, cursor.place());
        let failure = match found {
            Err(Errno::ELOOP) if is_link && cursor.entered.iter().any(|&id| follows(id)) => {
                let loops = access.call(place, |files, _| Ok(files.loops(place)))?.unwrap_or(None);
                // Unless the link is at fault, the kernel will follow no more.
                (!loops.unwrap_or(self.0.len() < 8)).then_some(Errno::ELOOP)
            }
            found => found.err().filter(|errno| !errno.means_absence()),
        };
        if linked {
            access.budget.spend_work(self.0.len().saturating_mul(cursor.entered.len()))?;
            cursor.entered.retain(|id| !follows(id) || self.admits(id, found, is_link));
        }
        if let Some(id) = found.ok().and_then(|found| found.id) {
            self.0.push_all(following(&cursor.entered)?.iter().map(|&node| (level, node, id)))?;
        }
        access.budget.check_memory(2 * self.0.footprint()).map(|()| failure)
    }

    /// `***/` lists only the directories that it would enter. The cursor is at the parent.
    pub fn screen(
        &self,
        candidate: Candidate,
        Visitor { cursor, batch, .. }: &mut Visitor,
        set: &Set,
        access: &mut Access,
    ) -> Result<Option<Candidate>> {
        let (is_link, len) = (candidate.file_type == FileType::Symlink, cursor.path.len());
        let is_exposed =
            |node: &Node| node.follows_links() && node.leaf.is_some_and(|leaf| leaf.ends_in_slash);
        let may_loop = candidate.role == Role::Marked && (is_link || cursor.directory.linked);
        if !may_loop || !is_exposed(set.node(candidate.node)?) {
            return Ok(Some(candidate));
        }
        access.budget.spend_work(self.0.len())?;
        let found = access.status(cursor.place_of(len, batch.name(&candidate))?, true);
        cursor.path.truncate(len);
        Ok(match found? {
            Err(errno) if !errno.means_absence() => Some(candidate.failed(errno)),
            found => self.admits(candidate.node, found, is_link).then_some(candidate),
        })
    }

    /// Whether the `***` of `node` may enter what `stat` has found. Where a plain directory cannot
    /// be looked at, opening it will report why.
    fn admits(&self, node: NodeId, found: Result<Metadata, Errno>, is_link: bool) -> bool {
        let is_new = |id| !self.0.iter().any(|ancestor| (ancestor.1, ancestor.2) == (node, id));
        found.map_or(!is_link, |found| {
            found.file_type == FileType::Directory && found.id.map_or(!is_link, is_new)
        })
    }

    /// Drops those from `level` on.
    pub fn leave(&mut self, level: usize) {
        while self.0.pop_if(|ancestor| ancestor.0 >= level).is_some() {}
    }
}
