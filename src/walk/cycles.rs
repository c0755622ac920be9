//! Keeping `***` out of the directories that it is already in.

use super::directory::Directory;
use super::plan::Plan;
use crate::error::{Errno, Result};
use crate::fs::{Access, FileId, FileType, Metadata, Place, Reach};
use crate::mem::List;
use crate::set::{NodeId, Nodes};

/// A directory that a `***` is inside of.
#[derive(Clone, Copy)]
struct Ancestor {
    level: usize,
    node: NodeId,
    id: FileId,
    /// The one before it in its bucket.
    earlier: u32,
}

/// A stack that is also a hash table, since it can be thousands deep.
#[derive(Default)]
pub(super) struct Ancestors {
    stack: List<Ancestor>,
    buckets: List<u32>,
}

const BUCKETS: usize = 1024;
const NONE: u32 = u32::MAX;

fn bucket(node: NodeId, id: FileId) -> usize {
    ((id.inode ^ u64::from(node)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 54) as usize
}

impl Ancestors {
    /// Drops from `entered` each `***` that may not go into the directory at `path`, and notes
    /// those that do. Returns a failure that is to be reported.
    pub fn enter(
        &mut self,
        level: usize,
        directory: &mut Directory,
        path: &[u8],
        entered: &mut Nodes,
        plan: &Plan,
        access: &mut Access<'_>,
    ) -> Result<Option<Errno>> {
        let set = &plan.set;
        let follows = |id| set.node(id).is_ok_and(|node| node.follows_links());
        let mut positions = Nodes::of(entered)?;
        set.add_recursions(&mut positions)?;
        if !positions.iter().any(|&id| follows(id)) {
            return Ok(None);
        }
        let is_direct = directory.reach != Reach::Below;
        let mut found = access.status(directory.place(path), !is_direct)?;
        if is_direct && found.is_ok_and(|found| found.file_type == FileType::Symlink) {
            directory.unmask(plan, entered);
            found = access.status(Place::below(path), true)?;
        }
        let was_following = entered.iter().any(|&id| follows(id));
        let failure = match found {
            Err(Errno::ELOOP) if directory.is_link && was_following => {
                let link = Place::below(path);
                let loops = access.call(1, link, |files, _| Ok(files.loops(link)))?.unwrap_or(None);
                // Unless the link is at fault, the kernel will follow no more.
                (!loops.unwrap_or(self.stack.len() < 8)).then_some(Errno::ELOOP)
            }
            found => found.err().filter(|errno| !errno.means_absence()),
        };
        if directory.linked {
            // Where a plain directory cannot be looked at, opening it will report why.
            let is_new = |id| {
                found.map_or(!directory.is_link, |found| self.admits(id, found, directory.is_link))
            };
            entered.retain(|id| !follows(id) || is_new(id));
            positions.assign(entered)?;
            set.add_recursions(&mut positions)?;
        }
        if let Some(id) = found.ok().and_then(|found| found.id) {
            self.buckets.pad(BUCKETS, NONE)?;
            for &node in positions.iter().filter(|&&node| follows(node)) {
                let Some(latest) = self.buckets.get_mut(bucket(node, id)) else { continue };
                self.stack.push(Ancestor { level, node, id, earlier: *latest })?;
                *latest = self.stack.next_index() - 1;
            }
        }
        Ok(failure)
    }

    /// Whether the `***` of `node` may enter what `stat` has found.
    pub fn admits(&self, node: NodeId, found: Metadata, is_link: bool) -> bool {
        let is_new = |id| {
            let latest =
                self.buckets.get(bucket(node, id)).and_then(|&at| self.stack.get(at as usize));
            let mut chain =
                core::iter::successors(latest, |later| self.stack.get(later.earlier as usize));
            !chain.any(|ancestor| ancestor.id == id && ancestor.node == node)
        };
        found.file_type == FileType::Directory && found.id.map_or(!is_link, is_new)
    }

    /// Drops those from `level` on.
    pub fn leave(&mut self, level: usize) {
        while let Some(gone) = self.stack.pop_if(|ancestor| ancestor.level >= level) {
            let latest = self.buckets.get_mut(bucket(gone.node, gone.id));
            latest.into_iter().for_each(|latest| *latest = gone.earlier);
        }
    }
}
