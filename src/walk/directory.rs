//! What is known of a directory before it is read.

use super::Query;
use super::batch::{Batch, Candidate};
use crate::config::{Budget, Flags};
use crate::error::{Fatal, Result};
use crate::fs::path::{PATH_MAX, PathBuf, depth_of};
use crate::fs::{FileType, Place, Reach};
use crate::set::{Family, Node, Nodes, Set, Test, sort_and_dedup};

/// When failing to open a directory is worth reporting, from least to most often.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub(super) enum Report {
    /// A wildcard found a link or an entry of unknown type.
    IfDirectory,
    /// It is a literal after a wildcard.
    IfExists,
    Always,
}

#[derive(Clone, Copy)]
pub(super) struct Directory {
    /// How many names its path has.
    pub depth: u32,
    pub report: Report,
    pub reach: Reach,
    /// Its own name is a link, and some name on the way here is.
    pub is_link: bool,
    pub linked: bool,
}

/// Where a walk or a worker is.
#[derive(Default)]
pub(super) struct Cursor {
    /// The directory's path, with a final slash. Names are added to it for a while.
    pub path: PathBuf,
    /// The nodes that the directory's name has passed.
    pub entered: Nodes,
}

/// A path after a wildcard that is longer than this cannot exist, unless `**` walks it.
pub(super) const HOPELESS_BYTES: usize = 2 * PATH_MAX;

impl Cursor {
    /// Spelling out the rest of a huge pattern for every match of a wildcard would take long and
    /// find nothing.
    pub fn is_hopeless(&self, set: &Set) -> bool {
        self.path.len() > HOPELESS_BYTES
            && !set.flags.has(Flags::STAR)
            && set.nodes(&self.entered).all(|node| node.after_wildcard)
    }
}

impl Directory {
    pub const START: Self = Self {
        depth: 0,
        report: Report::Always,
        reach: Reach::Below(0),
        is_link: false,
        linked: false,
    };

    /// Moves the cursor from this directory into the one that a group of candidates names.
    #[inline(always)]
    pub fn enter(
        self,
        group: &[Candidate],
        batch: &Batch,
        set: &Set,
        cursor: &mut Cursor,
    ) -> Result<Self> {
        let known =
            group.iter().find(|candidate| candidate.listed).or(group.first()).ok_or(Fatal::Bug)?;
        let (name, parent_len) = (batch.name(known), cursor.path.len());
        cursor.entered.clear();
        group.iter().try_for_each(|candidate| cursor.entered.push(candidate.node))?;
        sort_and_dedup(&mut cursor.entered)?;
        let child = self.extend(name, cursor)?;
        if known.listed && known.file_type == FileType::Directory {
            return Ok(Self { report: Report::Always, reach: Reach::Direct(parent_len), ..child });
        }
        let report = |node: &Node| match known.listed && node.test != Test::Literal {
            true => Report::IfDirectory,
            false => self.report_for_literal(name, node),
        };
        let (report, is_link) =
            (set.nodes(&cursor.entered).map(report).max(), known.file_type == FileType::Symlink);
        Ok(Self {
            report: report.unwrap_or(Report::Always),
            is_link,
            linked: self.linked || is_link,
            ..child
        })
    }

    /// A lone literal needs no visit, so this goes straight through to the directory that it names.
    #[inline(always)]
    pub fn pass_through(
        &mut self,
        query: &Query,
        cursor: &mut Cursor,
        budget: &mut Budget,
    ) -> Result<()> {
        let set = &query.set;
        while let [id] = *cursor.entered {
            let sole = set
                .sole_child(set.node(id)?, Family::Literals)
                .filter(|(_, node)| node.leaf.is_none());
            let Some((child, node)) =
                sole.filter(|_| !query.options.filtered && !cursor.is_hopeless(set))
            else {
                break;
            };
            let name = set.name(node);
            budget.work(40 + name.len())?;
            *self =
                Self { report: self.report_for_literal(name, node), ..self.extend(name, cursor)? };
            cursor.entered.assign(&[child])?;
        }
        Ok(())
    }

    fn report_for_literal(self, name: &[u8], node: &Node) -> Report {
        match name {
            [] => self.report,
            _ if node.after_wildcard => Report::IfExists,
            _ => Report::Always,
        }
    }

    fn extend(self, name: &[u8], cursor: &mut Cursor) -> Result<Self> {
        let reach = Reach::Below(cursor.path.len());
        cursor.path.extend_all([name, b"/"])?;
        Ok(Self { depth: self.depth + depth_of(name), reach, is_link: false, ..self })
    }

    /// It was listed as a directory, but is a link or has become one. `**` enters none.
    pub fn unmask(&mut self, set: &Set, entered: &mut Nodes) {
        entered
            .retain(|id| set.node(id).is_ok_and(|node| !node.recurses() || node.follows_links()));
        *self = Self {
            report: Report::IfDirectory,
            reach: Reach::Below(usize::MAX),
            is_link: true,
            linked: true,
            ..*self
        };
    }

    pub fn place(self, path: &[u8]) -> Place<'_> {
        match self.reach {
            Reach::Direct(_) => Place { path, reach: self.reach },
            _ => Place::below(path),
        }
    }
}
