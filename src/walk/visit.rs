//! One directory: list it, match its entries, call `stat` where that is needed, and sort. The walk
//! and its workers all run this.

use super::Query;
use super::batch::{Batch, Candidate, Role};
use super::directory::{Cursor, Directory, HOPELESS_BYTES, Report};
use super::judge::Facts;
use super::plan::Plan;
use crate::config::{Budget, Flags};
use crate::error::{Errno, Fatal, Result};
use crate::filter::Markers;
use crate::fs::path::depth_of;
use crate::fs::{Access, FileType, Place, Progress, Reach};
use crate::mem::{List, after};
use crate::set::{Family, Nodes, Test, Wanted};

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

/// What a visit works with.
pub(super) struct Site<'a, 'f> {
    pub query: &'a Query,
    pub access: &'a mut Access<'f>,
    pub cursor: &'a mut Cursor,
    pub directory: &'a mut Directory,
    pub batch: &'a mut Batch,
    /// The filters may have no use for its entries.
    pub may_list: bool,
}

/// Buffers that are reused from one directory to the next.
#[derive(Default)]
pub(super) struct Visitor {
    plan: Plan,
    passed: Nodes,
    /// Each node that a name has passed, if that name needs a `stat`.
    unsettled: List<Candidate, 4>,
    /// Candidates with the same name and role may lie apart.
    is_scattered: bool,
}

impl Visitor {
    /// Adds the candidates of the cursor's directory to the batch, or `resumes` its listing.
    pub fn visit(&mut self, site: &mut Site<'_, '_>, resumes: bool) -> Visit {
        let (len, first, mut visit) =
            (site.cursor.path.len(), site.batch.candidates.len(), Visit::default());
        self.is_scattered = false;
        let gathered = match resumes {
            true => self.list(site, true, &mut visit).map(|failure| visit.failure = failure),
            false => self.gather(site, &mut visit),
        };
        let settled = gathered.and_then(|()| self.settle(site));
        site.cursor.path.truncate(len);
        self.unsettled.clear();
        let sorted = if site.query.options.sorts || self.is_scattered {
            site.batch.sort(first)
        } else {
            Ok(())
        };
        Visit { fatal: settled.and(sorted).err(), ..visit }
    }

    fn gather(&mut self, site: &mut Site<'_, '_>, visit: &mut Visit) -> Result<()> {
        let (query, set, first) = (site.query, &site.query.set, site.batch.candidates.len());
        if site.cursor.is_hopeless(set) {
            let would_list = set.nodes(&site.cursor.entered).any(|node| node.before_wildcard);
            visit.failure = would_list.then_some(Errno::ENAMETOOLONG);
            return Ok(());
        }
        let failure = loop {
            self.plan.update(set, &site.cursor.entered)?;
            site.access.budget.work(200 + 100 * self.plan.active.len())?;
            if !self.plan.lists || !site.may_list || site.directory.depth >= query.options.max_depth
            {
                break None;
            }
            match (self.list(site, false, visit)?, site.directory.reach) {
                (Some(Errno::ENOTDIR | Errno::ELOOP), Reach::Direct(_)) => {
                    site.directory.unmask(set, &mut site.cursor.entered);
                    site.batch.candidates.truncate(first);
                    self.unsettled.clear();
                }
                (failure, _) => break failure,
            }
        };
        if let Some(errno) = failure {
            visit.failure = self.to_report(errno, site)?;
            if site.batch.candidates.len() == first && self.unsettled.is_empty() {
                self.add_literals(site, Family::Branches)?;
                self.add_literals(site, Family::Leaves)?;
            }
        }
        if self.plan.has_literals { self.add_literals(site, Family::Literals) } else { Ok(()) }
    }

    /// Matches the entries, and returns why reading them failed if it did.
    #[inline(always)]
    fn list(
        &mut self,
        site: &mut Site<'_, '_>,
        resumes: bool,
        visit: &mut Visit,
    ) -> Result<Option<Errno>> {
        let (Self { plan, passed, unsettled, is_scattered }, query) = (self, site.query);
        let (options, set) = (&query.options, &query.set);
        // A part of the listing can be yielded by itself if no candidate has to meet another.
        let may_pause = options.merges && options.flags.has(Flags::NOSORT) && !plan.has_literals;
        let (place, batch, mut markers) =
            (site.directory.place(&site.cursor.path), &mut *site.batch, Markers::default());
        let (place, interest) = (
            if resumes { Place { reach: Reach::Paused, ..place } } else { place },
            plan.sieve.interest,
        );
        let mut take = |name: &[u8], file_type: FileType, budget: &mut Budget| {
            let class = plan.class(name, file_type);
            if let Some(candidate) = class.and_then(|class| plan.precedent(class, file_type)) {
                budget.work(70 + name.len())?;
                let name = batch.add_name(name, budget)?;
                return batch.candidates.push(Candidate { name, ..candidate }).map(|()| may_pause);
            }
            markers.note(name);
            let wanted = match file_type.may_be_directory() {
                true => Wanted::leaves(true) | Wanted::BRANCHES,
                false => Wanted::FILE_LEAVES,
            };
            set.step(&plan.active, name, wanted, budget, passed)?;
            if passed.is_empty() {
                return Ok(false);
            }
            budget.afford(2 * (batch.footprint() + unsettled.footprint()) + 48 * passed.len())?;
            *is_scattered |= passed.len() > 1;
            let (facts, first) = (
                Facts::new(batch.add_name(name, budget)?, true, file_type),
                batch.candidates.len(),
            );
            if options.confined && name == b".." || query.record(passed, &facts, batch)?.is_some() {
                passed
                    .iter()
                    .try_for_each(|&id| unsettled.push(facts.candidate(id, Role::Match)))?;
            } else if let (Some(class), &[sole]) = (class, after(&batch.candidates, first)) {
                plan.set_precedent(class, sole)?;
            }
            Ok(may_pause)
        };
        let listed = site.access.list(place, &interest, &mut |entries, budget| {
            entries.iter().try_fold(false, |_, entry| take(entry.name, entry.file_type, budget))
        })?;
        visit.paused = listed == Ok(Progress::Paused);
        visit.markers = (listed == Ok(Progress::Done)).then_some(markers);
        Ok(listed.err())
    }

    fn to_report(&self, errno: Errno, site: &mut Site<'_, '_>) -> Result<Option<Errno>> {
        // Literals are then tried as typed, which needs no permission to list.
        let only_sought = !site.query.set.nodes(&self.plan.active).any(|node| node.is_wild_inside);
        let follow = match (errno, site.directory.report) {
            (Errno::ENOTDIR, _) => return Ok(None),
            (Errno::EACCES | Errno::ENOENT | Errno::ELOOP, _) if only_sought => return Ok(None),
            (Errno::ENAMETOOLONG, _) | (_, Report::Always) => return Ok(Some(errno)),
            (_, report) => report == Report::IfDirectory,
        };
        Ok(match site.access.status(Place::below(&site.cursor.path), follow)? {
            Ok(found) => (!follow || found.file_type == FileType::Directory).then_some(errno),
            Err(other) => (!other.means_absence()).then_some(other),
        })
    }

    /// Adds the names of one family that are looked up rather than listed.
    fn add_literals(&mut self, site: &mut Site<'_, '_>, family: Family) -> Result<()> {
        let (set, budget) = (&site.query.set, &mut *site.access.budget);
        for parent in set.nodes(&self.plan.active) {
            for (id, node) in set.children(parent, family) {
                let name = set.name(node);
                budget.work(100 + name.len().min(HOPELESS_BYTES))?;
                let is_hopeless =
                    name.len() > HOPELESS_BYTES && node.after_wildcard && !node.before_wildcard;
                if node.test != Test::Wild
                    && !is_hopeless
                    && site.directory.depth + depth_of(name) <= site.query.options.max_depth
                {
                    budget.afford(2 * (site.batch.footprint() + self.unsettled.footprint()))?;
                    let facts =
                        Facts::new(site.batch.add_name(name, budget)?, false, FileType::Unknown);
                    self.unsettled.push(facts.candidate(id, Role::Match))?;
                    self.is_scattered = true;
                }
            }
        }
        Ok(())
    }

    fn settle(&mut self, site: &mut Site<'_, '_>) -> Result<()> {
        let (path, mut rest) = (&mut site.cursor.path, &self.unsettled[..]);
        let len = path.len();
        while let [first, ..] = rest {
            self.passed.clear();
            for candidate in rest.iter().take_while(|candidate| candidate.name == first.name) {
                self.passed.push(candidate.node)?;
            }
            rest = after(rest, self.passed.len());
            path.truncate(len);
            path.extend(site.batch.name(first))?;
            // Only the root has an empty name.
            let place = site.directory.place(if path.is_empty() { b"/" } else { path });
            let facts = Facts::new(first.name, first.listed, first.file_type);
            site.query.settle(&self.passed, facts, place, site.access, site.batch)?;
        }
        Ok(())
    }
}
