//! The engine's front door: patterns go in, and matches come out in their final order.
//!
//! A [`Search`] compiles its patterns into a set, and runs a walk over it. The walk yields paths in
//! byte order. If that is the order wanted, they *stream* straight to the caller. Otherwise they are
//! [collected](collected) and sorted when the walk is over.

mod check;
mod collected;
mod fallback;
mod patterns;
mod request;
mod stream;

pub(crate) use crate::walk::{Grouping, OnLeftOut};
pub(crate) use check::check;
pub(crate) use patterns::{Patterns, escape};
pub(crate) use request::{Culprit, Refusal, Request};
pub(crate) use stream::{Entry, Stream};

use crate::config::{Budget, Flags, Options, cost};
use crate::error::{Errno, Fatal, Limit, Result};
use crate::filter::Filter;
use crate::fs::path::for_lookup;
use crate::fs::{Access, FileType, Files};
use crate::mem::{Shared, boxed};
use crate::order::Order;
use crate::set::{Builder, Leaf, Normalize, Set};
use crate::syntax::{BareTilde, Expander, Item};
use crate::sys::Locale;
use crate::walk::{Event, Match, Query, Walk};
use collected::Collected;
use fallback::Fallbacks;

/// A path to return, in two pieces.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    pub directory: &'a [u8],
    pub name: &'a [u8],
    pub file_type: FileType,
    /// If alternatives are merged, the index of the first pattern that matches. Otherwise the
    /// number of the alternative.
    pub tag: u32,
}

pub(crate) struct Search {
    pub walk: Walk,
    query: Shared<Query>,
    budget: Budget,
    fallbacks: Fallbacks,
    /// The order of the walk is the final one.
    streams: bool,
    collected: Collected,
    /// How the walk has ended, or `None` while it goes on.
    outcome: Option<Result<()>>,
}

impl Search {
    /// A search without patterns. It is large, so it is [compiled](Self::compile) in place.
    pub fn new(
        options: Options,
        grouping: Grouping,
        budget: Budget,
        locale: Locale,
        normalize: Normalize,
    ) -> Result<Self> {
        let set = Set::new(options.flags, locale, normalize);
        let query = Query { set, options, grouping, has_filters: false, sorts: false };
        Ok(Self {
            walk: Walk::default(),
            query: Shared::new(query)?,
            budget: limited(budget, options.flags),
            fallbacks: Fallbacks::default(),
            streams: false,
            collected: Collected::default(),
            outcome: None,
        })
    }

    /// Adds the patterns. The file system is not touched until [`Self::run`].
    pub fn compile(&mut self, patterns: &[&[u8]], bare_tilde: BareTilde) -> Result<(), Refusal> {
        let query = self.query.get_mut()?;
        let mut builder = Builder::new(&mut query.set)?;
        add_patterns(patterns, &mut builder, bare_tilde, &mut self.fallbacks, &mut self.budget)?;
        builder.finish(false, &mut self.budget)?;
        let order = order_of(&query.set);
        self.streams = matches!(order, Order::Bytes | Order::Unsorted) && !is_grouped(query);
        // Pruning searches the sorted matches of a directory for each subdirectory.
        query.sorts = matches!(order, Order::Bytes) || query.options.prunes;
        self.walk.threads = query.options.threads;
        Ok(())
    }

    /// Adds a filter, which gives way to those added before it.
    pub fn add_filter(&mut self, filter: impl Filter + 'static) -> Result<()> {
        self.query.get_mut()?.has_filters = true;
        self.walk.filters.add(boxed(filter)?)
    }

    pub fn has_wildcard(&self) -> bool {
        self.query.set.has_wildcard
    }

    /// The path of the latest failure.
    pub fn failed_path(&self) -> &[u8] {
        for_lookup(self.walk.failed_path())
    }

    /// Passes matches to `sink` for as long as it returns true, or until there is something else to
    /// tell. An error comes after all the matches, and means that the search was cut short.
    pub fn run(
        &mut self,
        files: &mut dyn Files,
        sink: &mut impl FnMut(Found) -> Result<bool>,
    ) -> Result<Event> {
        while self.outcome.is_none() {
            match self.run_walk(files, sink) {
                Ok(Event::End) => self.finish(files),
                Ok(Event::Failure(Errno::ENOENT)) if self.query.options.skips_missing => {}
                Ok(event @ Event::Failure(Errno::EXDEV)) if self.query.options.confined => {
                    // The pattern itself would be a path that leaves the base directory.
                    self.fallbacks = Fallbacks::default();
                    return Ok(event);
                }
                Ok(event) => return Ok(event),
                Err(fatal) => {
                    self.stop(files);
                    self.outcome = Some(Err(fatal));
                }
            }
        }
        while let Some(found) = self.collected.next() {
            if !sink(found)? {
                return Ok(Event::Paused);
            }
        }
        // The error is returned only once.
        self.outcome.replace(Ok(())).unwrap_or(Ok(()))?;
        Ok(Event::End)
    }

    #[inline(always)]
    fn run_walk(
        &mut self,
        files: &mut dyn Files,
        sink: &mut impl FnMut(Found) -> Result<bool>,
    ) -> Result<Event> {
        let Self { walk, query: shared, budget, fallbacks, collected, .. } = self;
        let query = &**shared;
        let streams = self.streams;
        // `glob` keeps even the paths that stream, in its vector.
        let is_kept = !streams || query.grouping == Grouping::ByAlternative;
        let take = &mut |Match { directory, name, candidates }: Match, budget: &mut Budget| {
            let mut found = Found { directory, name, file_type: FileType::Unknown, tag: u32::MAX };
            for candidate in candidates {
                let leaf = query.set.node(candidate.node()?)?.leaf.as_ref().ok_or(Fatal::Bug)?;
                fallbacks.note_match(leaf);
                found.tag = found.tag.min(tag_of(leaf, query.grouping));
                found.file_type = candidate.file_type;
            }
            charge(&found, is_kept, budget)?;
            if streams { sink(found) } else { collected.push(found).map(|()| true) }
        };
        walk.run(shared, &mut Access::new(files, budget), take)
    }

    /// Ends a walk that is complete. Only such a walk can tell which patterns match nothing.
    fn finish(&mut self, files: &mut dyn Files) {
        let added = self.collect_fallbacks();
        self.stop(files);
        if added.is_err() {
            self.outcome = Some(added);
        }
    }

    fn collect_fallbacks(&mut self) -> Result<()> {
        for (name, leaf) in self.fallbacks.unmatched() {
            let tag = tag_of(&leaf, self.query.grouping);
            let found = Found { directory: b"", name, file_type: FileType::Unknown, tag };
            charge(&found, true, &mut self.budget)?;
            self.collected.push(found)?;
        }
        Ok(())
    }

    /// Ends the walk where it is, and sorts what has been collected.
    fn stop(&mut self, files: &mut dyn Files) {
        self.walk.end();
        files.close_directories();
        let set = &self.query.set;
        let groups = is_grouped(&self.query).then_some(set.alternatives);
        let sorted = if self.streams {
            Ok(())
        } else {
            self.collected.sort(order_of(set), groups, &mut self.budget)
        };
        self.outcome = Some(sorted);
    }

    /// Closes descriptors and joins threads. The search gets new ones if it goes on.
    pub fn release_resources(&mut self, files: &mut dyn Files) {
        self.walk.join_workers();
        files.close_directories();
    }
}

/// Expands patterns, and adds their alternatives to a set.
fn add_patterns(
    patterns: &[&[u8]],
    builder: &mut Builder,
    bare_tilde: BareTilde,
    fallbacks: &mut Fallbacks,
    budget: &mut Budget,
) -> Result<(), Refusal> {
    let flags = builder.set.flags;
    flags.validate()?;
    let locale = Locale::current(flags);
    let add = &mut |pattern, item: Item, budget: &mut Budget| match item {
        Item::Alternative { alternative, .. } => builder.add(pattern, alternative, budget),
        Item::Fallback(text) => {
            fallbacks.end_group(pattern, text, &mut builder.set.alternatives, budget)
        }
        Item::UnclosedBrace(_) => Ok(()),
    };
    let mut expander = Expander::new(flags, bare_tilde, locale.ctype(), budget, add);
    let expanded = expander.expand(patterns);
    expanded.map_err(|fatal| Refusal::new(fatal, Culprit::Pattern(expander.pattern_index)))
}

/// `budget`, lowered to the limits of `GLOB_LIMIT` if that is among the flags.
fn limited(mut budget: Budget, flags: Flags) -> Budget {
    if flags.has(Flags::LIMIT) {
        budget.restrict(crate::sys::arg_max());
    }
    budget
}

fn order_of(set: &Set) -> Order<'_> {
    Order::new(set.flags, set.locale().and_then(Locale::collation))
}

/// Whether the matches form several groups, each of which is sorted by itself.
fn is_grouped(query: &Query) -> bool {
    query.grouping == Grouping::ByAlternative && query.set.alternatives > 1
}

/// See [`Found::tag`].
fn tag_of(leaf: &Leaf, grouping: Grouping) -> u32 {
    match grouping {
        Grouping::Merged => leaf.tag,
        Grouping::ByAlternative => leaf.alternative,
    }
}

/// Charges the budget for a match. One that `is_kept` until all have been found also takes memory.
fn charge(found: &Found, is_kept: bool, budget: &mut Budget) -> Result<()> {
    /// A path is held in the collection, in its sort key and in the result.
    const COPIES: usize = 3;
    /// The bytes for a path's block, its pointer and its share of the sort.
    const OVERHEAD: usize = 64;

    let len = found.directory.len() + found.name.len();
    budget.spend(Limit::ResultBytes, len + 1)?;
    budget.spend(Limit::Results, 1)?;
    budget.spend(Limit::Memory, if is_kept { COPIES * len + OVERHEAD } else { 0 })?;
    budget.spend_work(cost::RESULT + len)
}
