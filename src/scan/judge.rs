//! What a name that passed some nodes comes to, with as few `stat` calls as the answer allows.

use super::hit::{Head, Hits, Role};
use crate::config::{Flags, Options};
use crate::error::{Fatal, Result};
use crate::fs::FileType;
use crate::set::{Leaf, Node, NodeId, Nodes, Set};

/// What is known of a name.
#[derive(Clone, Copy)]
pub(crate) struct Facts {
    pub listed: bool,
    pub file_type: FileType,
    /// Whether it is there, once `lstat` has been asked.
    pub exists: Option<bool>,
    /// Whether it leads to a directory, once `stat` has been asked.
    pub is_directory: Option<bool>,
}

impl Facts {
    /// A literal.
    pub const NONE: Self = Self { listed: false, ..Self::listed(FileType::Unknown) };

    pub const fn listed(file_type: FileType) -> Self {
        Self { listed: true, file_type, exists: None, is_directory: None }
    }
}

/// The call that has to be made first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Need {
    Lstat,
    Stat,
}

#[derive(Clone, Copy)]
pub(crate) struct Judge<'a> {
    pub set: &'a Set,
    pub options: &'a Options,
    /// Every match needs its type.
    pub typed: bool,
}

/// What a name is to one node.
#[derive(Clone, Copy)]
struct Verdict {
    matched: Option<Role>,
    enters: bool,
}

impl Judge<'_> {
    /// Adds the hits of a name that passed `nodes`, unless the facts are too few.
    pub fn record(
        &self,
        name: &[u8],
        nodes: &[NodeId],
        facts: &Facts,
        hits: &mut Hits,
    ) -> Result<Option<Need>> {
        let head = |role| Head { role, file_type: facts.file_type, listed: facts.listed };
        let list = |role| (role, Nodes::new());
        let mut by_role = [list(Role::Match), list(Role::Marked), list(Role::Enter)];
        for &id in nodes {
            let Verdict { matched, enters } = match self.judge(self.set.node(id)?, facts) {
                Ok(verdict) => verdict,
                Err(need) => return Ok(Some(need)),
            };
            let is_repeated = self.set.node(id)?.leaf.is_some_and(|leaf| leaf.implied)
                && nodes.contains(&(id + 1))
                && self.set.node(id + 1).is_ok_and(|stars| {
                    self.judge(stars, facts).is_ok_and(|verdict| verdict.matched.is_some())
                });
            let matched = matched.filter(|_| !is_repeated);
            for &role in [matched, enters.then_some(Role::Enter)].iter().flatten() {
                match nodes {
                    // The usual name passes one node, and needs no list.
                    [_] => hits.push(head(role), name, nodes)?,
                    _ => by_role.get_mut(role as usize).ok_or(Fatal::Bug)?.1.push(id)?,
                }
            }
        }
        for (role, ids) in by_role.iter().filter(|(_, ids)| !ids.is_empty()) {
            hits.push(head(*role), name, ids)?;
        }
        Ok(None)
    }

    pub fn wants_directory(&self, leaf: Leaf) -> bool {
        leaf.slash || self.options.flags.has(Flags::ONLYDIR)
    }

    fn judge(&self, node: &Node, facts: &Facts) -> Result<Verdict, Need> {
        let own = facts.file_type;
        let is_unexamined = own == FileType::Unknown && facts.exists.is_none();
        let enters = match node.recurses() {
            true if is_unexamined => return Err(Need::Lstat),
            // Whether a link leads anywhere new is found out on entering it.
            true => own == FileType::Directory || own == FileType::Symlink && node.follows_links(),
            false => node.leaf.is_none(),
        };
        let Some(leaf) = node.leaf else { return Ok(Verdict { matched: None, enters }) };
        let is_known = facts.listed || leaf.unchecked;
        let wants_directory = self.wants_directory(leaf);
        if is_unexamined && (self.typed || !(is_known || wants_directory)) {
            return Err(Need::Lstat);
        }
        if !is_known && facts.exists == Some(false) || !self.options.allows_types(own.bit()) {
            return Ok(Verdict { matched: None, enters });
        }
        let marks = leaf.slash || self.options.flags.has(Flags::MARK);
        // `**/` lists the directories that it would enter.
        let looks_through =
            (marks || wants_directory) && (enters || !(node.recurses() && leaf.slash));
        let is_directory = match own.is_unresolved() && looks_through {
            true => facts.is_directory.ok_or(Need::Stat)?,
            false => own == FileType::Directory,
        };
        let role = if marks && is_directory { Role::Marked } else { Role::Match };
        let matched = (is_directory || !wants_directory || leaf.unchecked).then_some(role);
        Ok(Verdict { matched, enters })
    }
}
