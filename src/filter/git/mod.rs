//! The filter of `GLOB_GITIGNORE`, which works out which of git's ignore files hold where the walk is.
//!
//! On the way down that is simple: each directory adds its `.gitignore` to the rules of its parent,
//! and the root of a repository starts afresh. But the walk can also *jump*, at its start, through a
//! symlink, by `..` or by an absolute pattern. The filter then climbs from the new directory to the
//! root of its repository, and reads the rules on the way back down.
//!
//! Say that the walk jumps to `link/`, which leads to `/repo/src/net`. The climb goes by `..`, and notes
//! the identity of each directory until it finds the `.git`. The way back is then:
//!
//! ```text
//! path          is              what the filter does
//! link/../../   /repo           reads info/exclude and .gitignore, and steps the rules by `src`
//! link/../      /repo/src       reads .gitignore, and steps the rules by `net`
//! link/         /repo/src/net   nothing yet: its own rules are read when the walk has listed it
//! ```
//!
//! The paths do not spell `src` and `net`, so each name is sought in its parent, by that identity.

mod ask;
mod discover;
mod repository;
mod stack;

pub(crate) use ask::AskGit;
pub(crate) use discover::Bounds;
pub(crate) use repository::GitOptions;
pub use repository::Repository;

use super::rules::{self, MAX_RULES_BYTES};
use super::{Arrival, Entry, Filter, Probe, Verdict};
use crate::config::Budget;
use crate::error::{Fatal, Limit, Result};
use crate::fs::path::join;
use crate::fs::{FileId, FileType, Metadata, Place};
use crate::mem::{List, Shared, Span};
use crate::set::Set;
use discover::{climb, exclude_file, name_of};
use repository::{Described, Tracked};
use stack::RuleStack;

/// Which of git's files a listing has shown. Those that it has not shown need no look-up.
#[derive(Clone, Copy, Default)]
pub(crate) struct Markers {
    has_git: bool,
    has_gitignore: bool,
}

impl Markers {
    /// For a directory that has not been listed to its end.
    pub const POSSIBLE: Self = Self { has_git: true, has_gitignore: true };

    pub fn note(&mut self, name: &[u8]) {
        if name.starts_with(b".") {
            self.has_git |= name == b".git";
            self.has_gitignore |= name == b".gitignore";
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    /// An absolute pattern is only passing through, so no rules have been sought.
    #[default]
    Passing,
    /// The rules from above hold, and the directory's own are still to be read.
    Entered,
    Loaded,
}

/// How the walk has come to a directory, which decides where its rules from above are found.
#[derive(Clone, Copy)]
enum Route<'a> {
    /// By `.` or an empty name, so it is the same directory again.
    Stay,
    /// By a name in its parent, whose rules go on.
    Child(&'a [u8]),
    /// By a symlink of this name. Below it hold the rules of the place where it leads.
    Link(&'a [u8]),
    /// On the way to the directory in which an absolute pattern really starts.
    PassThrough,
    /// In any other way.
    Jump,
}

impl<'a> Route<'a> {
    fn of(arrival: &Arrival<'a>, parent: &Level) -> Self {
        let has_parents_rules = parent.state == State::Loaded && arrival.path != b"/";
        match arrival.name.filter(|_| has_parents_rules) {
            Some(b"" | b".") => Self::Stay,
            Some(name) if name != b".." && !arrival.in_prefix => {
                if arrival.is_link {
                    Self::Link(name)
                } else {
                    Self::Child(name)
                }
            }
            _ if arrival.is_only_passing => Self::PassThrough,
            _ => Self::Jump,
        }
    }
}

/// Where a directory is whose rules are being read.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// The walk has entered it.
    InWalk,
    /// A jump has climbed to it, so it may be outside a confined base.
    AboveWalk,
}

/// A directory that the walk is in.
#[derive(Clone, Copy, Default)]
struct Level {
    state: State,
    /// The directory's span in the [`RuleStack`].
    active: Span,
    /// How many files the stack had before the directory was entered.
    outer_files: usize,
    /// The caller has named the directory as the root of a repository.
    is_work_tree: bool,
    /// A rule ignores the directory or one above it, so only what is tracked is left.
    is_ignored: bool,
    /// The directory's own path is tracked, so it may be a submodule.
    may_be_submodule: bool,
    /// The index of the directory's repository in [`GitIgnore::repositories`].
    repository: Option<usize>,
    tracked: Tracked,
}

/// An ignore file that has been compiled.
type Cached = (FileId, Shared<Set>);

#[derive(Default)]
pub(crate) struct GitIgnore {
    options: GitOptions,
    levels: List<Level>,
    stack: RuleStack,
    repositories: List<Described>,
    /// The ignore files above the latest jump. The next jump is likely to need the same ones.
    files_above: List<Cached>,
    /// During a jump, the ignore files above the one before.
    files_above_previous: List<Cached>,
}

impl GitIgnore {
    pub fn new(options: GitOptions) -> Self {
        Self { options, ..Self::default() }
    }

    fn level(&self) -> Result<&Level> {
        self.levels.last().ok_or(Fatal::Bug)
    }

    fn level_mut(&mut self) -> Result<&mut Level> {
        self.levels.last_mut().ok_or(Fatal::Bug)
    }

    /// The repository of the innermost directory.
    fn repository(&self) -> Option<&Described> {
        self.repositories.get(self.levels.last()?.repository?)
    }

    /// What the rules say of an entry of the innermost directory, whether or not it is tracked.
    fn verdict_of_rules(
        &self,
        name: &[u8],
        file_type: FileType,
        budget: &mut Budget,
    ) -> Result<Option<Verdict>> {
        let level = self.level()?;
        if level.is_ignored || name == b".git" {
            return Ok(Some(Verdict::Reject));
        }
        self.stack.verdict(level.active, name, file_type == FileType::Directory, budget)
    }

    /// Moves the innermost level down into `name`.
    fn descend(&mut self, name: &[u8], budget: &mut Budget) -> Result<()> {
        let mut level = *self.level()?;
        level.is_ignored =
            self.verdict_of_rules(name, FileType::Directory, budget)? == Some(Verdict::Reject);
        level.is_work_tree = false;
        level.active = self.stack.descend(level.active, name, budget)?;
        if let Some(repository) = self.repository() {
            level.may_be_submodule = repository.tracked_path(level.tracked, name).is_some();
            level.tracked = repository.tracked_below(level.tracked, name);
        }
        *self.level_mut()? = level;
        Ok(())
    }

    /// Makes the innermost level forget the rules and the repository from above.
    fn forget_outer_rules(&mut self) -> Result<()> {
        let Level { state, outer_files, .. } = *self.level()?;
        *self.level_mut()? =
            Level { state, active: self.stack.empty_span(), outer_files, ..Level::default() };
        Ok(())
    }

    /// Gives the innermost level the rules from above `target`, wherever that really is.
    fn jump(&mut self, target: &[u8], probe: &mut Probe) -> Result<()> {
        // Confinement binds the target, but not the directories above it.
        let Some(found) = probe.stat(Place::below(target))? else { return Ok(()) };
        let base = probe.stat(Place::unrelated(b""))?.and_then(|base| base.id);
        let mut path = List::of(target)?;
        // The chain goes from the target up to the root, and `path` gains a `../` for each step.
        let mut chain = climb(&mut path, found, base, &self.options.bounds, probe)?;
        let real_path = if chain.len() > 1 { probe.access.real_path(target)?.ok() } else { None };
        self.files_above_previous = core::mem::take(&mut self.files_above);
        if !chain.is_empty() {
            self.forget_outer_rules()?;
        }
        while let Some(id) = chain.pop() {
            self.level_mut()?.is_work_tree = self.options.bounds.work_tree == Some(id);
            let Some(&child) = chain.last() else { break };
            self.read_own_rules(&path, Markers::POSSIBLE, Position::AboveWalk, probe)?;
            // The real path usually has the child's name, which saves listing its parent.
            let guess = real_path
                .as_ref()
                .and_then(|real| real.rsplit(|&byte| byte == b'/').nth(chain.len() - 1));
            // If the name cannot be found, the rules for any depth still hold below it.
            let name = name_of(child, &path, guess, probe)?.unwrap_or_default();
            self.descend(&name, probe.access.budget)?;
            path.truncate(path.len().saturating_sub(b"../".len()));
        }
        self.files_above_previous.clear();
        Ok(())
    }

    /// Adds the rules of the directory at `path` to the innermost level.
    fn read_own_rules(
        &mut self,
        path: &[u8],
        markers: Markers,
        position: Position,
        probe: &mut Probe,
    ) -> Result<()> {
        if self.level()?.is_work_tree {
            self.enter_repository(path, probe)?;
        } else if markers.has_git {
            if let Some(exclude) = exclude_file(path, probe)? {
                self.enter_repository(path, probe)?;
                let place = Place::unconfined(&exclude);
                if let Some(found) = probe.stat(place)?.filter(is_regular) {
                    self.read_file(place, found.id, position, probe)?;
                }
            }
        }
        if self.level()?.is_ignored {
            return Ok(());
        }
        if markers.has_gitignore {
            let file = join(&[path, b".gitignore"])?;
            let place = match position {
                Position::InWalk => Place::below(&file),
                Position::AboveWalk => Place::unconfined(&file),
            };
            // git follows no symlink to a `.gitignore`.
            if let Some(found) = probe.lstat(place)?.filter(is_regular) {
                return self.read_file(place, found.id, position, probe);
            }
        }
        self.read_gitignore_from_index(probe.access.budget)
    }

    /// Makes the innermost level, which is at `path`, the root of a repository.
    fn enter_repository(&mut self, path: &[u8], probe: &mut Probe) -> Result<()> {
        self.forget_outer_rules()?;
        // Unless git is asked, all repositories are alike, and share the description with no root.
        let root =
            if self.options.ask.describe().is_some() { probe.real_path(path)? } else { None };
        let root = root.unwrap_or_default();
        let known = self.repositories.iter().position(|repository| *repository.root == *root);
        let index = known.unwrap_or(self.repositories.len());
        if known.is_none() {
            self.repositories.push(Described::new(root, &self.options, probe.access.budget)?)?;
        }
        let repository = self.repositories.get(index).ok_or(Fatal::Bug)?;
        let level = self.levels.last_mut().ok_or(Fatal::Bug)?;
        level.repository = Some(index);
        level.tracked = repository.tracked_at_root();
        self.stack.push(repository.global_rules.clone(), &mut level.active)
    }

    /// Adds the rules of the ignore file at `place`, which has this identity.
    fn read_file(
        &mut self,
        place: Place,
        id: Option<FileId>,
        position: Position,
        probe: &mut Probe,
    ) -> Result<()> {
        let rules = match self.files_above_previous.iter().find(|(other, _)| Some(*other) == id) {
            Some((_, rules)) => rules.clone(),
            None => {
                let Some(text) = probe.read(place, MAX_RULES_BYTES)? else { return Ok(()) };
                compile(&[&text], self.ignores_case(), probe.access.budget)?
            }
        };
        if let (Some(id), Position::AboveWalk) = (id, position) {
            self.files_above.push((id, rules.clone()))?;
        }
        self.add_rules(rules)
    }

    /// Adds the rules of a tracked `.gitignore` that a sparse checkout has left off the disk.
    fn read_gitignore_from_index(&mut self, budget: &mut Budget) -> Result<()> {
        let Some((read, repository)) = self.options.ask.read_from_index().zip(self.repository())
        else {
            return Ok(());
        };
        let path = repository.tracked_path(self.level()?.tracked, b".gitignore");
        match path.and_then(|path| read(&repository.root, path)) {
            Some(text) => self.add_rules(compile(&[&text], self.ignores_case(), budget)?),
            None => Ok(()),
        }
    }

    fn ignores_case(&self) -> bool {
        self.repository().map_or(self.options.ignores_case, |repository| repository.ignores_case)
    }

    fn add_rules(&mut self, rules: Shared<Set>) -> Result<()> {
        self.stack.push(rules, &mut self.levels.last_mut().ok_or(Fatal::Bug)?.active)
    }

    /// Whether an entry of the innermost directory is tracked, or holds something that is.
    fn is_tracked(&self, name: &[u8]) -> bool {
        self.repository().zip(self.levels.last()).is_some_and(|(repository, level)| {
            repository.tracked_path(level.tracked, name).is_some()
                || !repository.tracked_below(level.tracked, name).is_empty()
        })
    }
}

fn is_regular(found: &Metadata) -> bool {
    found.file_type == FileType::File
}

/// Compiles the texts of ignore files, in rising precedence.
fn compile(texts: &[&[u8]], ignores_case: bool, budget: &mut Budget) -> Result<Shared<Set>> {
    rules::compile(texts, ignores_case, budget, &mut |builder, rule, budget| {
        builder.add(0, rule, budget)
    })
}

impl Filter for GitIgnore {
    fn enter(&mut self, arrival: &Arrival, probe: &mut Probe) -> Result<bool> {
        probe.access.budget.spend(Limit::Memory, 2 * size_of::<Level>())?;
        let parent = self.levels.last().copied().unwrap_or_default();
        self.levels.push(Level {
            state: State::Entered,
            outer_files: self.stack.file_count(),
            ..parent
        })?;
        match Route::of(arrival, &parent) {
            Route::Stay => self.level_mut()?.state = State::Loaded,
            Route::Child(name) => self.descend(name, probe.access.budget)?,
            Route::Link(name) => {
                // If the jump finds no place to climb from, the parent's rules go on.
                self.descend(name, probe.access.budget)?;
                self.jump(arrival.path, probe)?;
            }
            Route::PassThrough => {
                self.forget_outer_rules()?;
                self.level_mut()?.state = State::Passing;
            }
            Route::Jump => {
                self.forget_outer_rules()?;
                self.jump(arrival.path, probe)?;
            }
        }
        let level = self.level()?;
        Ok(!level.is_ignored || level.may_be_submodule || !level.tracked.is_empty())
    }

    fn load(&mut self, path: &[u8], markers: Markers, probe: &mut Probe) -> Result<()> {
        if self.level()?.state != State::Entered {
            return Ok(());
        }
        self.level_mut()?.state = State::Loaded;
        self.read_own_rules(path, markers, Position::InWalk, probe)
    }

    fn verdict(&self, entry: &Entry, budget: &mut Budget) -> Result<Option<Verdict>> {
        // The last directory of a prefix is judged when it is entered.
        if matches!(entry.name, b"" | b"." | b"..") || entry.in_prefix {
            return Ok((entry.name == b".git").then_some(Verdict::Reject));
        }
        let file_type = match entry.file_type {
            FileType::Unknown if entry.is_entered => FileType::Directory,
            file_type => file_type,
        };
        Ok(match self.verdict_of_rules(entry.name, file_type, budget)? {
            Some(Verdict::Reject) if self.is_tracked(entry.name) => None,
            verdict => verdict,
        })
    }

    fn leave(&mut self, levels: usize) {
        if let Some(&Level { outer_files, .. }) = self.levels.get(levels) {
            self.levels.truncate(levels);
            self.stack.truncate(
                outer_files,
                self.levels.last().map_or(Span::EMPTY, |parent| parent.active),
            );
        }
    }
}
