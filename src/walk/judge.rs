//! Turning a name that has passed some nodes into candidates, with as few `stat` calls as the answer
//! allows.
//!
//! Mostly the type from the listing is enough. If it is not, [`Query::record`] says which call it
//! lacks, and [`Query::settle`] makes that call and tries again.

use super::batch::{Batch, Name, Role};
use super::{Grouping, Query};
use crate::config::Flags;
use crate::error::{Errno, Result};
use crate::fs::{Access, FileType, Place};
use crate::set::{Leaf, Node, NodeId, Wanted};

/// A name, and what `lstat` and `stat` have told about it so far.
pub(super) struct Facts {
    name: Name,
    /// Whether the name exists, or `None` until `lstat` has been called.
    exists: Option<bool>,
    /// The type that `stat` has found, or its error. `None` until it has been called.
    target: Option<Result<FileType, Errno>>,
}

impl From<Name> for Facts {
    fn from(name: Name) -> Self {
        Self { name, exists: None, target: None }
    }
}

impl Facts {
    fn needs_lstat_for_type(&self) -> bool {
        self.name.file_type == FileType::Unknown && self.exists.is_none()
    }

    /// The type of what the name leads to, as `find -xtype` has it. `None` if that cannot be told.
    fn target_type(&self) -> Result<Option<FileType>, MissingCall> {
        if self.name.file_type != FileType::Symlink {
            return Ok(Some(self.name.file_type));
        }
        Ok(match self.target.ok_or(MissingCall::Stat)? {
            Ok(file_type) => Some(file_type),
            Err(errno) => errno.leads_nowhere().then_some(FileType::Symlink),
        })
    }
}

/// A call without which a name cannot be judged.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum MissingCall {
    Lstat,
    Stat,
}

/// What has come of an attempt to add the candidates of a name.
pub(super) enum Recording {
    Done,
    /// Nothing has been added, since this call has to be made first.
    Needs(MissingCall),
}

/// What a name is to one node.
struct Verdict {
    as_match: Option<Role>,
    is_entered: bool,
}

impl Query {
    /// Adds the candidates of a name that has passed `nodes`, if the facts are enough for that.
    #[inline(always)]
    pub(super) fn record(
        &self,
        nodes: &[NodeId],
        facts: &Facts,
        batch: &mut Batch,
    ) -> Result<Recording> {
        let first = batch.candidates.len();
        for &id in nodes {
            let node = self.set.node(id)?;
            let verdict = match self.judge(id, node, facts) {
                Ok(verdict) => verdict,
                Err(call) => {
                    batch.candidates.truncate(first);
                    return Ok(Recording::Needs(call));
                }
            };
            if let Some(role) = verdict.as_match {
                if node.recurses() && batch.candidates.len() > first {
                    self.drop_implied_match(id, batch)?;
                }
                batch.candidates.push(facts.name.with_role(role))?;
            }
            if verdict.is_entered {
                batch.candidates.push(facts.name.with_role(Role::Enter(id)))?;
            }
        }
        Ok(Recording::Done)
    }

    /// In `**/a/**`, the path `a/a` matches as the `a/` that `a/**` includes, and also by the final
    /// `**`. The second has just been found, so this takes back the first.
    fn drop_implied_match(&self, stars: NodeId, batch: &mut Batch) -> Result<()> {
        let previous = stars - 1;
        if self.set.node(previous)?.leaf.is_some_and(|leaf| leaf.is_implied) {
            batch.candidates.pop_if(|last| last.node() == Ok(previous));
        }
        Ok(())
    }

    #[inline(always)]
    fn judge(&self, id: NodeId, node: &Node, facts: &Facts) -> Result<Verdict, MissingCall> {
        // `**` enters no symlink, and a symlink has the ignore rules of the place where it leads.
        let treats_links_apart =
            node.recurses() || self.options.flags.has(Flags::GITIGNORE) && !node.in_prefix;
        if treats_links_apart && facts.needs_lstat_for_type() {
            return Err(MissingCall::Lstat);
        }
        let is_entered = match facts.name.file_type {
            _ if !node.recurses() => node.leaf.is_none(),
            // Whether a symlink leads anywhere new is found out on entering it.
            FileType::Symlink => node.follows_links(),
            file_type => file_type == FileType::Directory,
        };
        let as_match = match node.leaf {
            Some(leaf) => self.judge_match(id, node, leaf, is_entered, facts)?,
            None => None,
        };
        Ok(Verdict { as_match, is_entered })
    }

    /// The role of a name for a leaf, if it is a match.
    #[inline(always)]
    fn judge_match(
        &self,
        id: NodeId,
        node: &Node,
        leaf: Leaf,
        is_entered: bool,
        facts: &Facts,
    ) -> Result<Option<Role>, MissingCall> {
        let file_type = facts.name.file_type;
        let is_known_to_exist = facts.name.is_listed || leaf.is_unchecked;
        let wants_directory = node.kinds.contains(Wanted::DIRECTORY_LEAVES);
        if facts.needs_lstat_for_type() {
            // Iterators and filters want the type. If a directory is wanted, `stat` shows existence.
            let wants_type = self.grouping == Grouping::Merged || self.has_filters;
            if wants_type || !is_known_to_exist && !wants_directory {
                return Err(MissingCall::Lstat);
            }
        }
        let is_missing = !is_known_to_exist && facts.exists == Some(false);
        if is_missing || !self.options.allows_types(file_type.bit()) {
            return Ok(None);
        }
        let is_allowed = |target: FileType| self.options.allows_target_types(target.bit());
        if self.options.target_types != 0 && !facts.target_type()?.is_some_and(is_allowed) {
            return Ok(None);
        }
        let marks_directories = leaf.ends_in_slash || self.options.flags.has(Flags::MARK);
        // `**/` lists only the directories that it would enter.
        let ignores_target = node.recurses() && leaf.ends_in_slash && !is_entered;
        let is_directory = if file_type.is_unresolved()
            && (marks_directories || wants_directory)
            && !ignores_target
        {
            facts.target.ok_or(MissingCall::Stat)? == Ok(FileType::Directory)
        } else {
            file_type == FileType::Directory
        };
        if wants_directory && !is_directory && !leaf.is_unchecked {
            return Ok(None);
        }
        Ok(Some(if marks_directories && is_directory {
            Role::MarkedMatch(id)
        } else {
            Role::Match(id)
        }))
    }

    /// Like [`Self::record`], but makes the calls that are missing. If one of them cannot tell, the
    /// name also becomes a failure.
    pub(super) fn settle(
        &self,
        nodes: &[NodeId],
        name: Name,
        place: Place,
        access: &mut Access,
        batch: &mut Batch,
    ) -> Result<()> {
        let leaves_base = |errno| self.options.confined && errno == Errno::EXDEV;
        // A wildcard that comes upon the `..` of the base has not tried to leave, so it is no error.
        let is_listed_parent =
            self.options.confined && name.is_listed && name.text.of(&batch.names) == b"..";
        if is_listed_parent && access.status(place, false)?.is_err_and(leaves_base) {
            return Ok(());
        }
        let mut facts = Facts::from(name);
        let mut failure = None;
        while let Recording::Needs(call) = self.record(nodes, &facts, batch)? {
            let found =
                access.status(place, call == MissingCall::Stat)?.map(|found| found.file_type);
            let mut errno = found.err().filter(|errno| !errno.means_absence());
            if call == MissingCall::Stat {
                facts.target = Some(found);
                // Ignore EXDEV if the `stat` was only for GLOB_MARK.
                let wants_directory = |node: &Node| node.kinds.contains(Wanted::DIRECTORY_LEAVES);
                errno = errno.filter(|&errno| {
                    !leaves_base(errno) || self.set.nodes(nodes).any(wants_directory)
                });
                if self.options.target_types != 0 && facts.target_type() == Ok(None) {
                    errno = found.err();
                }
            } else if found.is_err_and(leaves_base) || name.is_listed && found == Err(Errno::ENOENT)
            {
                // The name is outside the base, or has been removed since it was listed.
                failure = errno;
                break;
            } else {
                facts.exists = Some(found.is_ok());
                facts.name.file_type = found.unwrap_or(FileType::Unknown);
            }
            failure = failure.or(errno);
        }
        match failure {
            Some(errno) => batch.candidates.push(facts.name.with_role(Role::Failure(errno))),
            None => Ok(()),
        }
    }
}
