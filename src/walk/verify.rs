//! Settling what a listing leaves open, with as few `stat` calls as the answer allows.

use super::hit::{Hit, Role};
use super::{Context, Frame, Walk, depth_of};
use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::{CPath, FileType};

impl Walk {
    /// Drops the directory's hits that do not hold, and after an error, all that are in doubt.
    pub(super) fn verify(&mut self, frame: Frame, context: &mut Context<'_>) -> Result<()> {
        let filtered = self.is_filtered();
        if EXTENDED && !filtered && self.hits[frame.first_hit..].iter().all(|hit| hit.settled) {
            return Ok(());
        }
        let mut hits = core::mem::take(&mut self.hits);
        let mut outcome = Ok(());
        let mut kept = frame.first_hit;
        for index in frame.first_hit..hits.len() {
            let hit = &mut hits[index];
            let mut holds = hit.settled && !filtered;
            if !holds && outcome.is_ok() {
                outcome = self.check(hit, filtered, frame, context).map(|verdict| holds = verdict);
                self.path.truncate(frame.path_len);
            }
            if holds {
                hits.swap(kept, index);
                kept += 1;
            }
        }
        hits.truncate(kept);
        self.hits = hits;
        outcome
    }

    /// Leaves the hit's name at the end of `self.path`.
    #[inline(never)]
    fn check(
        &mut self,
        hit: &mut Hit,
        filtered: bool,
        frame: Frame,
        context: &mut Context<'_>,
    ) -> Result<bool> {
        let name = hit.name(frame.path_len);
        if filtered && frame.depth + depth_of(name) > self.options.max_depth {
            return Ok(false);
        }
        self.path.try_extend(name)?;
        if !hit.settled && !self.settle(hit, frame, context)? {
            return Ok(false);
        }
        if !filtered {
            return Ok(true);
        }
        if hit.file_type == FileType::Unknown && hit.role == Role::Match {
            match context.files.stat(&self.path, false)? {
                Ok(found) => hit.file_type = found.file_type,
                Err(Errno::ENOENT) if hit.listed => return Ok(false),
                Err(_) => {}
            }
        }
        let is_directory = hit.file_type == FileType::Directory || hit.role == Role::Enter;
        Ok((hit.role == Role::Enter || self.options.accepts(hit.file_type))
            && !self.filters.rejects(
                &self.path[frame.path_len..],
                is_directory,
                context.charset,
            )?)
    }

    fn settle(&mut self, hit: &mut Hit, frame: Frame, context: &mut Context<'_>) -> Result<bool> {
        let flags = context.plan.flags;
        let node = context.plan.node(hit.node);
        let Some(leaf) = node.leaf.filter(|_| hit.role == Role::Match) else {
            return self.may_recurse(hit, frame, context);
        };
        let is_start = self.path.len() == frame.path_len;
        let must_be_directory = leaf.slash || is_start || flags.has(Flags::ONLYDIR);
        let marks = (leaf.slash || flags.has(Flags::MARK)) && !is_start;

        if !hit.listed && !leaf.unchecked {
            let follow = is_start || must_be_directory && !self.options.merged;
            match context.files.stat(&self.path, follow)? {
                Ok(found) => hit.file_type = found.file_type,
                Err(Errno::EXDEV) if EXTENDED => return self.fail(Errno::EXDEV).map(|()| false),
                Err(_) => return Ok(false),
            }
        }
        let is_directory = if node.recurses() && leaf.slash && !is_start {
            self.may_recurse(hit, frame, context)?
        } else if hit.file_type.is_unresolved() && (marks || must_be_directory) {
            context.files.is_directory(&self.path)?
        } else {
            hit.file_type == FileType::Directory
        };
        if marks && is_directory {
            hit.text = CPath::join(&[&self.path, b"/"])?;
        }
        Ok(is_directory || !must_be_directory || leaf.unchecked)
    }

    /// Whether the hit's `**` or `***` enters it.
    fn may_recurse(&self, hit: &mut Hit, frame: Frame, context: &mut Context<'_>) -> Result<bool> {
        if !EXTENDED {
            return Ok(false);
        }
        if hit.file_type == FileType::Unknown {
            let Ok(found) = context.files.stat(&self.path, false)? else { return Ok(false) };
            hit.file_type = found.file_type;
        }
        let is_link = hit.file_type == FileType::Symlink;
        // Once a link has been followed, even a plain directory can be an ancestor.
        if !(context.plan.node(hit.node).follows_links() && (is_link || frame.linked)) {
            return Ok(hit.file_type == FileType::Directory);
        }
        Ok(match context.files.stat(&self.path, true)? {
            Ok(found) if found.file_type == FileType::Directory => {
                found.id.map_or(!is_link, |id| {
                    !self
                        .ancestors
                        .iter()
                        .any(|ancestor| ancestor.id == id && ancestor.node == hit.node)
                })
            }
            Ok(_) => false,
            // Opening it will report why.
            Err(_) => hit.file_type == FileType::Directory,
        })
    }
}
