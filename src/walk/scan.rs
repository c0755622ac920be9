//! The hot loop: testing each entry of a directory against each node alive in it.

use super::files::Outcome;
use super::hit::Hit;
use super::{Context, Filters, Frame, Walk};
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::{Charset, FileType, Listing, Sieve};
use crate::options::spend;
use crate::pattern::{Ends, Scratch};
use crate::plan::{Node, NodeId, Plan, is_dot_directory};
use alloc::vec::Vec;

/// What the loop needs of a node, worked out once for the directory.
struct Probe<'a> {
    node: &'a Node,
    /// If set, the whole test.
    ends: Option<Ends<'a>>,
    /// The leaf that a name matches, and the text between the two.
    leaf: Option<(NodeId, &'a [u8])>,
    /// The node under which a directory is entered.
    enters: Option<NodeId>,
    /// A directory gets a slash.
    marks: bool,
}

impl<'a> Probe<'a> {
    fn new(plan: &'a Plan, id: NodeId) -> Self {
        let node = plan.node(id);
        Self {
            node,
            ends: if EXTENDED { plan.ends(node) } else { None },
            leaf: node.leaf.map(|_| (id, &b""[..])),
            enters: (node.leaf.is_none() || node.recurses()).then_some(id),
            marks: node.leaf.is_some_and(|leaf| leaf.slash) || plan.flags.has(Flags::MARK),
        }
    }
}

struct Scanner<'a> {
    plan: &'a Plan,
    charset: &'a dyn Charset,
    path: &'a [u8],
    probes: &'a [Probe<'a>],
    hits: &'a mut Vec<Hit>,
    scratch: &'a mut Scratch,
    filters: &'a mut Filters,
    /// Matches are charged when they are yielded. This only keeps one huge directory from filling
    /// memory before that.
    room: u64,
}

impl Scanner<'_> {
    #[inline(always)]
    fn visit(&mut self, name: &[u8], file_type: FileType) -> Result<()> {
        if EXTENDED && name.starts_with(b".") {
            self.filters.notice(name);
            if self.plan.flags.hides_dot_directories() && is_dot_directory(name) {
                return Ok(());
            }
        }
        for probe in self.probes {
            let node = probe.node;
            let has_chance = if EXTENDED { node.sieve.passes(name) } else { node.needs_listing() };
            if !has_chance || node.only_directories && !file_type.may_be_directory() {
                continue;
            }
            let passes = match &probe.ends {
                Some(ends) if EXTENDED => ends.fit(name),
                _ => self.plan.admits(node, name, self.charset, self.scratch)?,
            };
            if passes {
                self.record(probe, name, file_type)?;
            }
        }
        Ok(())
    }

    /// Copies a name that passed. Its hits are settled unless a `stat` has to decide.
    #[inline(never)]
    fn record(&mut self, probe: &Probe<'_>, name: &[u8], file_type: FileType) -> Result<()> {
        let Probe { node, leaf, enters, marks, .. } = *probe;
        if let Some((id, _)) = leaf.filter(|_| EXTENDED && !file_type.may_be_directory()) {
            spend(&mut self.room, (self.path.len() + name.len()) as u64)?;
            return self.hits.try_push(Hit::matching(self.path, name, b"", id, file_type)?);
        }
        let is_directory = file_type == FileType::Directory;
        // A `***` has to look out for its ancestors.
        let is_sure = is_directory && !node.follows_links();
        match leaf {
            Some((id, b"")) => {
                let slash = if marks && is_directory { &b"/"[..] } else { b"" };
                let settled =
                    is_sure || !(marks || node.only_directories) || !file_type.may_be_directory();
                self.hits.try_push(Hit {
                    settled,
                    ..Hit::matching(self.path, name, slash, id, file_type)?
                })?;
            }
            Some((id, rest)) if EXTENDED => {
                self.hits.try_push(Hit::supposed(self.path, name, rest, id)?)?
            }
            _ => {}
        }
        match enters {
            Some(id) => self.hits.try_push(Hit {
                settled: is_sure || !node.recurses(),
                ..Hit::entering(name, id, file_type)?
            }),
            None => Ok(()),
        }
    }
}

impl Walk {
    pub(super) fn scan(&mut self, frame: Frame, context: &mut Context<'_>) -> Outcome<()> {
        let Context { plan, charset, ref mut files } = *context;
        let filtered = self.is_filtered();
        let Self { alive, path, hits, scratch, filters, .. } = self;
        let (mut rest, mut several, only) = (Vec::new(), Vec::new(), &mut None);
        let probes: &[Probe<'_>] = match alive[..] {
            [id] if EXTENDED => {
                let probe = only.insert(Probe::new(plan, id));
                // For `*/Makefile`, entering each directory would only come to the same look-up.
                if !filtered
                    && !probe.node.before_wildcard
                    && let leaf = plan.follow_literals(id, &mut rest)?
                    && leaf != id
                    && plan.node(leaf).leaf.is_some()
                {
                    (probe.leaf, probe.enters) = (Some((leaf, &rest[..])), None);
                }
                core::slice::from_ref(probe)
            }
            _ => {
                alive.iter().try_for_each(|&id| several.try_push(Probe::new(plan, id)))?;
                &several
            }
        };
        let mut listing = Listing { reached: frame.reached, ..Listing::EVERYTHING };
        if EXTENDED {
            listing.goes_deeper =
                probes.iter().any(|probe| probe.node.leaf.is_none() || probe.enters.is_some());
            // Filters have to see their own files.
            if !filters.is_active() {
                let for_files = probes.iter().filter(|probe| !probe.node.only_directories);
                listing.sieve =
                    for_files.fold(Sieve::NONE, |sieve, probe| sieve.union(probe.node.sieve));
            }
        }
        let room = if filtered { u64::MAX } else { files.budget.result_bytes };
        let mut scanner = Scanner { plan, charset, path, probes, hits, scratch, filters, room };
        files.list(path, listing, move |name, file_type| scanner.visit(name, file_type))
    }
}
