//! The filter for exclusions, and for the ignore files that a caller names.
//!
//! These hold however a path is spelled: from the base `/src`, the exclusion `doc/tmp` also rejects
//! `./doc/tmp`, `../src/doc/tmp` and `/src/doc/tmp`. For that, rules and paths are both made absolute.
//! That is done *lexically*, so a symlink is a name like any other. Only before a `..` does a search
//! ask the file system, since `link/..` is not the directory that holds the link.

mod compile;
mod links;

pub(crate) use compile::{Exclusions, compile_exclusions, compile_ignore_files};
pub(crate) use links::Links;

use super::{Arrival, Base, Entry, Filter, Probe, Verdict, rules};
use crate::config::Budget;
use crate::error::{Limit, Result};
use crate::fs::path::{depth_of, names, split_name, trim_slashes, up_to_cancelled_name};
use crate::fs::{FileType, Place};
use crate::mem::{List, Shared, Span};
use crate::set::{Leaf, NodeId, Nodes, ROOT, Set, Wanted, sort_and_dedup};
use compile::Scope;

/// An index into [`Lexical::directories`].
type DirectoryId = u32;

/// Where absolute paths start. The root is its entry with the empty name.
const ABOVE_ROOT: DirectoryId = 0;
/// The root, if the path of the base is known.
const ROOT_DIRECTORY: DirectoryId = 1;

/// A directory, as far as the text of its path tells.
#[derive(Clone, Copy)]
struct Directory {
    /// Where the directory's active nodes are in [`Lexical::active`].
    active: Span,
    /// Where `..` leads, if that is known.
    parent: Option<DirectoryId>,
    /// The directory is the base, or is below the base.
    is_inside_base: bool,
}

/// One step on a path from the root to the base.
struct Step {
    from: DirectoryId,
    name: List<u8>,
    to: DirectoryId,
}

/// A directory that the walk is in.
#[derive(Clone, Copy)]
struct Level {
    directory: DirectoryId,
    /// The length of [`Lexical::directories`] before the walk entered this one.
    outer_directories: usize,
}

pub(crate) struct Lexical {
    rules: Shared<Set>,
    /// First come the directories that lead to the base, and then those that the walk has added.
    directories: List<Directory, 8>,
    active: List<NodeId, 16>,
    steps_to_base: Shared<List<Step>>,
    base: DirectoryId,
    levels: List<Level, 8>,
}

impl Lexical {
    pub fn new(rules: Shared<Set>, base: &Base, budget: &mut Budget) -> Result<Self> {
        let mut filter = Self {
            rules: rules.clone(),
            directories: List::new(),
            active: List::new(),
            steps_to_base: Shared::new(List::new())?,
            base: ABOVE_ROOT,
            levels: List::new(),
        };
        filter.add_directory(&rules.start, None, base.real.is_empty())?;
        // The base gets the active nodes of both of its paths.
        let mut active_at_base = Nodes::new();
        let logical_base = filter.add_path_to_base(&base.logical, &mut active_at_base, budget)?;
        filter.base = filter.add_path_to_base(&base.real, &mut active_at_base, budget)?;
        for step in filter.steps_to_base.get_mut()?.iter_mut() {
            if step.to == logical_base {
                step.to = filter.base;
            }
        }
        Ok(filter)
    }

    /// Adds the directories on one path of the base, and returns the last of them.
    fn add_path_to_base(
        &mut self,
        path: &[u8],
        active_at_base: &mut Nodes,
        budget: &mut Budget,
    ) -> Result<DirectoryId> {
        let rules = self.rules.clone();
        // Rules for any depth start afresh in each directory, so no name above the base passes one.
        let any_depth = for_any_depth(&rules);
        let mut anchored = Nodes::of(&[ROOT])?;
        let mut current = ABOVE_ROOT;
        let mut names = names(path).map(trim_slashes).peekable();
        while let Some(name) = names.next() {
            let is_base = names.peek().is_none();
            anchored = rules::descend(&rules, &anchored, name, budget)?;
            let active = if is_base { &mut *active_at_base } else { &mut Nodes::new() };
            active.extend_all([&anchored, any_depth])?;
            sort_and_dedup(active)?;
            let next = match self.step_towards_base(current, name) {
                Some(known) if !is_base => known,
                // The root is its own parent.
                _ => self.add_directory(active, Some(current.max(ROOT_DIRECTORY)), is_base)?,
            };
            self.steps_to_base.get_mut()?.push(Step {
                from: current,
                name: List::of(name)?,
                to: next,
            })?;
            current = next;
        }
        Ok(current)
    }

    /// Whether a walk would be kept from `path`, if its pattern has a prefix of `prefix_depth` names.
    pub fn rejects_path(
        &self,
        path: &[u8],
        prefix_depth: u32,
        budget: &mut Budget,
    ) -> Result<bool> {
        let mut filter = Self {
            rules: self.rules.clone(),
            directories: List::of(&self.directories)?,
            active: List::of(&self.active)?,
            steps_to_base: self.steps_to_base.clone(),
            base: self.base,
            levels: List::new(),
        };
        let mut depth = 0;
        for (index, piece) in names(path).enumerate() {
            let name = trim_slashes(piece);
            depth += depth_of(name);
            let is_entered = piece.ends_with(b"/");
            let entry = Entry {
                name,
                file_type: FileType::Unknown,
                is_entered,
                in_prefix: depth <= prefix_depth,
            };
            if filter.verdict(&entry, budget)? == Some(Verdict::Reject) {
                return Ok(true);
            }
            filter.descend(name, index == 0 && name.is_empty(), budget)?;
        }
        Ok(false)
    }

    fn add_directory(
        &mut self,
        active: &[NodeId],
        parent: Option<DirectoryId>,
        is_inside_base: bool,
    ) -> Result<DirectoryId> {
        let id = self.directories.next_index();
        let active = self.active.append(active)?;
        self.directories.push(Directory { active, parent, is_inside_base })?;
        Ok(id)
    }

    /// Where `name` leads, if it is on a path from the root to the base.
    fn step_towards_base(&self, from: DirectoryId, name: &[u8]) -> Option<DirectoryId> {
        self.steps_to_base
            .iter()
            .rfind(|step| step.from == from && *step.name == *name)
            .map(|step| step.to)
    }

    fn innermost(&self) -> DirectoryId {
        self.levels.last().map_or(self.base, |level| level.directory)
    }

    /// Adds a level for `name`. It is empty if it `is_root`.
    fn descend(&mut self, name: &[u8], is_root: bool, budget: &mut Budget) -> Result<()> {
        let from = if is_root { ABOVE_ROOT } else { self.innermost() };
        let current = *self.directories.at(from)?;
        let known = match name {
            b"" | b"." if !is_root => Some(from),
            b".." if current.parent.is_none() => return self.climb_to_unknown(budget),
            b".." => current.parent,
            _ => self.step_towards_base(from, name),
        };
        if let Some(directory) = known {
            return self
                .levels
                .push(Level { directory, outer_directories: self.directories.len() });
        }
        let active = rules::descend(&self.rules, current.active.of(&self.active), name, budget)?;
        if is_root {
            // The root is its own parent.
            self.enter_new(&active, Some(self.directories.next_index()), false, budget)
        } else {
            self.enter_new(&active, Some(from), current.is_inside_base, budget)
        }
    }

    /// Adds a level for a `..` whose place the text of the path does not tell. Only the rules that
    /// spell out this `..` hold there, and those for any depth.
    fn climb_to_unknown(&mut self, budget: &mut Budget) -> Result<()> {
        let below = self.directories.at(self.innermost())?.active.of(&self.active);
        let mut active = Nodes::new();
        self.rules.step(below, b"..", Wanted::BRANCHES | Wanted::LITERALS, budget, &mut active)?;
        self.rules.add_recursions(&mut active)?;
        active.extend(for_any_depth(&self.rules))?;
        sort_and_dedup(&mut active)?;
        self.enter_new(&active, None, false, budget)
    }

    /// Adds a directory, and a level for it.
    fn enter_new(
        &mut self,
        active: &[NodeId],
        parent: Option<DirectoryId>,
        is_inside_base: bool,
        budget: &mut Budget,
    ) -> Result<()> {
        budget.spend(Limit::Memory, 2 * (size_of::<Directory>() + size_of_val(active)))?;
        let outer_directories = self.directories.len();
        let directory = self.add_directory(active, parent, is_inside_base)?;
        self.levels.push(Level { directory, outer_directories })
    }

    /// Whether the walk has come to the innermost directory, which is at `path`, by a symlink. The
    /// base does not count, since its real parent is known.
    fn is_in_link(&self, path: &[u8], probe: &mut Probe) -> Result<bool> {
        let innermost = self.innermost();
        if innermost == self.base || self.directories.at(innermost)?.parent.is_none() {
            return Ok(false);
        }
        probe.access.budget.spend_work(path.len())?;
        let found = match up_to_cancelled_name(path) {
            b"" => None,
            name => probe.lstat(Place::unrelated(name))?,
        };
        Ok(found.is_some_and(|found| found.file_type == FileType::Symlink))
    }
}

/// The nodes with which the rules for any depth begin.
fn for_any_depth(rules: &Set) -> &[NodeId] {
    rules.start.strip_prefix(&[ROOT]).unwrap_or(&rules.start)
}

impl Filter for Lexical {
    fn enter(&mut self, arrival: &Arrival, probe: &mut Probe) -> Result<bool> {
        let name = arrival.name.unwrap_or(b".");
        if name == b".." && self.is_in_link(split_name(arrival.path).0, probe)? {
            self.climb_to_unknown(probe.access.budget)?;
        } else {
            self.descend(name, arrival.path == b"/", probe.access.budget)?;
        }
        Ok(true)
    }

    fn verdict(&self, entry: &Entry, budget: &mut Budget) -> Result<Option<Verdict>> {
        if matches!(entry.name, b"" | b".") {
            return Ok(None);
        }
        let directory = self.directories.at(self.innermost())?;
        let leads_to_base = self.step_towards_base(self.innermost(), entry.name).is_some();
        let applies = |leaf: &Leaf| match Scope::from_tag(leaf.tag) {
            Scope::Path => !leads_to_base,
            Scope::AnyDepth => !entry.in_prefix || directory.is_inside_base,
            Scope::Name => !entry.in_prefix,
        };
        let is_directory = entry.is_entered || entry.file_type == FileType::Directory;
        rules::verdict(
            &self.rules,
            directory.active.of(&self.active),
            entry.name,
            is_directory,
            applies,
            budget,
        )
    }

    fn leave(&mut self, levels: usize) {
        if let Some(&Level { outer_directories, .. }) = self.levels.get(levels) {
            self.levels.truncate(levels);
            self.directories.truncate(outer_directories);
            self.active
                .truncate(self.directories.last().map_or(0, |last| last.active.end as usize));
        }
    }
}
