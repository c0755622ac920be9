//! Matching whole paths against a set, with no file system.

use super::Set;
use super::node::{Family, Node, Nodes, ROOT, Wanted, sort_and_dedup};
use crate::config::Budget;
use crate::error::Result;
use crate::fs::path::split_name;
use crate::mem::bytes::{after, before, find};
use crate::text::Charset;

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
        charset: &Charset<'_>,
        budget: &mut Budget,
        found: &mut Nodes,
    ) -> Result<()> {
        let ((directories, last), is_loose) = (split_name(path), spelling == Spelling::Loose);
        let by_name = Wanted::BRANCHES | Wanted::LITERALS;
        let mut step = |active: &Nodes, name: &[u8], wanted, passed: &mut Nodes| {
            self.step(active, name, wanted, charset, budget, passed)
        };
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
        step(active, last, Wanted::leaves(path.ends_with(b"/")) | Wanted::LITERALS, found)
    }
}

/// Whether the name of a directory can matter for more than this node's own recursion.
fn leads_elsewhere(node: &Node) -> bool {
    node.has(Family::Literals)
        || node.has(Family::Branches)
        || node.recurses() && node.has(Family::Recursions)
}
