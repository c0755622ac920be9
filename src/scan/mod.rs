//! From the entries of a directory and its positions to a sorted batch of hits. There is no I/O.
//!
//! What the entries leave open is put aside as a *doubt*, for the walk to settle by `stat`.

mod batch;
mod hit;
mod judge;

pub(crate) use batch::Batch;
pub(crate) use hit::{Head, Hit, Hits, Role};
pub(crate) use judge::{Facts, Judge, Need};

use crate::config::{Budget, Flags};
use crate::error::{Limit, Result, Stop};
use crate::fs::path::is_dot_directory;
use crate::fs::{Entries, FileType, Sieve};
use crate::matcher::{Context, Ends, Scratch};
use crate::profile;
use crate::set::{Family, NodeId, Nodes, Wanted};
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
    pub scratch: Scratch,
    pub markers: Markers,
}

/// What stays the same for all the entries of a directory.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    judge: Judge<'a>,
    positions: &'a [NodeId],
    charset: &'a dyn Charset,
    /// Every name that passes is a doubt.
    defers: bool,
    sieve: Sieve,
    usual: profile::Speed<Usual<'a>>,
}

/// In the usual directory, a file can pass just one node, and that has just a star. The verdict on
/// a name is then known in advance.
#[derive(Clone, Copy)]
struct Usual<'a> {
    node: NodeId,
    ends: Ends<'a>,
    /// What a directory comes to, if the same holds for those.
    for_directories: Option<Role>,
}

impl<'a> Scanner<'a> {
    pub fn new(
        judge: Judge<'a>,
        positions: &'a [NodeId],
        charset: &'a dyn Charset,
        defers: bool,
    ) -> Self {
        let Judge { set, options, .. } = judge;
        let markers = if options.flags.has(Flags::GITIGNORE) {
            Sieve::new(b".git", b".git").union(Sieve::new(b".", b"e"))
        } else {
            Sieve::NONE
        };
        let sieve = set.sieve(positions).union(markers);
        let usual = profile::Speed::with(|| {
            let (node, ends) =
                set.sole_leaf(positions).filter(|_| options.allows_types(u32::MAX))?;
            set.node(node).ok()?.leaf.filter(|&leaf| !judge.wants_directory(leaf))?;
            let is_alone = !set
                .nodes(positions)
                .any(|parent| parent.recurses() || parent.has(Family::Branches));
            let role = if options.flags.has(Flags::MARK) { Role::Marked } else { Role::Match };
            Some(Usual { node, ends, for_directories: is_alone.then_some(role) })
        });
        Self { judge, positions, charset, defers, sieve, usual }
    }

    /// Returns how many there were.
    pub fn entries(
        &self,
        entries: Entries<'_>,
        scan: &mut Scan,
        budget: &mut Budget,
    ) -> Result<usize> {
        let usual = self.usual.get().copied().filter(|_| !budget.is_limited());
        let mut room = budget.left(Limit::Entries);
        // A limit has to strike at the same entry in every file system.
        entries.visit(
            if budget.is_limited() { Sieve::ALL } else { self.sieve },
            |name, file_type| {
                let is_hidden = name.first() == Some(&b'.');
                let role = match (usual, file_type) {
                    (None, _) | (_, FileType::Symlink | FileType::Unknown) => None,
                    _ if is_hidden => None,
                    (Some(usual), FileType::Directory) => usual.for_directories,
                    _ => Some(Role::Match),
                };
                match usual.zip(role) {
                    Some((Usual { node, ends, .. }, role)) if ends.fit(name) => {
                        scan.hits.push_inline(Head { role, file_type, listed: true }, name, &[node])
                    }
                    Some(_) => Ok(()),
                    None if budget.is_limited() && room == 0 => Err(Stop::Passed(Limit::Entries)),
                    None => {
                        room -= 1;
                        if is_hidden && self.passes_over(name, scan) {
                            Ok(())
                        } else {
                            self.step(name, file_type, scan, budget)
                        }
                    }
                }
            },
        )
    }

    /// Notes a name with a leading dot, and tells whether it is sure to pass nothing.
    fn passes_over(&self, name: &[u8], scan: &mut Scan) -> bool {
        let Judge { set, options, .. } = self.judge;
        if options.flags.has(Flags::GITIGNORE) {
            scan.markers.git |= name == b".git";
            scan.markers.gitignore |= name == b".gitignore";
        }
        profile::SHORTCUTS && !set.takes_hidden
            || is_dot_directory(name) && options.flags.hides_dot_directories()
    }

    #[inline(never)] // Its frame would slow the usual case down.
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
        if self.defers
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
