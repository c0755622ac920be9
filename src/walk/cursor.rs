//! Where a walk or a worker is: all that is known about a directory before it is read.

use super::Query;
use super::batch::{Batch, Candidate};
use crate::config::{Budget, Flags, cost};
use crate::error::{Fatal, Result};
use crate::fs::path::{OVERLONG_PATH_BYTES, PathBuf, depth_of};
use crate::fs::{FileType, Place, Reach, Report};
use crate::set::{Node, Nodes, Set, sort_and_dedup};

/// How the walk has come to a directory.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Directory {
    /// How many names the path has.
    pub depth: u32,
    /// Where the last name begins in the path.
    name_start: u32,
    /// If the parent's listing has given the name, the report for the nodes that took it from there.
    report_if_listed: Option<Report>,
    /// The parent lists the name as a directory, so it is not a symlink.
    pub is_listed_as_directory: bool,
    /// The directory's own name is known to be a symlink.
    pub is_link: bool,
    /// Some name in the path is known to be a symlink.
    pub is_behind_link: bool,
}

impl Directory {
    /// When a failure to read the directory is reported, for the alternatives that pass `node`.
    pub fn report_for(self, node: &Node) -> Report {
        self.report_if_listed
            .filter(|_| node.origin.prefers_listing)
            .unwrap_or(node.origin.if_typed)
    }
}

#[derive(Default)]
pub(super) struct Cursor {
    /// The directory's path, with a final slash. While an entry is looked up, its name is added.
    pub path: PathBuf,
    /// The nodes that the directory's name has passed, in order.
    pub entered: Nodes,
    pub directory: Directory,
}

impl Cursor {
    #[cfg(known_libc)]
    pub fn assign(&mut self, other: &Self) -> Result<()> {
        self.directory = other.directory;
        self.path.assign(&other.path)?;
        self.entered.assign(&other.entered)
    }

    /// Whether the path is too long to exist. See [`OVERLONG_PATH_BYTES`].
    pub fn is_overlong(&self, set: &Set) -> bool {
        self.path.len() > OVERLONG_PATH_BYTES
            && !set.flags.has(Flags::STAR)
            && set.nodes(&self.entered).all(|node| node.follows_wildcard)
    }

    /// Moves into a subdirectory. `group` is all of its candidates that are to be entered.
    pub fn enter(&mut self, group: &[Candidate], batch: &Batch) -> Result<()> {
        let listed = group.iter().find(|candidate| candidate.is_listed);
        let best_known = listed.or(group.first()).ok_or(Fatal::Bug)?;
        self.entered.clear();
        for candidate in group {
            self.entered.push(candidate.node()?)?;
        }
        sort_and_dedup(&mut self.entered)?;
        self.push_name(batch.name(best_known))?;
        if best_known.is_listed {
            self.directory.report_if_listed = Some(Report::for_listed(best_known.file_type));
            self.directory.is_listed_as_directory = best_known.file_type == FileType::Directory;
        }
        self.directory.is_link = best_known.file_type == FileType::Symlink;
        self.directory.is_behind_link |= self.directory.is_link;
        Ok(())
    }

    /// While the only way on is one literal directory, moves there without a visit.
    pub fn pass_through(&mut self, query: &Query, budget: &mut Budget) -> Result<()> {
        let set = &query.set;
        while let [id] = *self.entered {
            let Some((child, node)) = set.sole_literal(set.node(id)?) else { break };
            if query.has_filters || query.checks_device(node) || self.is_overlong(set) {
                break;
            }
            let name = set.name(node);
            budget.spend_work(cost::LITERAL_DIRECTORY + name.len())?;
            self.push_name(name)?;
            self.entered.assign(&[child])?;
        }
        Ok(())
    }

    fn push_name(&mut self, name: &[u8]) -> Result<()> {
        self.directory = Directory {
            depth: self.directory.depth + depth_of(name),
            name_start: self.path.next_index(),
            // An empty name stands for the same directory again.
            report_if_listed: self.directory.report_if_listed.filter(|_| name.is_empty()),
            is_behind_link: self.directory.is_behind_link,
            ..Directory::default()
        };
        self.path.extend_all([name, b"/"])
    }

    /// Notes that what the parent listed as a directory is a symlink after all. `**` enters none.
    pub fn turn_into_link(&mut self, set: &Set) {
        let may_enter_link = |node: &Node| !node.recurses() || node.follows_links();
        self.entered.retain(|id| set.node(id).is_ok_and(may_enter_link));
        self.directory = Directory {
            report_if_listed: Some(Report::IfDirectory),
            is_listed_as_directory: false,
            is_link: true,
            is_behind_link: true,
            ..self.directory
        };
    }

    /// The place of the directory itself.
    pub fn place(&self) -> Place<'_> {
        let start = self.directory.name_start as usize;
        let reach = if self.directory.is_listed_as_directory {
            Reach::Direct(start)
        } else {
            Reach::Below(start)
        };
        Place { path: &self.path, reach }
    }

    /// The place of an entry. The name stays in the path, which has `directory_len` bytes without it.
    pub fn place_of(&mut self, directory_len: usize, name: &[u8]) -> Result<Place<'_>> {
        self.path.truncate(directory_len);
        // Only the root has an empty name.
        self.path.extend(if directory_len == 0 && name.is_empty() { b"/" } else { name })?;
        let start = if self.directory.is_listed_as_directory {
            self.directory.name_start as usize
        } else {
            directory_len
        };
        Ok(Place { path: &self.path, reach: Reach::Below(start) })
    }
}
