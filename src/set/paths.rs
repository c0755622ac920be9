//! Matching whole paths against a set, with no file system.

use super::Context;
use super::Set;
use super::node::{Family, Node, NodeId, Nodes, ROOT, Test, Wanted, tidy};
use crate::config::Flags;
use crate::error::Result;
use crate::fs::Prefilter;
use crate::fs::path::{split_name, trim_slashes};
use crate::mem::bytes::{after, before, find, has_slash_before_dot_or_slash};
use crate::profile::SHORTCUTS;

/// How a path is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    /// As a search would return it.
    Exact,
    /// As any program might. `./` and `//` do not count, and `**` gets past the root.
    Loose,
}

/// What is asked about a path.
#[derive(Clone, Copy)]
pub(crate) struct Query {
    pub spelling: Spelling,
    /// One leaf that matches is enough.
    pub any: bool,
}

impl Query {
    /// For the last name of a path.
    fn wanted(self, is_directory: bool) -> Wanted {
        // What a directory passes may prove to be no match.
        let first = if self.any && !is_directory { Wanted::FIRST } else { Wanted::empty() };
        Wanted::for_match(is_directory) | Wanted::LITERALS | first
    }
}

/// What is known of a set's matches in advance.
#[derive(Clone, Copy)]
pub(super) struct Outline {
    /// For the last name of a file.
    file_names: Prefilter,
    /// Some alternative begins with `./`.
    has_dot: bool,
    /// Every alternative is this `**` and one more name.
    anywhere: Option<NodeId>,
    /// And there is just this one leaf.
    sole: Option<NodeId>,
}

/// Whether any of the names is empty or hidden, and so has rules of its own.
fn has_odd_name(names: &[u8]) -> bool {
    matches!(names, [b'.' | b'/', ..]) || has_slash_before_dot_or_slash(names)
}

impl Set {
    /// Notes what [`Self::match_path`] can use of a finished set.
    pub fn prepare_for_paths(&mut self) -> Result<()> {
        let outline = if SHORTCUTS { Some(self.outline()?) } else { None };
        self.for_paths.room().into_iter().zip(outline).for_each(|(to, from)| *to = Some(from));
        Ok(())
    }

    fn outline(&self) -> Result<Outline> {
        let root = self.node(ROOT)?;
        let prefilters = self.nodes.iter().map(|node| match node.leaf {
            Some(_) if node.test == Test::Literal => {
                Prefilter::new(self.name(node), self.name(node))
            }
            _ => node.prefilter,
        });
        let anywhere = self
            .sole_child(root, Family::Recursions)
            .filter(|(_, node)| node.leaf.is_none() && !node.leads_elsewhere());
        Ok(Outline {
            file_names: prefilters.fold(Prefilter::NONE, Prefilter::union),
            has_dot: self.children(root, Family::Literals).any(|(_, node)| self.name(node) == b"."),
            anywhere: anywhere.map(|(id, _)| id),
            sole: anywhere
                .and_then(|(_, node)| self.children(node, Family::Leaves).next())
                .filter(|(_, leaf)| {
                    leaf.sibling == ROOT && leaf.kinds.contains(Wanted::FILE_LEAVES)
                })
                .map(|(id, _)| id),
        })
    }

    /// Whether the end of `path` alone shows that it is no match.
    pub fn rules_out(&self, path: &[u8]) -> bool {
        path.last().is_none_or(|&last| last != b'/' && self.flags.has(Flags::ONLYDIR))
    }

    /// Sets `found` to the leaves by which a search could return `path`, in which a final slash
    /// marks a directory. `found` must be empty so far, and the path not [ruled out](Self::rules_out).
    pub fn match_path(
        &self,
        path: &[u8],
        query: Query,
        context: &mut Context<'_>,
        found: &mut Nodes,
    ) -> Result<()> {
        let (directories, last) = split_name(path);
        if let Some(outline) = self.for_paths.get().filter(|_| !path.ends_with(b"/")) {
            if !outline.file_names.passes(last) {
                return Ok(());
            }
            if let Some(recursion) = outline.anywhere {
                match outline.sole.filter(|_| !last.starts_with(b".")) {
                    Some(leaf) => self.test_leaf(leaf, last, context, found)?,
                    None => self.step(&[recursion], last, query.wanted(false), context, found)?,
                }
                if found.is_empty() || !has_odd_name(directories) {
                    return Ok(());
                }
            }
        }
        self.match_names(path, last, query, context, found)
    }

    /// [`Self::step`] for one leaf, and a name that is not hidden.
    fn test_leaf(
        &self,
        leaf: NodeId,
        name: &[u8],
        context: &mut Context<'_>,
        found: &mut Nodes,
    ) -> Result<()> {
        context.budget.work(name.len())?;
        let passes = self.matchers.matches(
            &self.node(leaf)?.component,
            name,
            false,
            context.charset,
            context.budget,
        )?;
        if passes { found.push(leaf) } else { Ok(()) }
    }

    #[inline(never)] // Most paths are settled without its frame.
    fn match_names(
        &self,
        path: &[u8],
        last: &[u8],
        query: Query,
        context: &mut Context<'_>,
        found: &mut Nodes,
    ) -> Result<()> {
        let (is_directory, is_loose) = (path.ends_with(b"/"), query.spelling == Spelling::Loose);
        let anywhere = if is_loose { Wanted::ANYWHERE } else { Wanted::empty() };
        let on_the_way = Wanted::BRANCHES | Wanted::LITERALS | anywhere;
        // The two lists take turns.
        let (mut positions, mut passed) = (&mut Nodes::new(), &mut Nodes::new());
        positions.push(ROOT)?;
        self.add_recursions(positions, 0)?;
        if is_loose && self.for_paths.get().is_none_or(|outline| outline.has_dot) {
            self.pass_optional(b".", positions, context, passed)?;
        }
        let (mut rest, mut is_first, mut may_skip) = (trim_slashes(path), true, SHORTCUTS);
        while rest.len() > last.len() {
            if may_skip && self.goes_by_last_name(positions, query) {
                // Asking again at each name would take quadratic time.
                may_skip = !has_odd_name(rest);
                if may_skip {
                    positions.retain(|id, _| self.node(id).is_ok_and(Node::recurses));
                    break;
                }
            }
            let name = before(rest, find(rest, b'/').unwrap_or(rest.len()));
            rest = after(rest, name.len() + 1);
            if is_loose && (name == b"." || name.is_empty() && !is_first) {
                self.pass_optional(name, positions, context, passed)?;
            } else {
                self.step(positions, name, on_the_way, context, passed)?;
                if passed.is_empty() {
                    found.clear();
                    return Ok(());
                }
                core::mem::swap(&mut positions, &mut passed);
                self.add_recursions(positions, 0)?;
            }
            is_first = false;
        }
        self.step(positions, last, query.wanted(is_directory), context, found)?;
        if is_directory { self.keep_matches(found) } else { Ok(()) }
    }

    /// Adds the positions after a name that the patterns may or may not spell out.
    fn pass_optional(
        &self,
        name: &[u8],
        positions: &mut Nodes,
        context: &mut Context<'_>,
        passed: &mut Nodes,
    ) -> Result<()> {
        self.step(positions, name, Wanted::BRANCHES | Wanted::LITERALS, context, passed)?;
        self.add_recursions(passed, 0)?;
        positions.extend(passed)?;
        tidy(positions)
    }

    /// Whether ordinary directories can change no answer from here on, as in `**/*.c`, but that
    /// only the positions that recurse are left.
    fn goes_by_last_name(&self, positions: &[NodeId], query: Query) -> bool {
        let takes_all = |node: &Node| node.kinds.contains(Wanted::FILE_LEAVES);
        !self.nodes(positions).any(Node::leads_elsewhere)
            || query.any && self.has_final_recursion && self.nodes(positions).any(takes_all)
    }

    /// From the nodes that a directory passed to the leaves that match it. `a/**` includes `a/`.
    pub fn keep_matches(&self, passed: &mut Nodes) -> Result<()> {
        if self.has_final_recursion {
            self.add_recursions(passed, 0)?;
        }
        passed.retain(|id, _| self.node(id).is_ok_and(|node| node.leaf.is_some()));
        Ok(())
    }
}
