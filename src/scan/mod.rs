//! From the entries of a directory and its positions to a sorted batch of hits. There is no I/O.
//!
//! What the entries leave open is put aside as a *doubt*, for the walk to settle by `stat`.

mod batch;
mod hit;
mod judge;

pub(crate) use batch::Batch;
pub(crate) use hit::{Head, Hit, Hits, Role};
pub(crate) use judge::{Facts, Judge, Need};

use crate::config::Budget;
use crate::error::Result;
use crate::fs::FileType;
use crate::set::{NodeId, Nodes, Wanted};
use crate::text::Charset;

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
    pub markers: Markers,
}

/// What stays the same for all the entries of a directory.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    pub judge: Judge<'a>,
    pub positions: &'a [NodeId],
    pub charset: Charset<'a>,
    /// Every name that passes is a doubt.
    pub defers: bool,
}

impl Scanner<'_> {
    pub fn entry(
        &self,
        name: &[u8],
        file_type: FileType,
        scan: &mut Scan,
        budget: &mut Budget,
    ) -> Result<()> {
        scan.markers.git |= name == b".git";
        scan.markers.gitignore |= name == b".gitignore";
        let Scan { hits, doubts, passed, .. } = scan;
        let wanted = if file_type.may_be_directory() {
            Wanted::leaves(true) | Wanted::BRANCHES
        } else {
            Wanted::FILE_LEAVES
        };
        self.judge.set.step(self.positions, name, wanted, &self.charset, budget, passed)?;
        if passed.is_empty() {
            return Ok(());
        }
        // Sorting takes as much again.
        budget.afford(3 * (hits.size() + doubts.size()))?;
        let facts = Facts::listed(file_type);
        if self.defers
            || self.judge.options.is_confined() && name == b".."
            || self.judge.record(name, passed, &facts, hits)?.is_some()
        {
            doubts.push(Head { role: Role::Match, file_type, listed: true }, name, passed)?;
        }
        Ok(())
    }
}
