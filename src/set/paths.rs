//! Matching whole paths against a set, with no file system.

use super::Set;
use super::node::{Family, Node, Nodes, ROOT, Test, tidy};
use super::step::Wanted;
use crate::config::Flags;
use crate::error::Result;
use crate::fs::Sieve;
use crate::fs::path::split_name;
use crate::matcher::Context;
use crate::mem::bytes::{after, before, find};
use crate::profile::SHORTCUTS;

/// How a path is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    /// As a search would return it.
    Exact,
    /// As any program might. `./` and `//` do not count, and `**` gets past the root.
    Loose,
}

impl Set {
    /// Notes what [`Self::match_path`] needs to know of a finished set.
    pub fn prepare_for_paths(&mut self) -> Result<()> {
        let is_dot = |(_, node)| self.name(node) == b".";
        let has_dot_literal = self.children(self.node(ROOT)?, Family::Literals).any(is_dot);
        let sieves = self.nodes.iter().map(|node| match node.leaf {
            Some(_) if node.test == Test::Literal => Sieve::new(self.name(node), self.name(node)),
            _ => node.sieve,
        });
        let file_names =
            if SHORTCUTS { sieves.fold(Sieve::NONE, Sieve::union) } else { Sieve::ALL };
        (self.file_names, self.has_dot_literal) = (file_names, has_dot_literal);
        Ok(())
    }

    /// Sets `found` to the leaves by which a search could return `path`, in which a final slash
    /// marks a directory.
    pub fn match_path(
        &self,
        path: &[u8],
        spelling: Spelling,
        context: &mut Context<'_>,
        found: &mut Nodes,
    ) -> Result<()> {
        found.clear();
        let (is_directory, is_loose) = (path.ends_with(b"/"), spelling == Spelling::Loose);
        if path.is_empty() || !is_directory && self.flags.has(Flags::ONLYDIR) {
            return Ok(());
        }
        let (mut rest, last) = split_name(path);
        if !is_directory && !self.file_names.passes(last) {
            return Ok(());
        }
        let on_the_way = Wanted { leaves: false, anywhere: is_loose, ..Wanted::ALL };
        let mut positions = Nodes::new();
        positions.push(ROOT)?;
        self.add_recursions(&mut positions, 0)?;
        if is_loose && self.has_dot_literal {
            self.pass_optional(b".", &mut positions, context, found)?;
        }
        let mut is_first = true;
        while !rest.is_empty() && !self.skips_to_the_end(&mut positions, rest) {
            let name = before(rest, find(rest, b'/').unwrap_or(rest.len()));
            rest = after(rest, name.len() + 1);
            if is_loose && (name == b"." || name.is_empty() && !is_first) {
                self.pass_optional(name, &mut positions, context, found)?;
            } else {
                self.step(&positions, name, on_the_way, context, found)?;
                if found.is_empty() {
                    return Ok(());
                }
                positions.assign(found)?;
                self.add_recursions(&mut positions, 0)?;
            }
            is_first = false;
        }
        self.step(
            &positions,
            last,
            Wanted { branches: is_directory, ..Wanted::ALL },
            context,
            found,
        )?;
        self.keep_matches(found, is_directory)
    }

    /// Adds the positions after a name that the patterns may or may not spell out.
    fn pass_optional(
        &self,
        name: &[u8],
        positions: &mut Nodes,
        context: &mut Context<'_>,
        passed: &mut Nodes,
    ) -> Result<()> {
        self.step(positions, name, Wanted { leaves: false, ..Wanted::ALL }, context, passed)?;
        self.add_recursions(passed, 0)?;
        positions.extend(passed)?;
        tidy(positions)
    }

    /// Whether going through `directories` can change nothing, as in `**/*.c`, but that only the
    /// positions that recurse are left. If so, it drops the others.
    fn skips_to_the_end(&self, positions: &mut Nodes, directories: &[u8]) -> bool {
        let leads_elsewhere = |node: &Node| {
            node.has(Family::Literals)
                || node.has(Family::Branches)
                || node.recurses() && node.has(Family::Recursions)
        };
        // A hidden or empty name has rules of its own.
        let is_odd = |(&byte, &next): (&u8, &u8)| (byte == b'/') & (next | 1 == b'/');
        if !SHORTCUTS
            || self.nodes(positions).any(leads_elsewhere)
            || matches!(directories, [b'.' | b'/', ..])
            || directories
                .iter()
                .zip(after(directories, 1))
                .fold(false, |any, pair| any | is_odd(pair))
        {
            return false;
        }
        positions.retain(|id, _| self.node(id).is_ok_and(Node::recurses));
        true
    }

    /// From the nodes that a name passed to the leaves that match it. `a/**` includes `a/`.
    pub fn keep_matches(&self, passed: &mut Nodes, is_directory: bool) -> Result<()> {
        if is_directory && self.has_final_recursion {
            self.add_recursions(passed, 0)?;
        }
        let leaf = |id| self.node(id).ok().and_then(|node| node.leaf);
        passed.retain(|id, _| leaf(id).is_some_and(|leaf| is_directory || !leaf.slash));
        Ok(())
    }
}
