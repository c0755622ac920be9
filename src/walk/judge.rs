//! What a name that has passed some nodes comes to, with as few `stat` calls as the answer allows.

use super::Query;
use super::batch::{Batch, Candidate, Role};
use crate::config::Flags;
use crate::error::{Errno, Result};
use crate::fs::{Access, FileType, Place};
use crate::set::{Node, NodeId, Wanted};

/// What is known of a name.
pub(super) struct Facts {
    /// It has no node or role yet.
    entry: Candidate,
    /// Whether it is there, once `lstat` has been asked.
    exists: Option<bool>,
    /// Whether it leads to a directory, once `stat` has been asked.
    is_directory: Option<bool>,
}

impl From<Candidate> for Facts {
    fn from(entry: Candidate) -> Self {
        Self { entry, exists: None, is_directory: None }
    }
}

/// The call that has to be made first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Lstat,
    Stat,
}

impl Query {
    /// Adds the candidates of a name that has passed `nodes`, unless the facts are too few.
    #[inline(always)]
    pub(super) fn record(
        &self,
        nodes: &[NodeId],
        facts: &Facts,
        batch: &mut Batch,
    ) -> Result<Option<Need>> {
        let first = batch.candidates.len();
        for &id in nodes {
            let node = self.set.node(id)?;
            let (matched, enters) = match self.judge(node, facts) {
                Ok(verdict) => verdict,
                Err(need) => {
                    batch.candidates.truncate(first);
                    return Ok(Some(need));
                }
            };
            if let Some(role) = matched {
                // In `**/*/**`, a name that the last `**` finds does not come again as its start.
                if node.recurses() && batch.candidates.len() > first {
                    let is_implied =
                        self.set.node(id - 1)?.leaf.is_some_and(|leaf| leaf.is_implied);
                    batch.candidates.pop_if(|last| is_implied && last.node == id - 1);
                }
                batch.candidates.push(Candidate { node: id, role, ..facts.entry })?;
            }
            if enters {
                batch.candidates.push(Candidate { node: id, role: Role::Enter, ..facts.entry })?;
            }
        }
        Ok(None)
    }

    /// How the name is a match for one node, and whether it is a directory to enter for it.
    #[inline(always)]
    fn judge(&self, node: &Node, facts: &Facts) -> Result<(Option<Role>, bool), Need> {
        let (own, options) = (facts.entry.file_type, &self.options);
        let is_unexamined = own == FileType::Unknown && facts.exists.is_none();
        // A link has the ignore rules of the place where it leads.
        let must_know_links =
            node.recurses() || options.flags.has(Flags::GITIGNORE) && !node.in_prefix;
        if is_unexamined && must_know_links {
            return Err(Need::Lstat);
        }
        let enters = match node.recurses() {
            // Whether a link leads anywhere new is found out on entering it.
            true => own == FileType::Directory || own == FileType::Symlink && node.follows_links(),
            false => node.leaf.is_none(),
        };
        let Some(leaf) = node.leaf else { return Ok((None, enters)) };
        let is_known = facts.entry.listed || leaf.is_unchecked;
        let wants_directory = node.kinds.contains(Wanted::DIRECTORY_LEAVES);
        if is_unexamined && (options.merges || options.filtered || !(is_known || wants_directory)) {
            return Err(Need::Lstat);
        }
        if !is_known && facts.exists == Some(false) || !options.allows_types(own.bit()) {
            return Ok((None, enters));
        }
        let marks = leaf.ends_in_slash || options.flags.has(Flags::MARK);
        // `**/` lists the directories that it would enter.
        let looks_through =
            (marks || wants_directory) && (enters || !(node.recurses() && leaf.ends_in_slash));
        let is_directory = match own.is_unresolved() && looks_through {
            true => facts.is_directory.ok_or(Need::Stat)?,
            false => own == FileType::Directory,
        };
        let role = if marks && is_directory { Role::Marked } else { Role::Match };
        Ok(((is_directory || !wants_directory || leaf.is_unchecked).then_some(role), enters))
    }

    /// [`Self::record`] with each `stat` that it needs, and a failure if one of those cannot tell.
    pub(super) fn settle(
        &self,
        nodes: &[NodeId],
        mut facts: Facts,
        place: Place,
        access: &mut Access,
        batch: &mut Batch,
    ) -> Result<()> {
        let leads_out = |errno| self.options.confined && errno == Errno::EXDEV;
        // A wildcard that comes upon the base's own `..` has not tried to leave.
        let listed = facts.entry.listed;
        let is_parent = self.options.confined && listed && batch.name(&facts.entry) == b"..";
        if is_parent && access.status(place, false)?.is_err_and(leads_out) {
            return Ok(());
        }
        let mut failure = None;
        while let Some(need) = self.record(nodes, &facts, batch)? {
            let found = access.status(place, need == Need::Stat)?.map(|found| found.file_type);
            let mut errno = found.err();
            if need == Need::Stat {
                facts.is_directory = Some(found == Ok(FileType::Directory));
                // Nor has one that only wants to mark a link.
                let looks = |node: &Node| node.kinds.contains(Wanted::DIRECTORY_LEAVES);
                errno =
                    errno.filter(|&errno| !leads_out(errno) || self.set.nodes(nodes).any(looks));
            } else if errno.is_some_and(leads_out) || listed && errno == Some(Errno::ENOENT) {
                failure = errno.filter(|errno| !errno.means_absence());
                break;
            } else {
                facts.exists = Some(found.is_ok());
                facts.entry.file_type = found.unwrap_or(FileType::Unknown);
            }
            failure = failure.or(errno.filter(|errno| !errno.means_absence()));
        }
        failure.map_or(Ok(()), |errno| batch.candidates.push(facts.entry.failed(errno)))
    }
}
