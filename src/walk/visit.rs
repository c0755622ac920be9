//! One directory: from its positions to its batch. Both drivers call this, on any thread.

use super::directory::{Directory, HOPELESS_BYTES, Report, is_hopeless};
use super::plan::Plan;
use super::prospect::Prospect;
use super::settle::{Doubt, settle};
use crate::error::{Errno, Fatal, Result};
use crate::fs::path::{PathBuf, depth_of};
use crate::fs::{Access, FileType, Place, Progress, Reach};
use crate::order::Order;
use crate::profile::{PART_BYTES, SHORTCUTS};
use crate::scan::{Batch, Facts, Head, Markers, Role, Scan};
use crate::set::{Family, Nodes, Test};

/// What came of reading a directory, or a part of one.
#[derive(Default)]
pub(super) struct Visit {
    pub batch: Batch,
    /// Why the directory could not be read, if that is worth reporting.
    pub failure: Option<Errno>,
    /// Why the search cannot go on. The batch has what was certain by then.
    pub fatal: Option<Fatal>,
    /// The listing is to go on when the batch has been taken.
    pub paused: bool,
    /// Set if the whole listing was seen.
    pub markers: Option<Markers>,
}

/// Buffers that are reused from one directory to the next.
#[derive(Default)]
pub(super) struct Visitor {
    prospect: Prospect,
    scan: Scan,
}

/// What a visit works with.
pub(super) struct Site<'a, 'f> {
    pub plan: &'a Plan,
    pub access: &'a mut Access<'f>,
    /// The directory's path, with a final slash. Names are added to it for a while.
    pub path: &'a mut PathBuf,
    pub directory: Directory,
    pub visit: &'a mut Visit,
}

impl Visitor {
    /// Visits the directory whose name passed the nodes `entered`.
    pub fn visit(&mut self, site: &mut Site<'_, '_>, entered: &mut Nodes) {
        let len = site.path.len();
        let gathered = self.gather(site, entered);
        self.finish(site, len, gathered);
    }

    /// Goes on with a listing that has paused.
    pub fn resume(&mut self, site: &mut Site<'_, '_>) {
        let len = site.path.len();
        let listed = self.list(site, true).map(|failure| site.visit.failure = failure);
        self.finish(site, len, listed);
    }

    fn finish(&mut self, site: &mut Site<'_, '_>, len: usize, gathered: Result<()>) {
        site.path.truncate(len);
        let has_doubts = gathered.is_ok() && self.scan.doubts.size() > 0;
        let settled = if has_doubts { self.settle_doubts(site) } else { gathered };
        site.path.truncate(len);
        let filled =
            site.visit.batch.fill(&mut self.scan.hits, matches!(site.plan.order(), Order::Bytes));
        site.visit.fatal = settled.and(filled).err();
        self.scan.hits.clear();
        self.scan.doubts.clear();
    }

    fn gather(&mut self, site: &mut Site<'_, '_>, entered: &mut Nodes) -> Result<()> {
        let (plan, set) = (site.plan, &site.plan.set);
        if is_hopeless(plan, site.path, entered) {
            let would_list = set.nodes(entered).any(|node| node.before_wildcard);
            site.visit.failure = would_list.then_some(Errno::ENAMETOOLONG);
            return Ok(());
        }
        let failure = loop {
            self.prospect.update(plan, entered)?;
            site.access.budget.work(200 + 20 * self.prospect.positions.len())?;
            if !self.prospect.lists || !plan.options.allows_depth(site.directory.depth + 1) {
                break None;
            }
            match (self.list(site, false)?, site.directory.reach) {
                (Some(Errno::ENOTDIR | Errno::ELOOP), Reach::Direct(_)) => {
                    site.directory.unmask(plan, entered);
                    self.scan.hits.clear();
                    self.scan.doubts.clear();
                }
                (failure, _) => break failure,
            }
        };
        if let Some(errno) = failure.filter(|_| site.visit.failure.is_none()) {
            site.visit.failure = self.to_report(errno, site)?;
        }
        let is_unlisted = failure.is_some()
            && !self.scan.hits.iter().chain(self.scan.doubts.iter()).any(|hit| hit.head().listed);
        if is_unlisted || !SHORTCUTS || self.prospect.has_literals {
            self.add_literals(site, is_unlisted)
        } else {
            Ok(())
        }
    }

    /// Scans the entries, and returns why that failed if it did.
    fn list(&mut self, site: &mut Site<'_, '_>, resumes: bool) -> Result<Option<Errno>> {
        let Self { prospect, scan } = self;
        let Prospect { may_pause, .. } = *prospect;
        let scanner = prospect.scanner(site.plan);
        let part = if may_pause { PART_BYTES } else { usize::MAX };
        scan.markers = Markers::default();
        let (place, interest) = (site.directory.place(site.path), prospect.interest(site.plan));
        let listed = site.access.list(place, resumes, interest, |name, file_type, budget| {
            scanner.entry(name, file_type, scan, budget)?;
            Ok(scan.hits.size() + scan.doubts.size() >= part)
        })?;
        site.visit.paused = may_pause && listed == Ok(Progress::Paused);
        site.visit.markers = (listed == Ok(Progress::Done)).then_some(scan.markers);
        Ok(listed.err())
    }

    #[cold]
    fn to_report(&self, errno: Errno, site: &mut Site<'_, '_>) -> Result<Option<Errno>> {
        // Literals are then tried as typed, which needs no permission to list.
        let only_sought =
            !site.plan.set.nodes(&self.prospect.positions).any(|node| node.is_wild_inside);
        let follow = match (errno, site.directory.report) {
            (Errno::ENOTDIR, _) => return Ok(None),
            (Errno::EACCES | Errno::ENOENT | Errno::ELOOP, _) if only_sought => return Ok(None),
            (Errno::ENAMETOOLONG, _) | (_, Report::Always) => return Ok(Some(errno)),
            (_, report) => report == Report::IfDirectory,
        };
        Ok(match site.access.status(Place::below(site.path), follow)? {
            Ok(found) => (!follow || found.file_type == FileType::Directory).then_some(errno),
            Err(other) => (!other.means_absence()).then_some(other),
        })
    }

    /// Adds the names that are looked up rather than listed, as doubts.
    #[inline(never)] // As `settle_doubts`.
    fn add_literals(&mut self, site: &mut Site<'_, '_>, is_unlisted: bool) -> Result<()> {
        let (set, scan) = (&site.plan.set, &mut self.scan);
        let families = [Family::Literals, Family::Branches, Family::Leaves];
        let head = Head { role: Role::Match, file_type: FileType::Unknown, listed: false };
        for parent in set.nodes(&self.prospect.positions) {
            for &family in families.iter().take(if is_unlisted { families.len() } else { 1 }) {
                for (id, node) in
                    set.children(parent, family).filter(|(_, node)| node.test != Test::Wild)
                {
                    let name = set.name(node);
                    site.access.budget.work(40 + name.len().min(HOPELESS_BYTES))?;
                    site.access.budget.afford(3 * (scan.hits.size() + scan.doubts.size()))?;
                    let is_hopeless =
                        name.len() > HOPELESS_BYTES && node.after_wildcard && !node.before_wildcard;
                    if !is_hopeless
                        && site.plan.options.allows_depth(site.directory.depth + depth_of(name))
                    {
                        scan.doubts.push(head, name, &[id])?;
                        scan.hits.has_twins = true;
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(never)] // Most directories have none.
    fn settle_doubts(&mut self, site: &mut Site<'_, '_>) -> Result<()> {
        let start = site.path.len();
        let Scan { hits, doubts, passed, .. } = &mut self.scan;
        for hit in doubts.iter() {
            let Head { file_type, listed, .. } = hit.head();
            let facts = Facts { listed, ..Facts::listed(file_type) };
            let mut doubt = Doubt { start, reach: Reach::Below, nodes: &[], facts };
            site.path.truncate(start);
            let tail = self.prospect.tail();
            site.path.extend_both(hit.name, tail.map_or(b"", |tail| &tail.text))?;
            passed.clear();
            if let Some(tail) = tail {
                passed.push(tail.leaf)?;
                doubt.facts = Facts::NONE;
                doubt.reach = if file_type == FileType::Directory {
                    Reach::Direct(start)
                } else {
                    Reach::Below
                };
            } else {
                hit.append_nodes(passed)?;
            }
            site.access.budget.afford(3 * hits.size())?;
            settle(
                Doubt { nodes: passed, ..doubt },
                site.path,
                site.plan.judge(),
                site.access,
                hits,
            )?;
        }
        Ok(())
    }
}
