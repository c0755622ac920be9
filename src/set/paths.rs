//! Matching whole paths against a set, with no file system.

use super::Set;
use super::node::{Family, Node, NodeId, Nodes, ROOT, Test, tidy};
use super::step::Wanted;
use crate::config::Flags;
use crate::error::Result;
use crate::fs::Sieve;
use crate::fs::path::split_name;
use crate::matcher::Context;
use crate::mem::bytes::{after, before, find, has_slash_before_dot_or_slash};
use crate::profile::{self, SHORTCUTS};

/// How a path is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    /// As a search would return it.
    Exact,
    /// As any program might. `./` and `//` do not count, and `**` gets past the root.
    Loose,
}

/// What is known of a set's matches in advance.
#[derive(Clone, Copy)]
pub(super) struct Outline {
    /// For the last name of a file.
    file_names: Sieve,
    /// Some alternative begins with `./`.
    has_dot: bool,
    /// Every alternative is this `**` and one more name.
    anywhere: Option<NodeId>,
}

/// Whether any of the names is empty or hidden, and so has rules of its own.
fn has_odd_name(directories: &[u8]) -> bool {
    matches!(directories, [b'.' | b'/', ..]) || has_slash_before_dot_or_slash(directories)
}

impl Set {
    /// Notes what [`Self::match_path`] can use of a finished set.
    pub fn prepare_for_paths(&mut self) -> Result<()> {
        let root = self.node(ROOT)?;
        let sieves = self.nodes.iter().map(|node| match node.leaf {
            Some(_) if node.test == Test::Literal => Sieve::new(self.name(node), self.name(node)),
            _ => node.sieve,
        });
        let anywhere = self
            .sole_child(root, Family::Recursions)
            .filter(|(_, node)| node.leaf.is_none() && !node.leads_elsewhere());
        self.for_paths = profile::Speed::with(|| {
            Some(Outline {
                file_names: sieves.clone().fold(Sieve::NONE, Sieve::union),
                has_dot: self
                    .children(root, Family::Literals)
                    .any(|(_, node)| self.name(node) == b"."),
                anywhere: anywhere.map(|(id, _)| id),
            })
        });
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
        let is_directory = path.ends_with(b"/");
        if path.is_empty() || !is_directory && self.flags.has(Flags::ONLYDIR) {
            return Ok(());
        }
        let (directories, last) = split_name(path);
        if let Some(outline) = self.for_paths.get().filter(|_| !is_directory) {
            if !outline.file_names.passes(last) {
                return Ok(());
            }
            if let Some(recursion) = outline.anywhere {
                self.step(
                    &[recursion],
                    last,
                    Wanted { branches: false, ..Wanted::ALL },
                    context,
                    found,
                )?;
                if found.is_empty() || !has_odd_name(directories) {
                    return self.keep_matches(found, false);
                }
            }
        }
        self.match_names(
            directories,
            last,
            is_directory,
            spelling == Spelling::Loose,
            context,
            found,
        )
    }

    #[inline(never)] // Most paths are settled without its frame.
    fn match_names(
        &self,
        mut rest: &[u8],
        last: &[u8],
        is_directory: bool,
        is_loose: bool,
        context: &mut Context<'_>,
        found: &mut Nodes,
    ) -> Result<()> {
        let on_the_way = Wanted { leaves: false, anywhere: is_loose, ..Wanted::ALL };
        let mut positions = Nodes::new();
        positions.push(ROOT)?;
        self.add_recursions(&mut positions, 0)?;
        if is_loose && self.for_paths.get().is_none_or(|outline| outline.has_dot) {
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
        if !SHORTCUTS
            || self.nodes(positions).any(Node::leads_elsewhere)
            || has_odd_name(directories)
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
