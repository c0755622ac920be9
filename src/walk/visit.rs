//! Finding the candidates of one directory. The walk and its workers all run this.
//!
//! The patterns form a [tree](crate::set) in which each *node* is one component. For `src/Makefile`
//! and `src/**/*.c`, the name `src` has *passed* one node, which the cursor keeps as `entered`. Since
//! a `**` may match no directory, it is *active* in `src/` too. The children of the active nodes are
//! what names are sought for, and their [`Family`] tells how:
//!
//! ```text
//! Makefile   Family::Literals     is looked up, without reading the directory
//! *.c        Family::Listed       is tested against each entry
//! **         Family::Recursions   takes each subdirectory
//! ```
//!
//! A visit has three stages. It *gathers* the names that pass some node. It *settles* those that need
//! a `stat`. Then it sorts. What is left are the *candidates*: matches, and directories to enter.
//!
//! A literal can be among the listed nodes too, if case is ignored, if it has several spellings, or if
//! a `**` reads the directory anyway. So there are three reasons to look a literal up:
//!
//! 1. It is in the family of the literals.
//! 2. It is listed, but the listing has failed. A look-up needs no permission to read the directory.
//! 3. It is listed because of its case or spelling, and no entry has matched it. It may exist all the
//!    same, as a drive or an automount point does.

use super::batch::{Batch, Candidate, Name};
use super::cursor::Cursor;
use super::judge::Recording;
use super::{Grouping, Query};
use crate::config::{Budget, Flags, cost};
use crate::error::{Errno, Fatal, Result};
use crate::filter::Markers;
use crate::fs::path::{OVERLONG_PATH_BYTES, depth_of};
use crate::fs::{Access, Entry, Progress, Reach};
use crate::mem::{List, after};
use crate::set::{Family, Node, NodeId, Nodes, Plan, Test, Wanted, sort_and_dedup};

/// What has come of a visit, besides the candidates.
#[derive(Clone, Copy, Default)]
pub(super) struct Visit {
    /// Why the directory could not be read, if that is to be reported.
    pub failure: Option<Errno>,
    /// Why the search cannot go on. The candidates are those that were certain by then.
    pub fatal: Option<Fatal>,
    /// Only a part has been read. The listing is to go on when its matches have been taken.
    pub is_paused: bool,
    /// Which of git's files the directory has, if the whole listing has been seen.
    pub markers: Option<Markers>,
}

/// What a visit does about the listing.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Start,
    Resume,
    /// The filters would reject every entry.
    Skip,
}

/// A name that needs a `stat`, and one of the nodes that it has passed.
#[derive(Clone, Copy)]
struct Unsettled {
    name: Name,
    node: NodeId,
}

/// The place where visits happen, and room for their work.
#[derive(Default)]
pub(super) struct Visitor {
    pub cursor: Cursor,
    pub batch: Batch,
    plan: Plan,
    gathered: Gathered,
}

/// What a visit has found out so far. The lists are kept between visits for their memory.
#[derive(Default)]
struct Gathered {
    /// A cache that spares most entries the tests. The patterns cannot tell entries of one
    /// [class](Plan::class) apart: to `*.c`, all regular files that end in `.c` are alike. So once an
    /// entry has become one candidate, the rest of its class copy that. The newest class comes first.
    candidate_by_class: [Option<(u64, Candidate)>; 4],
    /// The nodes that one name has passed.
    passed: Nodes,
    /// The nodes that would fall back on a look-up, but that a listed name has matched.
    matched_fallbacks: Nodes,
    unsettled: List<Unsettled>,
    /// Candidates with the same name and role may not be next to each other.
    is_scattered: bool,
    markers: Markers,
    visit: Visit,
}

impl Visitor {
    /// Adds the candidates of the cursor's directory to the batch.
    pub fn visit(&mut self, query: &Query, access: &mut Access, reading: Reading) -> Visit {
        let path_len = self.cursor.path.len();
        let first = self.batch.candidates.len();
        self.gathered.is_scattered = false;
        self.gathered.visit = Visit::default();
        let found = self.gather(query, access, reading).and_then(|()| self.settle(query, access));
        self.cursor.path.truncate(path_len);
        self.gathered.unsettled.clear();
        let sorted =
            if query.sorts || self.gathered.is_scattered { self.batch.sort(first) } else { Ok(()) };
        Visit { fatal: found.and(sorted).err(), ..self.gathered.visit }
    }

    fn gather(&mut self, query: &Query, access: &mut Access, reading: Reading) -> Result<()> {
        let set = &query.set;
        if self.cursor.is_overlong(set) {
            let would_list = set.nodes(&self.cursor.entered).any(|node| node.precedes_wildcard);
            self.gathered.visit.failure = would_list.then_some(Errno::ENAMETOOLONG);
            return Ok(());
        }
        self.update_plan(query, access.budget)?;
        let is_wanted =
            reading != Reading::Skip && query.options.allows_depth(self.cursor.directory.depth + 1);
        if self.plan.lists && is_wanted {
            self.gather_listed(query, access, reading)?;
        }
        if self.plan.has_literals {
            self.add_plain_literals(query, access.budget)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn update_plan(&mut self, query: &Query, budget: &mut Budget) -> Result<()> {
        if self.plan.update(&query.set, &self.cursor.entered)? {
            self.gathered.candidate_by_class = Default::default();
        }
        budget.spend_work(cost::DIRECTORY + cost::DIRECTORY_NODE * self.plan.active.len())
    }

    /// Gathers the names for the nodes that are tested against the listing.
    #[inline(always)]
    fn gather_listed(
        &mut self,
        query: &Query,
        access: &mut Access,
        reading: Reading,
    ) -> Result<()> {
        let first = self.batch.candidates.len();
        let mut failure = self.list(query, access, reading)?;
        if reading == Reading::Resume {
            self.gathered.visit.failure = failure;
            return Ok(());
        }
        // What its parent listed as a directory is opened without following a symlink. These errors
        // show that a symlink has taken its place since.
        let is_no_directory = matches!(failure, Some(Errno::ENOTDIR | Errno::ELOOP));
        if self.cursor.directory.is_listed_as_directory && is_no_directory {
            self.cursor.turn_into_link(&query.set);
            self.batch.candidates.truncate(first);
            self.gathered.unsettled.clear();
            self.update_plan(query, access.budget)?;
            failure = if self.plan.lists { self.list(query, access, reading)? } else { None };
        }
        if let Some(errno) = failure {
            self.gathered.visit.failure = self.error_to_report(errno, query, access)?;
            if self.batch.candidates.len() == first && self.gathered.unsettled.is_empty() {
                return self.add_literals_without_listing(query, access.budget);
            }
        }
        if self.plan.has_fallbacks {
            self.add_unmatched_literals(query, access.budget)?;
        }
        Ok(())
    }

    /// Reads the directory and matches its entries. Returns why the reading failed, if it did.
    fn list(
        &mut self,
        query: &Query,
        access: &mut Access,
        reading: Reading,
    ) -> Result<Option<Errno>> {
        let Self { cursor, batch, plan, gathered } = self;
        let mut place = cursor.place();
        if reading == Reading::Resume {
            place.reach = Reach::Paused;
        }
        // A part of the listing can be yielded by itself only if no candidate has to meet another.
        let is_unordered =
            query.grouping == Grouping::Merged && query.options.flags.has(Flags::NOSORT);
        let may_pause = is_unordered && !plan.has_literals && !plan.has_fallbacks;
        gathered.markers = Markers::default();
        gathered.matched_fallbacks.clear();
        let listed = access.list(place, &plan.interest, &mut |entries, budget| {
            let old_len = batch.names.len();
            for entry in entries {
                gathered.add_entry(entry, plan, query, batch, budget)?;
            }
            let added_len = batch.names.len() - old_len;
            budget.spend_work(cost::ENTRY_KEPT * entries.len() + added_len)?;
            // Sorting takes as much memory again.
            budget.check_memory(2 * batch.footprint())?;
            Ok(may_pause && added_len > 0)
        })?;
        gathered.visit.is_paused = listed == Ok(Progress::Paused);
        gathered.visit.markers = (listed == Ok(Progress::Done)).then_some(gathered.markers);
        Ok(listed.err())
    }

    /// What to report of a listing that has failed. Only the alternatives that wanted it count.
    fn error_to_report(
        &self,
        errno: Errno,
        query: &Query,
        access: &mut Access,
    ) -> Result<Option<Errno>> {
        let mut for_wildcards = None;
        let mut for_literals = None;
        for node in query.set.nodes(&self.cursor.entered) {
            let report = Some(self.cursor.directory.report_for(node));
            if node.needs_listing || node.has(Family::Recursions) {
                for_wildcards = for_wildcards.max(report);
            } else if node.has(Family::Listed) {
                for_literals = for_literals.max(report);
            }
        }
        for (report, only_literals) in [(for_wildcards, false), (for_literals, true)] {
            let Some(report) = report else { continue };
            let file_type = |follow| {
                Ok(access.status(self.cursor.place(), follow)?.map(|found| found.file_type))
            };
            if let Some(errno) = report.error(errno, only_literals, file_type)? {
                return Ok(Some(errno));
            }
        }
        Ok(None)
    }

    /// Adds the literals that are always looked up.
    fn add_plain_literals(&mut self, query: &Query, budget: &mut Budget) -> Result<()> {
        self.add_literals(Family::Literals, query, budget, |_, _| true)
    }

    /// Adds the literals that were to be taken from a listing which has failed.
    fn add_literals_without_listing(&mut self, query: &Query, budget: &mut Budget) -> Result<()> {
        self.add_literals(Family::Listed, query, budget, |_, node| node.test != Test::Wildcard)
    }

    /// Adds the literals with other cases or spellings that no listed name has matched.
    fn add_unmatched_literals(&mut self, query: &Query, budget: &mut Budget) -> Result<()> {
        let mut matched = core::mem::take(&mut self.gathered.matched_fallbacks);
        sort_and_dedup(&mut matched)?;
        let is_unmatched =
            |id, node: &Node| node.falls_back_on_lookup && matched.binary_search(&id).is_err();
        self.add_literals(Family::Listed, query, budget, is_unmatched)
    }

    /// Adds names to be looked up, for those children of the active nodes that `is_due` picks.
    fn add_literals(
        &mut self,
        family: Family,
        query: &Query,
        budget: &mut Budget,
        is_due: impl Fn(NodeId, &Node) -> bool,
    ) -> Result<()> {
        let set = &query.set;
        for parent in set.nodes(&self.plan.active) {
            for (id, node) in set.children(parent, family) {
                let name = set.name(node);
                budget.spend_work(cost::LITERAL_NAME + name.len().min(OVERLONG_PATH_BYTES))?;
                // No such path can exist, and with no wildcard after it, that is not reported.
                let is_overlong = name.len() > OVERLONG_PATH_BYTES
                    && node.follows_wildcard
                    && !node.precedes_wildcard;
                let depth = self.cursor.directory.depth + depth_of(name);
                if is_overlong || !query.options.allows_depth(depth) || !is_due(id, node) {
                    continue;
                }
                let held = self.batch.footprint() + self.gathered.unsettled.footprint();
                budget.check_memory(2 * (held + name.len()))?;
                let name = Name { text: self.batch.add_name(name)?, ..Name::default() };
                self.gathered.unsettled.push(Unsettled { name, node: id })?;
                self.gathered.is_scattered = true;
            }
        }
        Ok(())
    }

    /// Turns the unsettled names into candidates. The nodes of one name are next to each other.
    fn settle(&mut self, query: &Query, access: &mut Access) -> Result<()> {
        let path_len = self.cursor.path.len();
        let Gathered { unsettled, passed, .. } = &mut self.gathered;
        let mut remaining = &unsettled[..];
        while let &[Unsettled { name, .. }, ..] = remaining {
            let group = remaining.iter().take_while(|other| other.name.text == name.text);
            passed.clear();
            passed.push_all(group.map(|unsettled| unsettled.node))?;
            remaining = after(remaining, passed.len());
            let place = self.cursor.place_of(path_len, name.text.of(&self.batch.names))?;
            query.settle(passed, name, place, access, &mut self.batch)?;
        }
        Ok(())
    }
}

impl Gathered {
    /// Tests a listed entry, and adds it as candidates or as unsettled if it passes any node.
    #[inline(always)]
    fn add_entry(
        &mut self,
        entry: &Entry,
        plan: &Plan,
        query: &Query,
        batch: &mut Batch,
        budget: &mut Budget,
    ) -> Result<()> {
        let class = plan.class(entry);
        if let Some((_, alike)) =
            self.candidate_by_class.iter().flatten().find(|(other, _)| Some(*other) == class)
        {
            let name = batch.add_name(entry.name)?;
            return batch.candidates.push(Candidate { name, ..*alike });
        }
        self.markers.note(entry.name);
        let may_be_directory = entry.file_type.may_be_directory();
        let mut wanted = Wanted::leaves(may_be_directory);
        wanted.set(Wanted::BRANCHES, may_be_directory);
        query.set.step(&plan.active, entry.name, wanted, budget, &mut self.passed)?;
        if self.passed.is_empty() {
            return Ok(());
        }
        if plan.has_fallbacks {
            let falls_back =
                |id: &NodeId| query.set.node(*id).is_ok_and(|node| node.falls_back_on_lookup);
            self.matched_fallbacks.push_all(self.passed.iter().copied().filter(falls_back))?;
        }
        // Each node can give two candidates, and a list may grow by half.
        let added_bytes = 3 * size_of::<Candidate>() * self.passed.len();
        budget.check_memory(2 * (batch.footprint() + self.unsettled.footprint()) + added_bytes)?;
        self.is_scattered |= self.passed.len() > 1;
        let name =
            Name { text: batch.add_name(entry.name)?, file_type: entry.file_type, is_listed: true };
        let first = batch.candidates.len();
        let may_leave_base = query.options.confined && entry.name == b"..";
        let needs_stat = may_leave_base
            || matches!(query.record(&self.passed, &name.into(), batch)?, Recording::Needs(_));
        if needs_stat {
            return self
                .unsettled
                .push_all(self.passed.iter().map(|&node| Unsettled { name, node }));
        }
        if let (Some(class), &[sole]) = (class, after(&batch.candidates, first)) {
            let [newest, second, third, _] = self.candidate_by_class;
            self.candidate_by_class = [Some((class, sole)), newest, second, third];
        }
        Ok(())
    }
}
