//! The one sequence behind the C iterator, the Rust iterator and the command.

use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::flags::Flags;
use crate::host::{Locale, Tree};
use crate::options::Options;
use crate::search::Search;
use crate::walk::{Item, Match};
use alloc::vec::Vec;

enum Phase {
    Walking,
    /// The walk is over, perhaps for this reason. What was collected is being handed out.
    Draining(Option<Errno>),
}

pub(crate) struct Stream {
    search: Search,
    stops_at_failure: bool,
    phase: Phase,
    /// For orders that do not stream. Once sorted, the next match is the last.
    collected: Vec<Match>,
}

impl Stream {
    pub fn new(patterns: &[&[u8]], excludes: &[&[u8]], options: Options) -> Result<Self> {
        let locale = Locale::snapshot(options.flags)?;
        let search = Search::new(patterns, excludes, Options { merged: true, ..options }, locale)?;
        Ok(Self {
            search,
            stops_at_failure: options.flags.has(Flags::ERR),
            phase: Phase::Walking,
            collected: Vec::new(),
        })
    }

    /// An error is the last item: the search was cut short.
    pub fn next(&mut self, tree: &mut dyn Tree) -> Result<Option<Item>> {
        let streams = self.search.order().streams();
        loop {
            if let Phase::Draining(reason) = &mut self.phase {
                return match self.collected.pop() {
                    Some(found) => Ok(Some(Item::Match(found))),
                    None => reason.take().map_or(Ok(None), Err),
                };
            }
            let reason = match self.search.next(tree) {
                Ok(Some(Item::Match(found))) if !streams => match self.collected.try_push(found) {
                    Ok(()) => continue,
                    Err(reason) => Some(reason),
                },
                Ok(Some(item)) => {
                    if self.stops_at_failure && matches!(item, Item::Failure(_)) {
                        self.finish(None, tree);
                    }
                    return Ok(Some(item));
                }
                ended => ended.err(),
            };
            self.finish(reason, tree);
        }
    }

    fn finish(&mut self, reason: Option<Errno>, tree: &mut dyn Tree) {
        tree.rest();
        let sorted = self.search.order().sort(&mut self.collected, |found| &found.path);
        if sorted.is_err() {
            self.collected.clear();
        }
        self.collected.reverse();
        self.phase = Phase::Draining(reason.or(sorted.err()));
    }
}
