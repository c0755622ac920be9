//! Matching whole paths against a set, with no file system.

use super::Set;
use super::node::{Family, Node, NodeId, Nodes, ROOT, Wanted, sort_and_dedup};
use crate::config::Budget;
use crate::error::Result;
use crate::fs::path::split_name;
use crate::mem::{List, after, before, find};

/// How a path is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    /// As a search would return it.
    Exact,
    /// As any program might. `./` and `//` do not count, and `**` gets past the root.
    Loose,
}

/// Whether any of the names is empty or hidden, and so has rules of its own.
fn has_odd_name(names: &[u8]) -> bool {
    let pairs = names.iter().zip(after(names, 1));
    matches!(names, [b'.' | b'/', ..])
        || pairs.fold(false, |any, (&a, &b)| any | (a == b'/') & (b | 1 == b'/'))
}

impl Set {
    /// Whether the end of `path` alone shows that it is no match.
    pub fn rules_out(&self, path: &[u8]) -> bool {
        path.last().is_none_or(|&last| last != b'/' && !self.endings.passes(path))
    }

    /// Sets `found` to the leaves by which a search could return `path`, in which a final slash
    /// marks a directory.
    pub fn match_path(
        &self,
        path: &[u8],
        spelling: Spelling,
        budget: &mut Budget,
        found: &mut Nodes,
    ) -> Result<()> {
        let (directories, last) = split_name(path);
        let wanted = Wanted::leaves(path.ends_with(b"/")) | Wanted::LITERALS;
        // Odd names on the way can then only spoil a match.
        if let (Some(active), [first, ..]) = (&self.anywhere, directories) {
            if !matches!(first, b'.' | b'/') {
                self.step(active, last, wanted, budget, found)?;
                if found.is_empty() || !has_odd_name(directories) {
                    return Ok(());
                }
            }
        }
        let mut step = |active: &[NodeId], name: &[u8], wanted, passed: &mut Nodes| {
            self.step(active, name, wanted, budget, passed)
        };
        let active = self.descend(directories, spelling == Spelling::Loose, &mut step)?;
        step(&active, last, wanted, found)
    }

    pub(super) fn active_anywhere(&self) -> Result<Option<List<NodeId>>> {
        let mut active = Nodes::of(&[ROOT])?;
        self.add_recursions(&mut active)?;
        (!self.nodes(&active).any(leads_elsewhere)).then(|| List::of(after(&active, 1))).transpose()
    }

    /// The nodes that are active in the last of `directories`.
    #[inline(never)] // Other paths should not pay for this frame.
    fn descend(
        &self,
        directories: &[u8],
        is_loose: bool,
        step: &mut impl FnMut(&[NodeId], &[u8], Wanted, &mut Nodes) -> Result<()>,
    ) -> Result<Nodes> {
        let by_name = Wanted::BRANCHES | Wanted::LITERALS;
        let (mut active, mut passed) = (&mut Nodes::new(), &mut Nodes::new());
        active.push(ROOT)?;
        self.add_recursions(active)?;
        let (mut rest, mut may_skip) = (directories, true);
        // A pattern may spell out a `./` that the path lacks.
        let mut optional = Some(&b"."[..])
            .filter(|_| is_loose && self.node(ROOT).is_ok_and(|root| root.has(Family::Literals)));
        while !active.is_empty() && (optional.is_some() || !rest.is_empty()) {
            if let Some(name) = optional.take() {
                step(active, name, by_name, passed)?;
                self.add_recursions(passed)?;
                active.extend(passed).and_then(|()| sort_and_dedup(active))?;
                continue;
            }
            if may_skip && !self.nodes(active).any(leads_elsewhere) {
                // Asking again at each name would take quadratic time.
                may_skip = !has_odd_name(rest);
                if may_skip {
                    active.retain(|id| self.node(id).is_ok_and(Node::recurses));
                    break;
                }
            }
            let name = before(rest, find(rest, b'/').unwrap_or(rest.len()));
            if is_loose && (name == b"." || name.is_empty() && rest.len() < directories.len()) {
                optional = Some(name);
            } else {
                step(
                    active,
                    name,
                    if is_loose { by_name | Wanted::ANYWHERE } else { by_name },
                    passed,
                )?;
                core::mem::swap(&mut active, &mut passed);
                self.add_recursions(active)?;
            }
            rest = after(rest, name.len() + 1);
        }
        Ok(core::mem::take(active))
    }
}

/// Whether the name of a directory can matter for more than this node's own recursion.
fn leads_elsewhere(node: &Node) -> bool {
    node.has(Family::Literals)
        || node.has(Family::Branches)
        || node.recurses() && node.has(Family::Recursions)
}
