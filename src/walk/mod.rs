//! The walk: a depth-first pull iterator with an explicit stack.
//!
//! Entering a directory reads it to its end and turns what matched into [`Hit`]s, sorted, on top
//! of one stack. Popping that stack therefore yields whole paths in byte order, with no sort
//! across directories.

mod announce;
mod directory;
mod files;
mod filters;
mod hit;
mod scan;
mod verify;

pub(crate) use filters::Filters;

use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::{CPath, Charset, FileId, FileType, Reached, Tree};
use crate::options::{Limits, Options, PATH_MAX};
use crate::order::Ranking;
use crate::pattern::Scratch;
use crate::plan::{Node, NodeId, Plan, ROOT, Test};
use alloc::vec::Vec;
use files::Files;
use hit::{Hit, Role};

pub(crate) struct Match {
    pub path: CPath,
    #[cfg_attr(not(extended), expect(dead_code))]
    pub file_type: FileType,
    pub alternative: u32,
}

/// A path that could not be read. The search can go on without it.
pub(crate) struct Failure {
    pub path: CPath,
    pub errno: Errno,
}

pub(crate) enum Item {
    Match(Match),
    Failure(Failure),
}

/// When failing to open a directory is worth reporting, from least to most often.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Report {
    /// A wildcard found a link or an entry of unknown type.
    IfDirectory,
    /// It is a literal after a wildcard.
    IfExists,
    Always,
}

impl Report {
    fn for_literal(node: &Node) -> Self {
        if node.after_wildcard { Self::IfExists } else { Self::Always }
    }
}

/// A directory that the walk is in.
#[derive(Clone, Copy)]
struct Frame {
    path_len: usize,
    /// Its hits are those from here up.
    first_hit: usize,
    /// How many names its path has.
    depth: u32,
    report: Report,
    reached: Reached,
    /// Some link was followed on the way here.
    linked: bool,
}

/// A directory that a `***` is inside of.
struct Ancestor {
    frames: usize,
    node: NodeId,
    id: FileId,
}

/// What the walk borrows for one step.
struct Context<'a> {
    plan: &'a Plan,
    charset: &'a dyn Charset,
    files: Files<'a>,
}

pub(crate) struct Walk {
    options: Options,
    /// Whether to yield in byte order.
    ordered: bool,
    filters: Filters,
    /// What is left of the limits.
    budget: Limits,
    /// The innermost directory: empty, or with a final slash.
    path: Vec<u8>,
    frames: Vec<Frame>,
    hits: Vec<Hit>,
    failures: Vec<Failure>,
    ancestors: Vec<Ancestor>,
    started: bool,
    /// Why no further directory is entered.
    stopped: Option<Errno>,
    // The rest is reused from one directory to the next.
    entered: Vec<NodeId>,
    alive: Vec<NodeId>,
    scratch: Scratch,
    ranking: Ranking,
}

impl Walk {
    pub fn new(options: Options, budget: Limits, ordered: bool, filters: Filters) -> Self {
        Self {
            options,
            ordered,
            filters,
            budget,
            path: Vec::new(),
            frames: Vec::new(),
            hits: Vec::new(),
            failures: Vec::new(),
            ancestors: Vec::new(),
            started: false,
            stopped: None,
            entered: Vec::new(),
            alive: Vec::new(),
            scratch: Scratch::default(),
            ranking: Ranking::default(),
        }
    }

    /// Reads nothing more. The matches already found are still yielded, and then `reason`.
    #[cfg(feature = "capi")]
    pub fn stop(&mut self, reason: Errno) {
        self.stopped.get_or_insert(reason);
        self.failures.clear();
    }

    /// At most how many matches come before the next directory is read.
    #[cfg(feature = "capi")]
    pub fn ready(&self) -> usize {
        self.hits.len()
    }

    /// An error is final: the search is incomplete, and every later call repeats it.
    #[inline(always)]
    pub fn next(
        &mut self,
        plan: &Plan,
        charset: &dyn Charset,
        tree: &mut dyn Tree,
    ) -> Result<Option<Item>> {
        loop {
            if let Some(failure) = self.failures.pop() {
                return Ok(Some(Item::Failure(failure)));
            }
            if let Some(hit) = self.hits.pop_if(|hit| hit.role == Role::Match) {
                let alternative = plan.node(hit.node).leaf.map_or(0, |leaf| leaf.alternative);
                return Ok(Some(Item::Match(Match {
                    path: hit.text,
                    file_type: hit.file_type,
                    alternative,
                })));
            }
            if !self.advance(plan, charset, tree) {
                return self.stopped.map_or(Ok(None), Err);
            }
        }
    }

    /// Enters the next directory, and tells whether there was one.
    #[inline(never)]
    fn advance(&mut self, plan: &Plan, charset: &dyn Charset, tree: &mut dyn Tree) -> bool {
        while self.frames.last().is_some_and(|frame| frame.first_hit >= self.hits.len()) {
            self.leave(tree);
        }
        let next = self.hits.pop();
        if next.is_none() && core::mem::replace(&mut self.started, true) {
            // Sorting the results may want the memory.
            self.hits = Vec::new();
            return false;
        }
        if self.stopped.is_none() {
            let mut context = Context { plan, charset, files: Files { tree, budget: self.budget } };
            self.stopped = self.enter(next, &mut context).err();
            self.budget = context.files.budget;
        }
        true
    }

    fn enter(&mut self, hit: Option<Hit>, context: &mut Context<'_>) -> Result<()> {
        let plan = context.plan;
        let parent_len = self.path.len();
        let mut frame = match (hit, self.frames.last()) {
            (Some(hit), Some(&parent)) => self.descend(hit, parent, plan)?,
            _ => {
                self.entered.try_assign(&[ROOT])?;
                let (report, reached) = (Report::Always, Reached::MaybeByLink);
                Frame { path_len: 0, first_hit: 0, depth: 0, report, reached, linked: false }
            }
        };
        plan.advance(&mut self.entered, &mut self.alive)?;
        // A lone literal needs no visit: go straight through to the directory that it names.
        while EXTENDED
            && let [id] = self.alive[..]
            && let &Node { test: Test::Literal(name), leaf: None, .. } = plan.node(id)
            && !(self.filters.is_active() || name.is_empty() || self.is_hopeless(plan))
        {
            frame = self.extend(plan.text(name), frame)?;
            frame.report = Report::for_literal(plan.node(id));
            self.entered.try_assign(&[id])?;
            plan.advance(&mut self.entered, &mut self.alive)?;
        }
        self.frames.try_push(frame)?;
        if self.is_hopeless(plan) {
            let would_list = self.entered.iter().any(|&id| plan.node(id).before_wildcard);
            return if would_list { self.fail(Errno::ENAMETOOLONG) } else { Ok(()) };
        }
        self.visit(frame, parent_len, context)
    }

    /// Pops the other hits for the directory of `first`, and extends the path to it.
    fn descend(&mut self, first: Hit, parent: Frame, plan: &Plan) -> Result<Frame> {
        let name = first.name(0);
        let mut frame = self.extend(name, parent)?;
        self.entered.clear();
        let mut join = |hit: &Hit| {
            frame.report = frame.report.max(match hit.listed {
                true if hit.file_type == FileType::Directory => Report::Always,
                true => Report::IfDirectory,
                false if name.is_empty() => parent.report,
                false => Report::for_literal(plan.node(hit.node)),
            });
            if EXTENDED {
                frame.reached = frame.reached.min(hit.reached());
                frame.linked |= hit.file_type == FileType::Symlink;
            }
            self.entered.try_push(hit.node)
        };
        join(&first)?;
        while self.hits.len() > parent.first_hit
            && let Some(twin) = self.hits.pop_if(|hit| hit.is_twin_of(&first))
        {
            join(&twin)?;
        }
        frame.first_hit = self.hits.len();
        Ok(frame)
    }

    /// Adds a name to the path, and returns the frame for it as far as the name alone tells.
    fn extend(&mut self, name: &[u8], parent: Frame) -> Result<Frame> {
        self.path.try_extend(name)?;
        self.path.try_push(b'/')?;
        Ok(Frame {
            path_len: self.path.len(),
            depth: parent.depth + depth_of(name),
            report: Report::IfDirectory,
            reached: Reached::MaybeByLink,
            ..parent
        })
    }

    /// Whether hits can be dropped for their type, their depth or their name.
    fn is_filtered(&self) -> bool {
        EXTENDED && (self.options.merged || self.filters.is_active())
    }

    /// Whether the path is far too long to exist. Spelling out the rest of a huge pattern for
    /// every match of a wildcard would take long and find nothing.
    fn is_hopeless(&self, plan: &Plan) -> bool {
        self.path.len() > 2 * PATH_MAX
            && !plan.flags.has(Flags::STAR)
            && self.entered.iter().all(|&id| plan.node(id).after_wildcard)
    }

    fn leave(&mut self, tree: &mut dyn Tree) {
        self.frames.pop();
        if EXTENDED {
            tree.forget(&self.path);
            if self.filters.is_active() {
                self.filters.leave(self.frames.len());
            }
            while self.ancestors.pop_if(|ancestor| ancestor.frames > self.frames.len()).is_some() {}
        }
        self.path.truncate(self.frames.last().map_or(0, |frame| frame.path_len));
    }

    /// Reports that the innermost directory could not be read.
    #[cold]
    fn fail(&mut self, errno: Errno) -> Result<()> {
        self.failures.try_push(Failure::new(&self.path, errno)?)
    }
}

impl Failure {
    fn new(path: &[u8], errno: Errno) -> Result<Self> {
        Ok(Self { path: CPath::join(&[crate::path::for_lookup(path)])?, errno })
    }
}

/// How much a name adds to the depth of a path.
fn depth_of(name: &[u8]) -> u32 {
    u32::from(EXTENDED && !matches!(name, b"" | b"."))
}
