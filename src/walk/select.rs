//! Dropping the candidates that the patterns would take, but that something else rules out.
//!
//! These tests need state that only the walk has, so they come after a visit and never run on a
//! worker.

use super::batch::{Candidate, Role};
use super::visit::Visitor;
use super::{Query, Walk};
use crate::error::{Errno, Result};
use crate::filter::Entry;
use crate::fs::path::join;
use crate::fs::{Access, FileType, Metadata};
use crate::set::Node;

impl Query {
    /// Whether [`Walk::select`] may drop anything.
    pub(super) fn is_selective(&self) -> bool {
        self.has_filters
            || self.options.prunes
            || self.options.one_file_system
            || self.set.follows_links
    }

    /// Whether a directory that passes `node` has to be on the same file system as its parent. The
    /// directories with which a pattern begins may be anywhere.
    pub(super) fn checks_device(&self, node: &Node) -> bool {
        self.options.one_file_system && !node.is_spelled_out
    }
}

impl Visitor {
    /// `stat` of a candidate in the cursor's directory.
    pub(super) fn status_of(
        &mut self,
        candidate: &Candidate,
        access: &mut Access,
    ) -> Result<Result<Metadata, Errno>> {
        let path_len = self.cursor.path.len();
        let found =
            access.status(self.cursor.place_of(path_len, self.batch.name(candidate))?, true);
        self.cursor.path.truncate(path_len);
        found
    }
}

impl Walk {
    /// Keeps only those candidates from the index `first` on that nothing rules out.
    pub(super) fn select(
        &mut self,
        first: usize,
        query: &Query,
        access: &mut Access,
    ) -> Result<()> {
        let mut kept = first;
        let mut own_status = None;
        for index in first as u32..self.visitor.batch.candidates.next_index() {
            let candidate = *self.visitor.batch.candidates.at(index)?;
            let is_pruned = query.options.prunes
                && !candidate.is_match()
                && self.visitor.batch.has_match(first..kept, &candidate);
            if is_pruned || self.is_filtered_out(&candidate, query, access)? {
                continue;
            }
            let selected = match candidate.role {
                Role::Enter(id) if query.checks_device(query.set.node(id)?) => {
                    self.select_by_device(candidate, &mut own_status, access)?
                }
                _ => self.ancestors.select(candidate, &mut self.visitor, &query.set, access)?,
            };
            if let Some(candidate) = selected {
                *self.visitor.batch.candidates.at_mut(kept as u32)? = candidate;
                kept += 1;
            }
        }
        self.visitor.batch.candidates.truncate(kept);
        Ok(())
    }

    fn is_filtered_out(
        &mut self,
        candidate: &Candidate,
        query: &Query,
        access: &mut Access,
    ) -> Result<bool> {
        let name = self.visitor.batch.name(candidate);
        let in_prefix = !candidate.is_failure() && query.set.node(candidate.node()?)?.in_prefix;
        // A failure counts as a directory to enter. It is of no interest if that would be left out.
        let is_entered = !candidate.is_match();
        let entry = Entry { name, file_type: candidate.file_type, is_entered, in_prefix };
        if self.filters.rejects(&entry, access.budget)? {
            if let Some(tell) = self.on_left_out.get() {
                let is_directory = is_entered || candidate.file_type == FileType::Directory;
                tell(&join(&[
                    &self.visitor.cursor.path,
                    name,
                    if is_directory { b"/" } else { b"" },
                ])?);
            }
            return Ok(true);
        }
        if !in_prefix || is_entered {
            return Ok(false);
        }
        // This is the `/a/` that `/a/**` includes. The filters judge a prefix only on entering it.
        let path = join(&[&self.visitor.cursor.path, name, b"/"])?;
        Ok(!self.filters.would_enter(self.frames.len(), &path, access)?)
    }

    /// Drops a directory that is on another file system than the cursor's. If that cannot be told,
    /// the candidate becomes a failure. `own_status` keeps the `stat` of the cursor's directory.
    fn select_by_device(
        &mut self,
        candidate: Candidate,
        own_status: &mut Option<Result<Metadata, Errno>>,
        access: &mut Access,
    ) -> Result<Option<Candidate>> {
        let own = match *own_status {
            Some(own) => own,
            None => *own_status.insert(access.status(self.visitor.cursor.place(), true)?),
        };
        let device = |found: Metadata| found.id.map(|id| id.device);
        Ok(match (own, self.visitor.status_of(&candidate, access)?) {
            (Ok(own), Ok(other)) => (device(own) == device(other)).then_some(candidate),
            // Entering it will fail too, and be reported or not by the usual rules.
            (_, Err(errno)) if errno.means_absence() || errno == Errno::EXDEV => Some(candidate),
            (_, Err(errno)) | (Err(errno), _) => Some(candidate.failed(errno)),
        })
    }
}
