//! The engine's front door: patterns in, matches and failures out.

mod fallback;
mod patterns;
mod stream;

pub(crate) use patterns::{Patterns, check, escape};
pub(crate) use stream::Stream;

use crate::config::{Budget, Flags, Options};
use crate::error::{Errno, Fatal, FsError, Limit, Result};
use crate::filter::MAX_RULES_BYTES;
use crate::fs::path::for_lookup;
use crate::fs::{Access, FileType, Files, FsResult, Place};
use crate::mem::List;
use crate::set::{Builder, Leaf, Set};
use crate::syntax::{self, Item, Syntax};
use crate::sys::Locale;
use crate::walk::{self, Query, Walk};
use fallback::Fallbacks;

#[derive(Clone, Copy)]
pub(crate) enum Event {
    Match(FileType),
    Failure(Errno),
}

/// Adds to the caller's limits what the flags ask for.
fn tighten(budget: &mut Budget, flags: Flags) {
    *budget = budget.under(flags);
}

/// The input that made compiling fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Culprit {
    Pattern(usize),
    Exclude(usize),
    IgnoreFile(usize),
}

pub(crate) struct Search {
    pub walk: Walk,
    pub plan: Query,
    filters: crate::filter::Filters,
    path: crate::fs::path::PathBuf,
    leaves: crate::set::Nodes,
    pub budget: Budget,
    pub culprit: Option<Culprit>,
    fallbacks: Fallbacks,
    /// The leaf of the latest match, and how many of the walk's leaves have had their turn.
    leaf: Leaf,
    taken: Option<(usize, FileType)>,
}

impl Search {
    /// A search without patterns. It is large, so it is [compiled](Self::compile) in place.
    pub fn new(options: Options, budget: Budget, locale: Locale) -> Result<Self> {
        let set = crate::mem::Shared::new(Set::new(options.flags, Syntax::of(options.flags)))?;
        Ok(Self {
            walk: Walk::new(crate::config::Threads::ONE),
            plan: Query { set, options, locale },
            filters: Default::default(),
            path: List::new(),
            leaves: List::new(),
            budget,
            culprit: None,
            fallbacks: Fallbacks::default(),
            leaf: Leaf::default(),
            taken: None,
        })
    }

    /// The file system is not touched until [`Self::next`].
    pub fn compile(&mut self, patterns: &[&[u8]]) -> Result<()> {
        self.build_set(patterns)?;
        self.plan.options.sorts = matches!(self.order(), crate::order::Order::Bytes);
        let plan = &mut self.plan;
        if plan.options.flags.has(Flags::GITIGNORE) {
            self.filters.follow_git(plan.options.case_blind_rules)?;
            plan.options.filtered = true;
        }
        Ok(())
    }

    fn build_set(&mut self, patterns: &[&[u8]]) -> Result<()> {
        let Self { plan, budget, fallbacks, .. } = self;
        let (flags, charset) = (plan.options.flags, &plan.locale.charset());
        flags.validate()?;
        tighten(budget, flags);
        let mut builder = Builder::new(plan.set.get_mut()?, *charset)?;
        let mut index = 0;
        let expanded = syntax::expand(
            patterns,
            &mut index,
            flags,
            charset,
            budget,
            &mut |pattern, item, budget| match item {
                Item::Alternative(alternative, _) => builder.add(pattern, alternative, budget),
                Item::EndOfGroup(text) => fallbacks.end_group(pattern, text, &mut builder, budget),
                Item::UnclosedBrace(_) => Ok(()),
            },
        );
        expanded.inspect_err(|_| self.culprit = Some(Culprit::Pattern(index)))?;
        builder.finish(false, budget)
    }

    pub fn exclude(&mut self, patterns: &[&[u8]]) -> Result<()> {
        if patterns.is_empty() {
            return Ok(());
        }
        let (Query { options, locale, .. }, mut index) = (&mut self.plan, 0);
        options.filtered = true;
        let added = self.filters.exclude(
            patterns,
            options.flags,
            &locale.charset(),
            &mut self.budget,
            &mut index,
        );
        added.inspect_err(|_| self.culprit = Some(Culprit::Exclude(index)))
    }

    /// Reads the rules at `paths`, which hold from the base directory down, and if there are any
    /// at `global`, those that GITIGNORE applies in every repository.
    pub fn ignore(
        &mut self,
        paths: &[&[u8]],
        global: Option<&[u8]>,
        files: &mut dyn Files,
    ) -> FsResult<()> {
        for (index, path) in paths.iter().enumerate() {
            self.culprit = Some(Culprit::IgnoreFile(index));
            self.plan.options.filtered = true;
            let text = self.read_rules(path, files)?;
            self.filters.ignore(&text, self.plan.options.case_blind_rules, &mut self.budget)?;
        }
        self.culprit = None;
        match global
            .filter(|_| self.plan.options.flags.has(Flags::GITIGNORE))
            .map(|path| self.read_rules(path, files))
        {
            None | Some(Err(FsError::Path(Errno::ENOENT | Errno::ENOTDIR))) => Ok(()),
            Some(text) => text.map(|text| self.filters.ignore_globally(text)),
        }
    }

    fn read_rules(&mut self, path: &[u8], files: &mut dyn Files) -> FsResult<List<u8>> {
        Ok(Access::new(files, &mut self.budget).read(Place::apart(path), MAX_RULES_BYTES)??)
    }

    pub fn order(&self) -> crate::order::Order<'_> {
        crate::order::Order::new(self.plan.options.flags, self.plan.locale.collation())
    }

    /// The path of the latest event.
    pub fn path(&self, event: Event) -> &[u8] {
        match event {
            Event::Match(_) => self.fallbacks.current().unwrap_or(&self.path),
            Event::Failure(_) => for_lookup(self.walk.failed_path()),
        }
    }

    /// The leaf of the latest match. If alternatives are merged, it is the first that matches.
    pub fn leaf(&self) -> Leaf {
        self.leaf
    }

    /// The matches and failures, then the patterns that NOCHECK or NOMAGIC returns. An error ends
    /// the search short. `taker` is offered the matches that need no checking.
    pub fn next(&mut self, files: &mut dyn Files) -> Result<Option<Event>> {
        if self.plan.options.filtered && self.walk.filters.is_empty() {
            self.walk.filters.push(crate::mem::boxed(core::mem::take(&mut self.filters))?)?;
        }
        let file_type = loop {
            if let Some(file_type) = self.next_leaf()? {
                break file_type;
            }
            let access = &mut Access::new(files, &mut self.budget);
            let mut file_type = FileType::Unknown;
            let event = self.walk.run(&self.plan, access, &mut |found, _| {
                self.path.assign(found.directory)?;
                self.path.extend(found.name)?;
                self.leaves.clear();
                for candidate in found.candidates {
                    self.leaves.push(candidate.node)?;
                    file_type = candidate.file_type;
                }
                crate::set::sort_and_dedup(&mut self.leaves).map(|()| false)
            })?;
            match event {
                walk::Event::Paused => self.accept(file_type)?,
                walk::Event::Failure(errno) => {
                    // The pattern itself would be a path outside the base.
                    if self.plan.options.confined && errno == Errno::EXDEV {
                        self.fallbacks = Fallbacks::default();
                    }
                    return Ok(Some(Event::Failure(errno)));
                }
                walk::Event::End => match self.fallbacks.next() {
                    Some(leaf) => {
                        self.leaf = leaf;
                        break FileType::Unknown;
                    }
                    None => return Ok(None),
                },
            }
        };
        let event = Event::Match(file_type);
        {
            let len = self.path(event).len();
            self.budget.spend(Limit::ResultBytes, len + 1)?;
            self.budget.spend(Limit::Results, 1)?;
            self.budget.work(100 + len)?;
        }
        Ok(Some(event))
    }

    /// Takes a match from the walk, without the leaves that have just had the same path.
    fn accept(&mut self, file_type: FileType) -> Result<()> {
        self.fallbacks.note(self.plan.set.nodes(&self.leaves).filter_map(|node| node.leaf));
        self.taken = Some((0, file_type));
        Ok(())
    }

    /// Moves on to the next alternative that the walk's latest match is for.
    fn next_leaf(&mut self) -> Result<Option<FileType>> {
        let Some((count, file_type)) = self.taken.take() else { return Ok(None) };
        let leaves = &self.leaves;
        let Some(&id) = leaves.get(count) else { return Ok(None) };
        if !self.plan.options.merges && count + 1 < leaves.len() {
            self.taken = Some((count + 1, file_type));
        }
        self.leaf = self.plan.set.node(id)?.leaf.ok_or(Fatal::Bug)?;
        Ok(Some(file_type))
    }

    /// Runs `allocate`, and if memory is short, again without the workers.
    pub fn with_memory<T>(&mut self, mut allocate: impl FnMut(&Self) -> Result<T>) -> Result<T> {
        loop {
            match allocate(self) {
                Err(Fatal::NoMemory) if self.walk.dismiss_workers() => {}
                result => return result,
            }
        }
    }

    /// Charges for a match that the caller keeps until all have been found.
    pub fn hold(&mut self, len: usize) -> Result<()> {
        /// For its block, its pointer, and its share of the sort.
        const OVERHEAD: usize = 64;
        self.budget.spend(Limit::Memory, 2 * len + OVERHEAD)
    }

    /// Gives up descriptors and threads, before code runs that may need them or never return.
    pub fn rest(&mut self, files: &mut dyn Files) {
        self.walk.rest();
        files.leave(None);
    }
}
