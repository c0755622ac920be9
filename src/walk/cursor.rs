//! Where a walk or a worker is: all that is known of a directory before it is read.

use super::Query;
use super::batch::{Batch, Candidate};
use crate::config::{Budget, Flags, cost};
use crate::error::{Fatal, Result};
use crate::fs::path::{PATH_MAX, PathBuf, depth_of};
use crate::fs::{FileType, Place, Reach};
use crate::set::{Node, Nodes, Set, Test, sort_and_dedup};

/// When failing to open a directory is worth reporting, from least to most often.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Eq, Ord)]
pub(super) enum Report {
    /// A wildcard found a link or an entry of unknown type.
    IfDirectory,
    /// It is a literal after a wildcard.
    IfExists,
    #[default]
    Always,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Directory {
    /// How many names its path has, and where the last begins.
    pub depth: u32,
    name_start: u32,
    pub report: Report,
    /// Its parent lists it as a directory.
    pub is_direct: bool,
    /// Its own name is a link, and some name on the way here is.
    pub is_link: bool,
    pub linked: bool,
}

#[derive(Default)]
pub(super) struct Cursor {
    /// With a final slash. Names are added to it for a while.
    pub path: PathBuf,
    /// The nodes that the directory's name has passed.
    pub entered: Nodes,
    pub directory: Directory,
}

/// A path after a wildcard that is longer than this cannot exist, unless `**` walks it.
pub(super) const HOPELESS_BYTES: usize = 2 * PATH_MAX;

impl Cursor {
    #[cfg(known_libc)]
    pub fn assign(&mut self, other: &Self) -> Result<()> {
        self.directory = other.directory;
        self.path.assign(&other.path).and(self.entered.assign(&other.entered))
    }

    /// Spelling out the rest of a huge pattern for every match of a wildcard would take long and
    /// find nothing.
    pub fn is_hopeless(&self, set: &Set) -> bool {
        self.path.len() > HOPELESS_BYTES
            && !set.flags.has(Flags::STAR)
            && set.nodes(&self.entered).all(|node| node.follows_wildcard)
    }

    /// Moves into the directory that a group of candidates names.
    pub fn enter(&mut self, group: &[Candidate], batch: &Batch, set: &Set) -> Result<()> {
        let listed = group.iter().find(|candidate| candidate.listed);
        let (known, parent) = (listed.or(group.first()).ok_or(Fatal::Bug)?, self.directory);
        self.entered.clear();
        self.entered.push_all(group.iter().map(|candidate| candidate.node))?;
        sort_and_dedup(&mut self.entered)?;
        let name = batch.name(known);
        self.extend(name)?;
        self.directory.is_direct = known.listed && known.file_type == FileType::Directory;
        if !self.directory.is_direct {
            let report = |node: &Node| match known.listed && node.test != Test::Literal {
                true => Report::IfDirectory,
                false => parent.report_for_literal(name, node),
            };
            self.directory.report = set.nodes(&self.entered).map(report).max().unwrap_or_default();
            self.directory.is_link = known.file_type == FileType::Symlink;
            self.directory.linked |= self.directory.is_link;
        }
        Ok(())
    }

    /// A lone literal needs no visit, so this goes straight through to the directory that it names.
    pub fn pass_through(&mut self, query: &Query, budget: &mut Budget) -> Result<()> {
        let Query { set, options } = query;
        while let [id] = *self.entered {
            let Some((child, node)) = set.sole_literal(set.node(id)?) else { break };
            if options.filtered || self.is_hopeless(set) {
                break;
            }
            let report = self.directory.report_for_literal(set.name(node), node);
            budget.spend_work(cost::LITERAL_DIRECTORY + set.name(node).len())?;
            self.extend(set.name(node))?;
            self.directory.report = report;
            self.entered.assign(&[child])?;
        }
        Ok(())
    }

    fn extend(&mut self, name: &[u8]) -> Result<()> {
        let Directory { depth, linked, .. } = self.directory;
        let (depth, name_start) = (depth + depth_of(name), self.path.next_index());
        self.directory = Directory { depth, name_start, linked, ..Directory::default() };
        self.path.extend_all([name, b"/"])
    }

    /// The directory was listed as one, but is a link or has become one. `**` enters none.
    pub fn unmask(&mut self, set: &Set) {
        let follows = |node: &Node| !node.recurses() || node.follows_links();
        self.entered.retain(|id| set.node(id).is_ok_and(follows));
        let (report, old) = (Report::IfDirectory, self.directory);
        self.directory = Directory { report, is_direct: false, is_link: true, linked: true, ..old };
    }

    /// That of the directory.
    pub fn place(&self) -> Place<'_> {
        let (is_direct, start) = (self.directory.is_direct, self.directory.name_start as usize);
        let reach = if is_direct { Reach::Direct(start) } else { Reach::Below(start) };
        Place { path: &self.path, reach }
    }

    /// That of an entry. Its name stays in the path, which had `len` bytes without.
    pub fn place_of(&mut self, len: usize, name: &[u8]) -> Result<Place<'_>> {
        self.path.truncate(len);
        // Only the root has an empty name.
        self.path.extend(if len == 0 && name.is_empty() { b"/" } else { name })?;
        let start = if self.directory.is_direct { self.directory.name_start as usize } else { len };
        Ok(Place { path: &self.path, reach: Reach::Below(start) })
    }
}

impl Directory {
    fn report_for_literal(self, name: &[u8], node: &Node) -> Report {
        match name {
            [] => self.report,
            _ if node.follows_wildcard => Report::IfExists,
            _ => Report::Always,
        }
    }
}
