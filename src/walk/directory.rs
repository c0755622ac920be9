//! What is known of a directory before it is read.

use super::plan::Plan;
use crate::config::{Budget, Flags};
use crate::error::Result;
use crate::fs::path::{PATH_MAX, PathBuf, depth_of};
use crate::fs::{FileType, Place, Reach};
use crate::profile;
use crate::scan::Hit;
use crate::set::{Family, Node, NodeId, Nodes, Test};

/// When failing to open a directory is worth reporting, from least to most often.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub(super) enum Report {
    /// A wildcard found a link or an entry of unknown type.
    IfDirectory,
    /// It is a literal after a wildcard.
    IfExists,
    Always,
}

impl Report {
    fn for_literal(node: &Node) -> Self {
        if node.after_wildcard { Self::IfExists } else { Self::Always }
    }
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

impl Directory {
    pub const START: Self = Self {
        depth: 0,
        report: Report::Always,
        reach: Reach::Below,
        is_link: false,
        linked: false,
    };

    /// The directory that `hit` enters from this one. It extends `path`, and sets `entered`.
    pub fn enter(
        self,
        hit: &Hit<'_>,
        plan: &Plan,
        path: &mut PathBuf,
        entered: &mut Nodes,
    ) -> Result<Self> {
        let (head, parent_len) = (hit.head(), path.len());
        entered.clear();
        hit.append_nodes(entered)?;
        let is_direct = head.listed && head.file_type == FileType::Directory;
        let report = |node: &Node| match node.test {
            _ if is_direct => Report::Always,
            _ if hit.name.is_empty() => self.report,
            Test::Literal => Report::for_literal(node),
            _ if head.listed => Report::IfDirectory,
            _ => Report::for_literal(node),
        };
        let is_link = head.file_type == FileType::Symlink;
        Ok(Self {
            report: plan.set.nodes(entered).map(report).max().unwrap_or(Report::Always),
            reach: if is_direct { Reach::Direct(parent_len) } else { Reach::Below },
            is_link,
            linked: self.linked || is_link,
            ..self.extend(hit.name, path)?
        })
    }

    /// A lone literal needs no visit, so this goes straight through to the directory that it names.
    pub fn pass_through(
        &mut self,
        plan: &Plan,
        path: &mut PathBuf,
        entered: &mut Nodes,
        budget: &mut Budget,
    ) -> Result<()> {
        let set = &plan.set;
        while let (&[id], false) = (
            &entered[..],
            !profile::SHORTCUTS || plan.is_filtered() || is_hopeless(plan, path, entered),
        ) {
            let sole = set.sole_child(set.node(id)?, Family::Literals);
            let Some((child, node)) = sole.filter(|(_, node)| node.leaf.is_none()) else { break };
            let name = set.name(node);
            budget.work(40 + name.len())?;
            let report = if name.is_empty() { self.report } else { Report::for_literal(node) };
            *self = Self { report, ..self.extend(name, path)? };
            entered.assign(&[child])?;
        }
        Ok(())
    }

    fn extend(self, name: &[u8], path: &mut PathBuf) -> Result<Self> {
        path.extend_then(name, b'/')?;
        Ok(Self { depth: self.depth + depth_of(name), reach: Reach::Below, is_link: false, ..self })
    }

    /// It was listed as a directory, but is a link or has become one. `**` enters none.
    pub fn unmask(&mut self, plan: &Plan, entered: &mut Nodes) {
        entered.retain(|id| {
            plan.set.node(id).is_ok_and(|node| !node.recurses() || node.follows_links())
        });
        (self.report, self.reach) = (Report::IfDirectory, Reach::Below);
        (self.is_link, self.linked) = (true, true);
    }

    pub fn place(self, path: &[u8]) -> Place<'_> {
        Place { path, reach: self.reach }
    }
}

/// A path after a wildcard that is longer than this cannot exist, unless `**` walks it.
pub(super) const HOPELESS_BYTES: usize = 2 * PATH_MAX;

/// Spelling out the rest of a huge pattern for every match of a wildcard would take long and find
/// nothing.
pub(super) fn is_hopeless(plan: &Plan, path: &[u8], entered: &[NodeId]) -> bool {
    path.len() > HOPELESS_BYTES
        && !plan.set.flags.has(Flags::STAR)
        && plan.set.nodes(entered).all(|node| node.after_wildcard)
}
