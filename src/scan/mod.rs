//! From the entries of a directory and its positions to a sorted batch of hits. There is no I/O.
//!
//! What the entries leave open is put aside as a *doubt*, for the walk to settle by `stat`.

mod batch;
mod hit;
mod judge;
mod tails;
mod usual;

pub(crate) use batch::Batch;
pub(crate) use hit::{Head, Hit, Hits, Role};
pub(crate) use judge::{Facts, Judge, Need};

use crate::config::{Budget, Flags};
use crate::error::{Fatal, Limit, Result};
use crate::fs::path::is_dot_directory;
use crate::fs::{Ending, Entries, Entry, FileType, Sieve};
use crate::matcher::{Context, Scratch, Shifts};
use crate::profile::{self, SHORTCUTS};
use crate::set::{NodeId, Nodes, Wanted};
use crate::text::Charset;
use tails::Tails;
use usual::Usual;

/// Which of git's files a listing has shown.
#[derive(Clone, Copy, Default)]
pub(crate) struct Markers {
    pub git: bool,
    pub gitignore: bool,
}

impl Markers {
    pub const POSSIBLE: Self = Self { git: true, gitignore: true };
}

/// What a directory's entries have come to so far.
#[derive(Default)]
pub(crate) struct Scan {
    pub hits: Hits,
    /// Each has all the nodes that its name passed.
    pub doubts: Hits,
    pub passed: Nodes,
    pub scratch: Scratch,
    shifts: profile::Speed<Shifts>,
    pub markers: Markers,
}

/// What a directory's positions tell of its entries in advance.
#[derive(Default)]
pub(crate) struct Outlook {
    /// Every name that passes is a doubt.
    defers: bool,
    sieve: Sieve,
    usual: profile::Speed<Usual>,
    tails: profile::Speed<Tails>,
}

impl Outlook {
    pub fn update(&mut self, judge: Judge<'_>, positions: &[NodeId], defers: bool) {
        (self.defers, self.sieve) = (defers, judge.set.sieve(positions));
        self.usual = profile::Speed::with(|| Usual::new(judge, positions));
        self.tails = profile::Speed::empty();
        if let Some(tails) = self.tails.room().filter(|_| self.usual.get().is_none()) {
            *tails = Tails::new(judge, positions);
        }
    }

    /// What an entry needs to be of any interest.
    pub fn ending(&self) -> Ending {
        self.usual.get().map_or(Ending::ANY, |usual| usual.ending)
    }
}

/// What stays the same for all the entries of a directory.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    pub judge: Judge<'a>,
    pub positions: &'a [NodeId],
    pub charset: &'a dyn Charset,
    pub outlook: &'a Outlook,
}

impl Scanner<'_> {
    /// Returns how many there were.
    pub fn entries(
        &self,
        entries: Entries<'_>,
        scan: &mut Scan,
        budget: &mut Budget,
    ) -> Result<usize> {
        match self.outlook.usual.get().filter(|_| !budget.is_limited()) {
            Some(usual) => usual.entries(self, entries, scan, budget),
            None => self.any_entries(entries, scan, budget),
        }
    }

    #[inline(never)] // As `entry`.
    fn any_entries(
        &self,
        entries: Entries<'_>,
        scan: &mut Scan,
        budget: &mut Budget,
    ) -> Result<usize> {
        // A limit has to strike at the same entry in every file system.
        let (is_limited, mut room) = (budget.is_limited(), budget.left(Limit::Entries));
        let sees_files = !SHORTCUTS
            || is_limited
            || self.outlook.sieve.passes_any()
            || self.judge.options.flags.has(Flags::GITIGNORE);
        let ending = if sees_files { Ending::ANY } else { Ending::NO_FILE };
        let tails = self.outlook.tails.get().filter(|_| !is_limited);
        entries.visit(&ending, |entry| {
            room = room.checked_sub(is_limited.into()).ok_or(Fatal::Passed(Limit::Entries))?;
            let Entry { name, padded, d_type } = entry;
            let is_plain = d_type == FileType::File as u8 && !name.starts_with(b".");
            match tails.filter(|_| is_plain).and_then(|tails| tails.leaf_for(name)) {
                Some(Some(leaf)) => scan.hits.push_padded(Head::FILE, name, padded, &[leaf]),
                Some(None) => Ok(()),
                None => self.entry(name, entry.file_type(), scan, budget),
            }
        })
    }

    #[inline(never)] // It would slow the usual case down.
    fn entry(
        &self,
        name: &[u8],
        file_type: FileType,
        scan: &mut Scan,
        budget: &mut Budget,
    ) -> Result<()> {
        let is_hopeless = name.starts_with(b".") && self.passes_over(name, scan)
            || SHORTCUTS
                && file_type == FileType::File
                && !budget.is_limited()
                && !self.outlook.sieve.passes(name);
        if is_hopeless { Ok(()) } else { self.step(name, file_type, scan, budget) }
    }

    /// Notes a name with a leading dot, and tells whether it is sure to pass nothing.
    fn passes_over(&self, name: &[u8], scan: &mut Scan) -> bool {
        let Judge { set, options, .. } = self.judge;
        if options.flags.has(Flags::GITIGNORE) {
            scan.markers.git |= name == b".git";
            scan.markers.gitignore |= name == b".gitignore";
        }
        SHORTCUTS && !set.takes_hidden
            || is_dot_directory(name) && options.flags.hides_dot_directories()
    }

    #[inline(never)] // Most names are settled without its frame.
    fn step(
        &self,
        name: &[u8],
        file_type: FileType,
        scan: &mut Scan,
        budget: &mut Budget,
    ) -> Result<()> {
        let Scan { hits, doubts, passed, scratch, .. } = scan;
        let wanted = Wanted::for_match(file_type.may_be_directory());
        let mut context = Context { charset: self.charset, scratch, budget };
        self.judge.set.step(self.positions, name, wanted, &mut context, passed)?;
        if passed.is_empty() {
            return Ok(());
        }
        // Sorting takes as much again.
        budget.afford(3 * (hits.size() + doubts.size()))?;
        let facts = Facts::listed(file_type);
        if self.outlook.defers
            || self.judge.options.is_confined() && name == b".."
            || self.judge.record(name, passed, &facts, hits)?.is_some()
        {
            doubts.push(Head { role: Role::Match, file_type, listed: true }, name, passed)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
