//! The engine's front door: patterns in, and matches in their final order out.

mod fallback;
mod patterns;
mod request;
mod stream;

pub(crate) use patterns::{Patterns, check, escape};
pub(crate) use request::{Culprit, Refusal, Request};
pub(crate) use stream::{Entry, Stream};

use crate::config::{Budget, Flags, Options};
use crate::error::{Errno, Fatal, Limit, Result};
use crate::filter::Filter;
use crate::fs::path::for_lookup;
use crate::fs::{Access, FileType, Files};
use crate::mem::{List, Shared, boxed, prefetch};
use crate::order::{self, Indices, Order, Texts};
use crate::set::{Builder, Leaf, Set};
use crate::syntax::{BareTilde, Expander, Item};
use crate::sys::Locale;
use crate::walk::{Candidate, Event, Match, Query, Walk};
use fallback::Fallbacks;

/// A path to return, in two pieces.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    pub directory: &'a [u8],
    pub name: &'a [u8],
    pub file_type: FileType,
    /// If alternatives are merged, the index of the first pattern that matches. Otherwise that of
    /// the alternative.
    pub tag: u32,
}

pub(crate) struct Search {
    pub walk: Walk,
    query: Shared<Query>,
    budget: Budget,
    fallbacks: Fallbacks,
    /// The walk's own order is final.
    streams: bool,
    /// What has to wait for the end of the walk.
    collected: Collected,
    /// Set when the walk is over, to why if it was cut short.
    ended: Option<Result<()>>,
}

#[derive(Default)]
struct Collected {
    paths: Texts,
    /// The tag and the type of each.
    details: List<(u32, FileType)>,
    /// It stays empty if there was no memory to sort them.
    order: Indices,
    next: u32,
}

/// Compiles patterns. Their literals are indexed only for a set that `matches_paths`.
fn compile(
    patterns: &[&[u8]],
    set: &mut Set,
    matches_paths: bool,
    bare_tilde: BareTilde,
    fallbacks: &mut Fallbacks,
    budget: &mut Budget,
) -> Result<(), Refusal> {
    let flags = set.flags;
    flags.validate()?;
    let locale = Locale::current(flags);
    let mut builder = Builder::new(set)?;
    let add = &mut |pattern, item: Item, budget: &mut Budget| match item {
        Item::Alternative { alternative, .. } => builder.add(pattern, alternative, budget),
        Item::Fallback(text) => {
            fallbacks.end_group(pattern, text, &mut builder.set.alternatives, budget)
        }
        Item::UnclosedBrace(_) => Ok(()),
    };
    let mut expander = Expander::new(flags, bare_tilde, locale.ctype(), budget, add);
    let expanded = expander.expand(patterns);
    expanded.map_err(|fatal| Refusal::new(fatal, Culprit::Pattern(expander.pattern_index)))?;
    drop(expander);
    Ok(builder.finish(matches_paths, budget)?)
}

impl Search {
    /// A search without patterns. It is large, so it is [compiled](Self::compile) in place.
    pub fn new(options: Options, budget: Budget, locale: Locale) -> Result<Self> {
        let set = Set::new(options.flags, locale);
        Ok(Self {
            walk: Walk::default(),
            query: Shared::new(Query { set, options })?,
            budget: limited(budget, options.flags),
            fallbacks: Fallbacks::default(),
            streams: false,
            collected: Collected::default(),
            ended: None,
        })
    }

    /// The file system is not touched until [`Self::run`].
    pub fn compile(&mut self, patterns: &[&[u8]], bare_tilde: BareTilde) -> Result<(), Refusal> {
        let Query { set, options } = self.query.get_mut()?;
        compile(patterns, set, false, bare_tilde, &mut self.fallbacks, &mut self.budget)?;
        self.walk.threads = options.threads;
        let order = order_of(set);
        options.sorts = matches!(order, Order::Bytes) || options.prunes;
        self.streams =
            matches!(order, Order::Bytes | Order::None) && (options.merges || set.alternatives < 2);
        Ok(())
    }

    pub fn add_filter(&mut self, filter: impl Filter + 'static) -> Result<()> {
        self.query.get_mut()?.options.filtered = true;
        self.walk.filters.all.push(boxed(filter)?)
    }

    pub fn has_wildcard(&self) -> bool {
        self.query.set.has_wildcard
    }

    /// The path of the latest failure.
    pub fn failed_path(&self) -> &[u8] {
        for_lookup(self.walk.failed_path())
    }

    /// Feeds `sink` the matches, and then the patterns that NOCHECK or NOMAGIC returns, for as long
    /// as it wants more. An error comes last: the search was cut short.
    pub fn run(
        &mut self,
        files: &mut dyn Files,
        sink: &mut impl FnMut(Found) -> Result<bool>,
    ) -> Result<Event> {
        while self.ended.is_none() {
            let Self { walk, query, budget, fallbacks, collected, streams, .. } = self;
            let (Query { set, options }, streams) = (&**query, *streams);
            let is_kept = !(streams && options.merges);
            let take = &mut |Match { directory, name, candidates }: Match, budget: &mut Budget| {
                let mut found = Found { directory, name, file_type: FileType::Unknown, tag: !0 };
                for &Candidate { node, file_type, .. } in candidates {
                    let leaf = set.node(node)?.leaf.as_ref().ok_or(Fatal::Bug)?;
                    fallbacks.note_match(leaf);
                    found.tag = found.tag.min(tag_of(leaf, options));
                    found.file_type = file_type;
                }
                charge(&found, is_kept, budget)?;
                if streams { sink(found) } else { collected.push(found).map(|()| true) }
            };
            match walk.run(query, &mut Access::new(files, budget), take) {
                Ok(Event::End) => self.end(files, true),
                Ok(Event::Failure(Errno::ENOENT)) if query.options.skips_missing => {}
                Ok(event) => {
                    // The pattern itself would be a path outside the base.
                    if event == Event::Failure(Errno::EXDEV) && query.options.confined {
                        *fallbacks = Fallbacks::default();
                    }
                    return Ok(event);
                }
                Err(fatal) => {
                    self.end(files, false);
                    self.ended = Some(Err(fatal));
                }
            }
        }
        let Collected { paths, details, order, next } = &mut self.collected;
        while (*next as usize) < paths.len() {
            prefetch(order, *next as usize, |&index| paths.get(index));
            let index = order.get(*next as usize).copied().unwrap_or(*next);
            let &(tag, file_type) = details.at(index)?;
            *next += 1;
            if !sink(Found { directory: b"", name: paths.get(index), file_type, tag })? {
                return Ok(Event::Paused);
            }
        }
        self.ended.replace(Ok(())).unwrap_or(Ok(())).map(|()| Event::End)
    }

    /// Ends the walk, and sorts what has been collected. Only a walk that `is_whole` can tell which
    /// patterns match nothing.
    pub fn end(&mut self, files: &mut dyn Files, is_whole: bool) {
        self.walk.end();
        files.leave(None);
        let Self { query, fallbacks, collected, budget, .. } = self;
        let Query { set, options } = &**query;
        let added = fallbacks.unmatched().filter(|_| is_whole).try_for_each(|(name, leaf)| {
            let tag = tag_of(&leaf, options);
            let found = Found { directory: b"", name, file_type: FileType::Unknown, tag };
            charge(&found, true, budget).and_then(|()| collected.push(found))
        });
        let mut sort = || {
            let Collected { paths, details, order, .. } = collected;
            let ranked = order_of(set).rank(paths)?;
            let tag = |index| details.at(index).map_or(0, |details| details.0);
            let is_grouped = !options.merges && set.alternatives > 1;
            *order = if is_grouped { order::by_tag(&ranked, tag)? } else { ranked };
            Ok(())
        };
        let sorted = if self.streams { Ok(()) } else { sort() };
        self.ended = Some(added.and(sorted));
    }

    /// Gives up descriptors and threads, before code runs that may need them or never return.
    pub fn rest(&mut self, files: &mut dyn Files) {
        self.walk.rest();
        files.leave(None);
    }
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

fn tag_of(leaf: &Leaf, options: &Options) -> u32 {
    if options.merges { leaf.tag } else { leaf.alternative }
}

/// A path that `is_kept` until all have been found also takes memory.
fn charge(found: &Found, is_kept: bool, budget: &mut Budget) -> Result<()> {
    /// For its block, its pointer, and its share of the sort.
    const OVERHEAD: usize = 64;
    let len = found.directory.len() + found.name.len();
    budget.spend(Limit::ResultBytes, len + 1)?;
    budget.spend(Limit::Results, 1)?;
    budget.spend(Limit::Memory, if is_kept { 3 * len + OVERHEAD } else { 0 })?;
    budget.spend_work(crate::config::cost::RESULT + len)
}

impl Collected {
    /// Adds a path, or nothing.
    fn push(&mut self, found: Found) -> Result<()> {
        self.details.reserve(1)?;
        self.paths.push(found.directory, found.name)?;
        self.details.push((found.tag, found.file_type))
    }
}
