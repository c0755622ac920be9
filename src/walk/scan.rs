//! The hot loop: testing each entry of a directory against each node alive in it.

use super::files::Outcome;
use super::hit::Hit;
use super::{Context, Frame, Walk};
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::{FileType, Listing, Sieve};
use crate::options::spend;
use crate::pattern::Ends;
use crate::plan::{Node, NodeId, Plan, is_dot_directory};
use alloc::vec::Vec;

/// What the loop needs of a node, worked out once for the directory.
struct Probe<'a> {
    id: NodeId,
    node: &'a Node,
    /// If set, the whole test.
    ends: Option<Ends<'a>>,
    enters: bool,
    /// A directory gets a slash.
    marks: bool,
    /// A match has to be told from a link to a directory.
    resolves: bool,
}

impl<'a> Probe<'a> {
    fn new(plan: &'a Plan, id: NodeId) -> Self {
        let node = plan.node(id);
        let marks = node.leaf.is_some_and(|leaf| leaf.slash) || plan.flags.has(Flags::MARK);
        Self {
            id,
            node,
            ends: if EXTENDED { plan.ends(node) } else { None },
            enters: node.leaf.is_none() || node.recurses(),
            marks,
            resolves: marks || node.only_directories,
        }
    }

    /// Copies a name that passed. Its hits are settled unless a `stat` has to decide.
    #[inline(always)]
    fn record(
        &self,
        path: &[u8],
        name: &[u8],
        file_type: FileType,
        hits: &mut Vec<Hit>,
    ) -> Result<()> {
        let (is_directory, is_unresolved) =
            (file_type == FileType::Directory, file_type.is_unresolved());
        // A `***` has to look out for its ancestors.
        let may_loop = self.node.follows_links();
        if self.node.leaf.is_some() {
            let hit = Hit::matching(path, name, self.marks && is_directory, self.id, file_type)?;
            hits.try_push(Hit {
                settled: !(is_unresolved && self.resolves
                    || may_loop && self.node.only_directories),
                ..hit
            })?;
        }
        if self.enters && (is_directory || is_unresolved) {
            let settled = !self.node.recurses() || is_directory && !may_loop;
            hits.try_push(Hit { settled, ..Hit::entering(name, self.id, file_type)? })?;
        }
        Ok(())
    }
}

impl Walk {
    pub(super) fn scan(&mut self, frame: Frame, context: &mut Context<'_>) -> Outcome<()> {
        let Context { plan, charset, ref mut files } = *context;
        let Self { alive, path, hits, scratch, filters, options, .. } = self;
        let (only, mut several);
        let probes: &[Probe<'_>] = if EXTENDED && let [id] = alive[..] {
            only = [Probe::new(plan, id)];
            &only
        } else {
            several = Vec::new();
            alive.iter().try_for_each(|&id| several.try_push(Probe::new(plan, id)))?;
            &several
        };
        // Filters have to see their own files.
        let sieve = if !EXTENDED || filters.is_active() { Sieve::ALL } else { Sieve::NONE };
        let sieve = probes
            .iter()
            .filter(|probe| !probe.node.only_directories)
            .fold(sieve, |sieve, probe| sieve.union(probe.node.sieve));
        let listing = Listing {
            reached: frame.reached,
            sieve,
            goes_deeper: probes.iter().any(|probe| probe.enters),
        };
        let hides_dots = plan.flags.hides_dot_directories();
        // Matches are charged when they are yielded. This only keeps one huge directory from
        // filling memory before that.
        let mut room = if options.merged || filters.is_active() {
            u64::MAX
        } else {
            files.budget.result_bytes
        };
        files.list(path, listing, |name, file_type| {
            if EXTENDED && name[0] == b'.' {
                filters.notice(name);
                if hides_dots && is_dot_directory(name) {
                    return Ok(());
                }
            }
            let is_file = file_type != FileType::Directory && !file_type.is_unresolved();
            for probe in probes {
                let has_chance = if EXTENDED {
                    probe.node.sieve.passes(name)
                } else {
                    probe.node.needs_listing()
                };
                if !has_chance || probe.node.only_directories && is_file {
                    continue;
                }
                let passes = match probe.ends {
                    Some(ends) if EXTENDED => ends.fit(name),
                    _ => plan.admits(probe.node, name, charset, scratch)?,
                };
                if passes {
                    probe.record(path, name, file_type, hits)?;
                    spend(&mut room, if is_file { (path.len() + name.len()) as u64 } else { 0 })?;
                }
            }
            Ok(())
        })
    }
}
