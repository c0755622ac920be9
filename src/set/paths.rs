//! Matching whole paths against a set, with no file system.

use super::Set;
use super::node::{Family, Node, Nodes, ROOT, Wanted, sort_and_dedup};
use crate::config::Budget;
use crate::error::Result;
use crate::fs::ends;
use crate::fs::path::split_name;
use crate::mem::{after, before, find};

/// How a path is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    /// As a search would return it.
    Exact,
    /// As any program might. `./` and `//` do not count, and `**` gets past the root.
    Loose,
}

/// Whether any name but the first is empty or hidden, and so has rules of its own.
fn has_odd_name(names: &[u8]) -> bool {
    let pairs = names.iter().zip(after(names, 1));
    pairs.fold(false, |any, (&a, &b)| any | (a == b'/') & (b | 1 == b'/'))
}

impl Set {
    /// Whether the end of `path` alone shows that it is no match.
    pub fn rules_out(&self, path: &[u8]) -> bool {
        path.last().is_none_or(|&last| last != b'/' && !self.endings.passes(ends(path)))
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
        let leaves = Wanted::leaves(path.ends_with(b"/")) | Wanted::LITERALS;
        let is_loose = spelling == Spelling::Loose;
        let by_name = Wanted::BRANCHES | Wanted::LITERALS;
        let onward = if is_loose { by_name | Wanted::ANYWHERE } else { by_name };
        let (mut held, mut passed) = (&mut Nodes::new(), &mut Nodes::new());
        let (mut active, mut rest, mut may_skip) = (&self.start[..], directories, true);
        // A pattern may spell out a `./` that the path lacks.
        let has_dot = is_loose && self.node(ROOT)?.has(Family::Literals);
        let mut optional = has_dot.then_some(&b"."[..]);
        while !active.is_empty() && (optional.is_some() || !rest.is_empty()) {
            // If only `**` go on, and past a first plain name, the others can only spoil a match.
            let is_plain = optional.is_none() && !matches!(rest, [b'.' | b'/', ..]);
            let only_recurses = |node: &Node| node.recurses() && !node.leads_on;
            if may_skip && is_plain && self.nodes(active).all(only_recurses) {
                self.step(active, last, leaves, budget, found)?;
                if found.is_empty() || !has_odd_name(rest) {
                    return Ok(());
                }
                // Asking again at each name would take quadratic time.
                may_skip = false;
            }
            if let Some(name) = optional.take() {
                self.step(active, name, by_name, budget, passed)?;
                passed.extend(active).and_then(|()| sort_and_dedup(passed))?;
            } else {
                let name = before(rest, find(rest, b'/').unwrap_or(rest.len()));
                let is_idle = name == b"." || name.is_empty() && rest.len() < directories.len();
                rest = after(rest, name.len() + 1);
                if is_loose && is_idle {
                    optional = Some(name);
                    continue;
                }
                self.step(active, name, onward, budget, passed)?;
            }
            self.add_recursions(passed)?;
            (held, passed) = (passed, held);
            active = held;
        }
        self.step(active, last, leaves, budget, found)
    }
}
