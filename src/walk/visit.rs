//! One directory: list it, match its entries, call `stat` where that is needed, and sort. The walk
//! and its workers all run this.

use super::Query;
use super::batch::{Batch, Candidate};
use super::cursor::{Cursor, HOPELESS_BYTES, Report};
use crate::config::{Budget, Flags, cost};
use crate::error::{Errno, Fatal, Result};
use crate::filter::Markers;
use crate::fs::path::depth_of;
use crate::fs::{Access, Entry, FileType, Progress, Reach};
use crate::mem::{List, after};
use crate::set::{Family, Nodes, Plan, Test, Wanted};

/// What came of reading a directory, or a part of one, besides its candidates.
#[derive(Clone, Copy, Default)]
pub(super) struct Visit {
    /// Why the directory could not be read, if that is worth reporting.
    pub failure: Option<Errno>,
    /// Why the search cannot go on. The candidates are those that were certain by then.
    pub fatal: Option<Fatal>,
    /// The listing is to go on when its matches have been taken.
    pub paused: bool,
    /// Set if the whole listing was seen.
    pub markers: Option<Markers>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Start,
    Resume,
    /// The filters have no use for the entries.
    Skip,
}

#[derive(Default)]
pub(super) struct Visitor {
    pub cursor: Cursor,
    pub batch: Batch,
    plan: Plan,
    /// The one candidate that an entry has come to, as all others of its [class](Plan::class) will.
    /// The latest comes first.
    cache: [(u64, Candidate); 4],
    passed: Nodes,
    /// Each node that a name has passed, if that name needs a `stat`.
    unsettled: List<Candidate>,
    /// Candidates with the same name and role may lie apart.
    is_scattered: bool,
    outcome: Visit,
}

impl Visitor {
    /// Adds the candidates of the cursor's directory to the batch.
    pub fn visit(&mut self, query: &Query, access: &mut Access, reading: Reading) -> Visit {
        let (len, first) = (self.cursor.path.len(), self.batch.candidates.len());
        (self.is_scattered, self.outcome) = Default::default();
        let gathered = self.gather(query, access, reading);
        let settled = gathered.and_then(|()| self.settle(query, access));
        self.cursor.path.truncate(len);
        self.unsettled.clear();
        let must_sort = query.options.sorts || self.is_scattered;
        let sorted = if must_sort { self.batch.sort(first) } else { Ok(()) };
        Visit { fatal: settled.and(sorted).err(), ..self.outcome }
    }

    fn gather(&mut self, query: &Query, access: &mut Access, reading: Reading) -> Result<()> {
        let (Query { set, options }, first) = (query, self.batch.candidates.len());
        if self.cursor.is_hopeless(set) {
            let would_list = set.nodes(&self.cursor.entered).any(|node| node.precedes_wildcard);
            self.outcome.failure = would_list.then_some(Errno::ENAMETOOLONG);
            return Ok(());
        }
        let is_wanted =
            reading != Reading::Skip && options.allows_depth(self.cursor.directory.depth + 1);
        let failure = loop {
            if self.plan.update(set, &self.cursor.entered)? {
                self.cache = Default::default();
            }
            access
                .budget
                .spend_work(cost::DIRECTORY + cost::DIRECTORY_NODE * self.plan.active.len())?;
            let lists = self.plan.lists && is_wanted;
            let failure = if lists { self.list(query, access, reading)? } else { None };
            let is_direct = reading == Reading::Start && self.cursor.directory.is_direct;
            if !(is_direct && matches!(failure, Some(Errno::ENOTDIR | Errno::ELOOP))) {
                break failure;
            }
            self.cursor.unmask(set);
            self.batch.candidates.truncate(first);
            self.unsettled.clear();
        };
        self.outcome.failure = failure;
        if let Some(errno) = failure.filter(|_| reading == Reading::Start) {
            self.outcome.failure = self.to_report(errno, query, access)?;
            if self.batch.candidates.len() == first && self.unsettled.is_empty() {
                self.add_literals(Family::Listed, query, access.budget)?;
            }
        }
        match self.plan.has_literals {
            true => self.add_literals(Family::Literals, query, access.budget),
            false => Ok(()),
        }
    }

    /// Matches the entries, and returns why reading them failed if it did.
    fn list(
        &mut self,
        query: &Query,
        access: &mut Access,
        reading: Reading,
    ) -> Result<Option<Errno>> {
        let Self { cursor, batch, plan, cache, passed, unsettled, is_scattered, outcome } = self;
        let (Query { set, options }, mut markers) = (query, Markers::default());
        let mut place = cursor.place();
        if reading == Reading::Resume {
            place.reach = Reach::Paused;
        }
        // A part of the listing can be yielded by itself if no candidate has to meet another.
        let may_pause = options.merges && options.flags.has(Flags::NOSORT) && !plan.has_literals;
        let listed = access.list(place, &plan.interest, &mut |entries, budget| {
            let known = batch.names.len();
            for entry @ &Entry { name, file_type, .. } in entries {
                let class = plan.class(entry);
                if let Some((_, alike)) = cache.iter().find(|cached| Some(cached.0) == class) {
                    let name = batch.add_name(name)?;
                    batch.candidates.push(Candidate { name, ..*alike })?;
                    continue;
                }
                markers.note(name);
                let mut wanted = Wanted::leaves(file_type.may_be_directory());
                wanted.set(Wanted::BRANCHES, file_type.may_be_directory());
                set.step(&plan.active, name, wanted, budget, passed)?;
                if passed.is_empty() {
                    continue;
                }
                let held = batch.footprint() + unsettled.footprint();
                budget.check_memory(2 * held + 48 * passed.len())?;
                *is_scattered |= passed.len() > 1;
                let (name, first) = (batch.add_name(name)?, batch.candidates.len());
                let found = Candidate { name, file_type, listed: true, ..Candidate::default() };
                let may_leave = options.confined && entry.name == b"..";
                if may_leave || query.record(passed, &found.into(), batch)?.is_some() {
                    unsettled.push_all(passed.iter().map(|&node| Candidate { node, ..found }))?;
                } else if let (Some(class), &[sole]) = (class, after(&batch.candidates, first)) {
                    *cache = [(class, sole), cache[0], cache[1], cache[2]];
                }
            }
            budget.spend_work(cost::ENTRY_KEPT * entries.len() + batch.names.len() - known)?;
            // Sorting takes as much again.
            budget.check_memory(2 * batch.footprint())?;
            Ok(may_pause && batch.names.len() > known)
        })?;
        outcome.paused = listed == Ok(Progress::Paused);
        outcome.markers = (listed == Ok(Progress::Done)).then_some(markers);
        Ok(listed.err())
    }

    fn to_report(&self, errno: Errno, query: &Query, access: &mut Access) -> Result<Option<Errno>> {
        // Literals are then tried as typed, which needs no permission to list.
        let only_sought = !query.set.nodes(&self.plan.active).any(|node| node.needs_listing);
        let follow = match (errno, self.cursor.directory.report) {
            (Errno::ENOTDIR, _) => return Ok(None),
            (Errno::EACCES | Errno::ENOENT | Errno::ELOOP, _) if only_sought => return Ok(None),
            (Errno::ENAMETOOLONG, _) | (_, Report::Always) => return Ok(Some(errno)),
            (_, report) => report == Report::IfDirectory,
        };
        Ok(match access.status(self.cursor.place(), follow)? {
            Ok(found) => (!follow || found.file_type == FileType::Directory).then_some(errno),
            Err(other) => (!other.means_absence()).then_some(other),
        })
    }

    /// Adds the names of one family that are looked up rather than listed.
    fn add_literals(&mut self, family: Family, query: &Query, budget: &mut Budget) -> Result<()> {
        let Query { set, options } = query;
        for parent in set.nodes(&self.plan.active) {
            for (id, node) in set.children(parent, family) {
                let name = set.name(node);
                budget.spend_work(cost::LITERAL_NAME + name.len().min(HOPELESS_BYTES))?;
                let is_hopeless =
                    name.len() > HOPELESS_BYTES && node.follows_wildcard && !node.precedes_wildcard;
                let depth = self.cursor.directory.depth + depth_of(name);
                if node.test != Test::Wildcard && !is_hopeless && options.allows_depth(depth) {
                    let held = self.batch.footprint() + self.unsettled.footprint();
                    budget.check_memory(2 * (held + name.len()))?;
                    let name = self.batch.add_name(name)?;
                    self.unsettled.push(Candidate { name, node: id, ..Candidate::default() })?;
                    self.is_scattered = true;
                }
            }
        }
        Ok(())
    }

    fn settle(&mut self, query: &Query, access: &mut Access) -> Result<()> {
        let (len, mut rest) = (self.cursor.path.len(), &self.unsettled[..]);
        while let &[first, ..] = rest {
            let group = rest.iter().take_while(|candidate| candidate.name == first.name);
            self.passed.clear();
            self.passed.push_all(group.map(|candidate| candidate.node))?;
            rest = after(rest, self.passed.len());
            let place = self.cursor.place_of(len, self.batch.name(&first))?;
            query.settle(&self.passed, first.into(), place, access, &mut self.batch)?;
        }
        Ok(())
    }
}
