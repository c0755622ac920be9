//! Which of git's ignore files hold in the directory that the walk is in.

use super::repository::{Repository, climb, exclude_file, name_of};
use super::rules::MAX_RULES_BYTES;
use super::{Arrival, Entry, Filter, Markers, Probe};
use crate::config::Budget;
use crate::error::{Fatal, Limit, Result};
use crate::fs::path::join;
use crate::fs::{FileId, FileType, Place};
use crate::mem::{List, Shared, Span, after, before};
use crate::set::{NodeId, Nodes, Set};
use alloc::vec::Vec;

/// What a caller knows of git, beyond the files in the tree.
#[derive(Clone, Copy, Default)]
pub(crate) struct Git {
    /// Is asked once about each repository, by the real path of its root.
    pub ask: Option<fn(&[u8]) -> Repository>,
    /// A directory that is the root of a repository, whatever it holds.
    pub work_tree: Option<FileId>,
    pub case_blind: bool,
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

#[derive(Clone, Copy, Default)]
struct Level {
    state: State,
    /// Its part of [`GitIgnore::active`], which it may share with its parent.
    active: Span,
    /// How many files there were before it was entered.
    outer_files: usize,
    is_work_tree: bool,
    /// A rule ignores it or a directory above, so that only what is tracked is left.
    is_ignored: bool,
    /// The index of its repository, the tracked paths below it, and the length of its own.
    repository: Option<usize>,
    tracked: Span,
    prefix_len: usize,
}

/// What has been learnt of a repository.
struct Known {
    root: List<u8>,
    global: Shared<Set>,
    case_blind: bool,
    /// Each path with its NUL, in order.
    tracked: List<Span>,
    text: Vec<u8>,
}

#[derive(Default)]
pub(crate) struct GitIgnore {
    git: Git,
    /// The text of `core.excludesFile`, for a caller that does not ask git.
    global: List<u8>,
    levels: List<Level>,
    /// In rising precedence.
    files: List<Shared<Set>>,
    /// Files and their active nodes. A file that has none left costs the levels below nothing.
    active: List<(u32, NodeId)>,
    repositories: List<Known>,
    /// The files above the latest start, and while those are read, the files above the one before.
    above: List<(FileId, Shared<Set>)>,
    earlier: List<(FileId, Shared<Set>)>,
}

impl GitIgnore {
    pub fn new(git: Git, global: List<u8>) -> Self {
        Self { git, global, ..Self::default() }
    }

    fn level(&mut self) -> Result<&mut Level> {
        self.levels.last_mut().ok_or(Fatal::Bug)
    }

    fn known(&self, level: &Level) -> Option<&Known> {
        self.repositories.get(level.repository?)
    }

    /// Sets `nodes` to those of the last file among `active`, and takes them off.
    fn pop_file(active: &mut &[(u32, NodeId)], nodes: &mut Nodes) -> Result<Option<u32>> {
        let Some(&(file, _)) = active.last() else { return Ok(None) };
        let start = active.partition_point(|pair| pair.0 < file);
        nodes.clear();
        nodes.push_all(after(active, start).iter().map(|&(_, node)| node))?;
        *active = before(active, start);
        Ok(Some(file))
    }

    /// The verdict on a name that is or is not a directory.
    fn by_rules(&self, entry: (&[u8], bool), budget: &mut Budget) -> Result<Option<bool>> {
        let (level, mut nodes) = (self.levels.last().ok_or(Fatal::Bug)?, Nodes::new());
        let mut verdict = (level.is_ignored || entry.0 == b".git").then_some(true);
        let mut active = level.active.of(&self.active);
        while verdict.is_none() {
            let Some(file) = Self::pop_file(&mut active, &mut nodes)? else { break };
            verdict = self.files.at(file)?.verdict(&nodes, entry, |_| true, budget)?;
        }
        Ok(verdict)
    }

    /// The tracked paths in which `name` and then `end` follow the level's own.
    fn tracked(&self, level: &Level, name: &[u8], end: u8) -> Span {
        let Some(known) = self.known(level) else { return Span::EMPTY };
        let order = |path: &Span| {
            let start = before(after(path.of(&known.text), level.prefix_len), name.len() + 1);
            start.iter().cmp(name.iter().chain(&[end]))
        };
        let (paths, first) = (level.tracked.of(&known.tracked), level.tracked.start as usize);
        let start = first + paths.partition_point(|path| order(path).is_lt());
        Span::new(start, first + paths.partition_point(|path| order(path).is_le()))
    }

    /// Moves the innermost level down into `name`.
    fn descend(&mut self, name: &[u8], budget: &mut Budget) -> Result<()> {
        let (mut level, mut next, mut nodes) = (*self.level()?, List::<_, 16>::new(), Nodes::new());
        let mut active = level.active.of(&self.active);
        while let Some(file) = Self::pop_file(&mut active, &mut nodes)? {
            let below = self.files.at(file)?.descend(&nodes, name, budget)?;
            next.push_all(below.iter().rev().map(|&node| (file, node)))?;
        }
        level.is_ignored = self.by_rules((name, true), budget)? == Some(true);
        if !next.iter().rev().eq(level.active.of(&self.active)) {
            budget.spend(Limit::Memory, 2 * size_of_val(&*next))?;
            self.active.push_all(next.iter().rev().copied())?;
            level.active = Span::to_end(self.active.len() - next.len(), &self.active);
        }
        level.tracked = self.tracked(&level, name, b'/');
        level.prefix_len += name.len() + 1;
        *self.level()? = Level { is_work_tree: false, ..level };
        Ok(())
    }

    /// Drops the rules from above.
    fn restart(&mut self) -> Result<()> {
        let Level { state, outer_files, .. } = *self.level()?;
        let active = Span::to_end(self.active.len(), &self.active);
        *self.level()? = Level { state, active, outer_files, ..Level::default() };
        Ok(())
    }

    /// Reads the rules above `start`, wherever that really is.
    fn begin(&mut self, start: &[u8], probe: &mut Probe) -> Result<()> {
        // Only the start itself is bound by confinement.
        let Some(found) = probe.status(Place::below(start), true)? else { return Ok(()) };
        let base = probe.status(Place::apart(b""), true)?.and_then(|base| base.id);
        let mut above = List::of(start)?;
        let mut way = climb(&mut above, found, base, self.git.work_tree, probe)?;
        let real = if way.len() > 1 { probe.real_path(start)? } else { None };
        self.earlier = core::mem::take(&mut self.above);
        if !way.is_empty() {
            self.restart()?;
        }
        while let Some(id) = way.pop() {
            self.level()?.is_work_tree = self.git.work_tree == Some(id);
            let Some(&child) = way.last() else { break };
            self.read_all(&above, Markers::POSSIBLE, probe)?;
            let guess =
                real.as_ref().and_then(|real| real.rsplit(|&byte| byte == b'/').nth(way.len() - 1));
            // Under a name that no rule has, those for any depth still hold.
            let name = name_of(child, &above, guess, probe)?.unwrap_or_default();
            self.descend(&name, probe.access.budget)?;
            above.truncate(above.len().saturating_sub(b"../".len()));
        }
        self.earlier.clear();
        Ok(())
    }

    /// Adds the rules of one directory.
    fn read_all(&mut self, path: &[u8], markers: Markers, probe: &mut Probe) -> Result<()> {
        let Level { is_work_tree, state, .. } = *self.level()?;
        let exclude = if markers.git && !is_work_tree { exclude_file(path, probe)? } else { None };
        if is_work_tree || exclude.is_some() {
            self.restart()?;
            self.enter_repository(path, probe)?;
        }
        if let Some(exclude) = exclude {
            self.read(Place::unconfined(&exclude), true, probe)?;
        }
        if markers.gitignore && !self.level()?.is_ignored {
            let place = if state == State::Loaded { Place::below } else { Place::unconfined };
            // git follows no link to a `.gitignore`.
            self.read(place(&join(&[path, b".gitignore"])?), false, probe)?;
        }
        Ok(())
    }

    fn enter_repository(&mut self, directory: &[u8], probe: &mut Probe) -> Result<()> {
        // Unless git is asked, all are alike.
        let root = if self.git.ask.is_some() { probe.real_path(directory)? } else { None };
        let root = root.unwrap_or_default();
        let index = self.repositories.iter().take_while(|known| *known.root != *root).count();
        if index == self.repositories.len() {
            let Repository { rules, ignore_case, tracked: text } =
                self.git.ask.filter(|_| !root.is_empty()).map(|ask| ask(&root)).unwrap_or_default();
            let case_blind = self.git.case_blind || ignore_case;
            let global = parse(&[&self.global, &rules], case_blind, probe.access.budget)?;
            let (mut tracked, mut start) = (List::new(), 0);
            for path in text.split(|&byte| byte == 0).take_while(|path| !path.is_empty()) {
                tracked.push(Span::new(start, start + path.len() + 1))?;
                start += path.len() + 1;
            }
            self.repositories.push(Known { root, global, case_blind, tracked, text })?;
        }
        let known = self.repositories.get(index).ok_or(Fatal::Bug)?;
        let (global, tracked) = (known.global.clone(), Span::to_end(0, &known.tracked));
        let level = self.level()?;
        (level.repository, level.tracked) = (Some(index), tracked);
        self.add(global)
    }

    fn read(&mut self, place: Place, follow: bool, probe: &mut Probe) -> Result<()> {
        let Some(found) = probe.file(place, follow)? else { return Ok(()) };
        let level = *self.level()?;
        let case_blind = self.known(&level).map_or(self.git.case_blind, |known| known.case_blind);
        let rules = match self.earlier.iter().find(|(id, _)| Some(*id) == found.id) {
            Some((_, rules)) => rules.clone(),
            None => {
                let Some(text) = probe.read(place, MAX_RULES_BYTES)? else { return Ok(()) };
                parse(&[&text], case_blind, probe.access.budget)?
            }
        };
        if let Some(id) = found.id.filter(|_| level.state != State::Loaded) {
            self.above.push((id, rules.clone()))?;
        }
        self.add(rules)
    }

    /// The innermost level's part of the active nodes is always the last.
    fn add(&mut self, rules: Shared<Set>) -> Result<()> {
        let nodes = rules.start.iter().map(|&node| (self.files.next_index(), node));
        self.active.push_all(nodes)?;
        self.level()?.active.end = self.active.next_index();
        self.files.push(rules)
    }
}

fn parse(files: &[&[u8]], case_blind: bool, budget: &mut Budget) -> Result<Shared<Set>> {
    Set::of_rules(files, case_blind, budget, &mut |set, rule, budget| set.add(0, rule, budget))
}

impl Filter for GitIgnore {
    fn enter(&mut self, arrival: &Arrival, probe: &mut Probe) -> Result<bool> {
        let parent = self.levels.last().copied().unwrap_or_default();
        probe.access.budget.spend(Limit::Memory, 2 * size_of::<Level>())?;
        let outer_files = self.files.len();
        self.levels.push(Level { state: State::Entered, outer_files, ..parent })?;
        match arrival.name.filter(|_| parent.state == State::Loaded && arrival.path != b"/") {
            Some(b"" | b".") => self.level()?.state = State::Loaded,
            Some(name) if name != b".." && !arrival.in_prefix => {
                self.descend(name, probe.access.budget)?;
                if arrival.is_link {
                    self.begin(arrival.path, probe)?;
                }
            }
            _ if arrival.only_passing => {
                self.restart()?;
                self.level()?.state = State::Passing;
            }
            _ => self.restart().and_then(|()| self.begin(arrival.path, probe))?,
        }
        Ok(self.level().is_ok_and(|level| !level.is_ignored || !level.tracked.is_empty()))
    }

    fn load(&mut self, path: &[u8], markers: Markers, probe: &mut Probe) -> Result<()> {
        if self.level()?.state != State::Entered {
            return Ok(());
        }
        self.level()?.state = State::Loaded;
        self.read_all(path, markers, probe)
    }

    fn verdict(&self, entry: &Entry, budget: &mut Budget) -> Result<Option<bool>> {
        let (level, name) = (self.levels.last().ok_or(Fatal::Bug)?, entry.name);
        // The end of a prefix is judged when it is entered.
        if matches!(name, b"" | b"." | b"..") || entry.in_prefix {
            return Ok((name == b".git").then_some(true));
        }
        let is_directory = entry.file_type == FileType::Directory
            || entry.is_entered && entry.file_type == FileType::Unknown;
        let is_tracked =
            || [0, b'/'].into_iter().any(|end| !self.tracked(level, name, end).is_empty());
        let verdict = self.by_rules((name, is_directory), budget)?;
        Ok(verdict.filter(|&ignores| !ignores || !is_tracked()))
    }

    fn leave(&mut self, levels: usize) {
        if let Some(level) = self.levels.get(levels) {
            self.files.truncate(level.outer_files);
            self.levels.truncate(levels);
            self.active.truncate(self.levels.last().map_or(0, |parent| parent.active.end as usize));
        }
    }
}
