//! Matching patterns without a file system, for the C and Rust interfaces alike.

use super::{Fallbacks, Refusal, Request, add_patterns, limited};
use crate::config::{Budget, Flags, Options};
use crate::error::{Fatal, Result};
use crate::filter::Lexical;
use crate::fs::path::{depth, depth_of, names, trim_slashes};
use crate::fs::{FileType, Files};
use crate::mem::{List, before};
use crate::set::{Builder, NodeId, Nodes, Normalize, Set, Spelling, sort_and_dedup};
use crate::syntax::{self, BareTilde};
use crate::sys::Locale;
use crate::text::Charset;

/// Patterns that are compiled for matching the text of paths.
pub(crate) struct Patterns {
    set: Set,
    /// What each match may spend.
    budget: Budget,
    /// If the patterns stand for a whole search, what else that asks of a path.
    conditions: Option<Conditions>,
}

struct Conditions {
    options: Options,
    filters: [Option<Lexical>; 2],
}

impl Patterns {
    pub fn new(patterns: &[&[u8]], flags: Flags, budget: Budget) -> Result<Self, Refusal> {
        Self::compile(patterns, flags, budget, Normalize::default())
    }

    fn compile(
        patterns: &[&[u8]],
        flags: Flags,
        budget: Budget,
        normalize: Normalize,
    ) -> Result<Self, Refusal> {
        let mut set = Set::new(flags, Locale::current(flags).snapshot()?, normalize);
        let mut budget = limited(budget, flags);
        let mut builder = Builder::new(&mut set)?;
        add_patterns(
            patterns,
            &mut builder,
            BareTilde::Checked,
            &mut Fallbacks::default(),
            &mut budget,
        )?;
        builder.finish(true, &mut budget)?;
        Ok(Self { set, budget, conditions: None })
    }

    /// Patterns for the paths that a search would return. Its ignore files are read from `files`.
    pub fn of_search(request: &Request, files: &mut dyn Files) -> Result<Self, Refusal> {
        // git's own files would have to be read for each path.
        if request.options.flags.has(Flags::GITIGNORE) {
            return Err(Fatal::MatcherWithGitignore.into());
        }
        let normalize = request.normalize.clone();
        let mut patterns =
            Self::compile(&request.patterns, request.options.flags, request.budget, normalize)?;
        let base = request.base_for_any_path(files)?;
        let exclusions = request.exclusion_filter(&base, None, &mut patterns.budget)?;
        let ignore_files = request.ignore_file_filter(&base, files, &mut patterns.budget)?;
        patterns.conditions =
            Some(Conditions { options: request.options, filters: [exclusions, ignore_files] });
        Ok(patterns)
    }

    pub fn matches(&self, path: &[u8], spelling: Spelling) -> Result<bool> {
        if self.set.rules_out(path) {
            return Ok(false);
        }
        let mut leaves = Nodes::new();
        self.find_leaves(path, spelling, &mut leaves)?;
        Ok(!leaves.is_empty())
    }

    /// The indices of the patterns that match, in order.
    pub fn which(&self, path: &[u8], spelling: Spelling) -> Result<Nodes> {
        let mut found = Nodes::new();
        if !self.set.rules_out(path) {
            self.find_leaves(path, spelling, &mut found)?;
        }
        // Each leaf is replaced by the index of its pattern.
        for id in found.iter_mut() {
            *id = self.set.node(*id)?.leaf.ok_or(Fatal::Bug)?.tag;
        }
        sort_and_dedup(&mut found)?;
        Ok(found)
    }

    /// Sets `leaves` to those by which the path would be returned.
    fn find_leaves(&self, path: &[u8], spelling: Spelling, leaves: &mut Nodes) -> Result<()> {
        let mut budget = self.budget;
        self.set.match_path(path, spelling, &mut budget, leaves)?;
        let Some(conditions) = self.conditions.as_ref().filter(|_| !leaves.is_empty()) else {
            return Ok(());
        };
        *leaves = conditions.allowed_leaves(&self.set, path, leaves, &mut budget)?;
        if conditions.options.prunes
            && self.is_below_match(path, spelling, conditions, &mut budget)?
        {
            leaves.clear();
        }
        Ok(())
    }

    /// Whether the search would return one of the directories that `path` is in.
    fn is_below_match(
        &self,
        path: &[u8],
        spelling: Spelling,
        conditions: &Conditions,
        budget: &mut Budget,
    ) -> Result<bool> {
        let mut leaves = Nodes::new();
        for end in 1..trim_slashes(path).len() {
            let directory = before(path, end);
            if directory.ends_with(b"/") {
                self.set.match_path(directory, spelling, budget, &mut leaves)?;
                if !conditions.allowed_leaves(&self.set, directory, &leaves, budget)?.is_empty() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

impl Conditions {
    /// Of the `leaves` that `path` has matched, those that the options and the filters allow.
    fn allowed_leaves(
        &self,
        set: &Set,
        path: &[u8],
        leaves: &[NodeId],
        budget: &mut Budget,
    ) -> Result<Nodes> {
        let mut allowed = Nodes::new();
        if self.options_allow(path) {
            for &id in leaves {
                if !self.filters_reject(path, set.node(id)?.prefix_depth, budget)? {
                    allowed.push(id)?;
                }
            }
        }
        Ok(allowed)
    }

    /// Whether a path has a depth, a type and a place that the options allow, as far as its text shows.
    fn options_allow(&self, path: &[u8]) -> bool {
        let directory = FileType::Directory.bit();
        let possible_types = if path.ends_with(b"/") { directory } else { !directory };
        self.options.allows_depth(depth(path).try_into().unwrap_or(u32::MAX))
            && self.options.allows_types(possible_types)
            && self.options.allows_target_types(possible_types)
            && (!self.options.confined || stays_inside(path))
    }

    fn filters_reject(&self, path: &[u8], prefix_depth: u32, budget: &mut Budget) -> Result<bool> {
        for filter in self.filters.iter().flatten() {
            if filter.rejects_path(path, prefix_depth, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Whether a path is relative, and no `..` takes it above its start.
fn stays_inside(path: &[u8]) -> bool {
    let step = |depth: u32, name| match trim_slashes(name) {
        b".." => depth.checked_sub(1),
        name => Some(depth + depth_of(name)),
    };
    !path.starts_with(b"/") && names(path).try_fold(0, step).is_some()
}

/// A pattern that matches only `name`, in the current locale.
pub(crate) fn escape(name: &[u8], flags: Flags) -> Result<List<u8>> {
    syntax::escape(name, flags, &Charset::new(Locale::current(flags).ctype()))
}
