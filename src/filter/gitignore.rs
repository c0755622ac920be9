//! Which of git's ignore files hold in the directory that the walk is in.

use super::above::{climb, name_of};
use super::repository::{self, Repository};
use super::rules::{MAX_RULES_BYTES, Rules};
use super::{Arrival, Entry, Filter, Markers, Probe};
use crate::config::Budget;
use crate::error::{Fatal, Limit, Result};
use crate::fs::path::join;
use crate::fs::{FileId, FileType, Place};
use crate::mem::{List, Shared, Span, after, before};
use crate::set::{Family, NodeId, Nodes, ROOT};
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
    global: Shared<Rules>,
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
    files: List<Shared<Rules>>,
    /// Files and their active nodes. A file that has none left costs the levels below nothing.
    active: List<(u32, NodeId)>,
    repositories: List<Known>,
    /// The files above the latest start, which the next may share.
    above: List<(FileId, Shared<Rules>)>,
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

    /// Runs `visit` on the files that are active at a level, the last first, until one has an answer.
    fn find_in_files<T>(
        &self,
        level: &Level,
        mut visit: impl FnMut(u32, &Rules, &[NodeId]) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let (mut pairs, mut nodes) = (level.active.of(&self.active), Nodes::new());
        while let Some(&(file, _)) = pairs.last() {
            let start = pairs.partition_point(|pair| pair.0 < file);
            nodes.clear();
            after(pairs, start).iter().try_for_each(|&(_, node)| nodes.push(node))?;
            pairs = before(pairs, start);
            if let Some(answer) = visit(file, self.files.at(file)?, &nodes)? {
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }

    fn by_rules(
        &self,
        level: &Level,
        entry: (&[u8], bool),
        budget: &mut Budget,
    ) -> Result<Option<bool>> {
        if level.is_ignored || entry.0 == b".git" {
            return Ok(Some(true));
        }
        self.find_in_files(level, |_, rules, active| rules.verdict(active, entry, |_| true, budget))
    }

    /// The tracked paths in which `name` and then `end` follow the level's own.
    fn tracked(&self, level: &Level, name: &[u8], end: u8) -> Span {
        let Some(known) = self.known(level) else { return Span::EMPTY };
        let order = |path: &Span| {
            let start = before(after(path.of(&known.text), level.prefix_len), name.len() + 1);
            start.iter().cmp(name.iter().chain(&[end]))
        };
        let (paths, first) = (level.tracked.of(&known.tracked), level.tracked.start as usize);
        Span::new(
            first + paths.partition_point(|path| order(path).is_lt()),
            first + paths.partition_point(|path| order(path).is_le()),
        )
    }

    /// Moves the innermost level down into `name`.
    fn descend(&mut self, name: &[u8], budget: &mut Budget) -> Result<()> {
        let (level, mut next) = (*self.level()?, List::<_, 16>::new());
        let is_ignored = self.by_rules(&level, (name, true), budget)? == Some(true);
        self.find_in_files(&level, |file, rules, active| {
            let active = rules.descend(active, name, budget)?;
            active.iter().rev().try_for_each(|&node| next.push((file, node))).map(|()| None::<()>)
        })?;
        let mut active = level.active;
        if !next.iter().rev().eq(active.of(&self.active)) {
            budget.spend(Limit::Memory, 2 * size_of_val(&*next))?;
            next.iter().rev().try_for_each(|&pair| self.active.push(pair))?;
            active = Span::rest(self.active.len() - next.len(), &self.active);
        }
        let (tracked, prefix_len) =
            (self.tracked(&level, name, b'/'), level.prefix_len + name.len() + 1);
        *self.level()? =
            Level { active, is_ignored, tracked, prefix_len, is_work_tree: false, ..level };
        Ok(())
    }

    /// Drops the rules from above.
    fn restart(&mut self) -> Result<()> {
        let (end, level) = (self.active.len(), self.level()?);
        *level = Level {
            state: level.state,
            active: Span::new(end, end),
            outer_files: level.outer_files,
            ..Level::default()
        };
        Ok(())
    }

    /// Reads the rules above `start`, wherever that really is.
    fn begin(&mut self, start: &[u8], probe: &mut Probe<'_, '_>) -> Result<()> {
        // Only the start itself is bound by confinement.
        let Some(found) = probe.status(Place::below(start), true)? else { return Ok(()) };
        let base = probe.status(Place::apart(b""), true)?.and_then(|base| base.id);
        let mut above = List::of(start)?;
        let mut way = climb(&mut above, found, base, self.git.work_tree, probe)?;
        let real = if way.len() > 1 { probe.real_path(start)? } else { None };
        let earlier = core::mem::take(&mut self.above);
        if !way.is_empty() {
            self.restart()?;
        }
        while let Some(id) = way.pop() {
            self.level()?.is_work_tree = self.git.work_tree == Some(id);
            let Some(&child) = way.last() else { break };
            self.read_directory(&above, Markers::POSSIBLE, Some(&earlier), probe)?;
            let guess =
                real.as_ref().and_then(|real| real.rsplit(|&byte| byte == b'/').nth(way.len() - 1));
            // Under a name that no rule has, those for any depth still hold.
            self.descend(
                &name_of(child, &above, guess, probe)?.unwrap_or_default(),
                probe.access.budget,
            )?;
            above.truncate(above.len().saturating_sub(b"../".len()));
        }
        Ok(())
    }

    /// Adds the rules of one directory. If it is above the start, these are the `earlier` ones there.
    fn read_directory(
        &mut self,
        directory: &[u8],
        markers: Markers,
        earlier: Option<&[(FileId, Shared<Rules>)]>,
        probe: &mut Probe<'_, '_>,
    ) -> Result<()> {
        let is_work_tree = self.level()?.is_work_tree;
        let exclude = if markers.git && !is_work_tree {
            repository::exclude_file(directory, probe)?
        } else {
            None
        };
        if is_work_tree || exclude.is_some() {
            self.restart()?;
            self.enter_repository(directory, probe)?;
        }
        if let Some(exclude) = exclude {
            self.read(Place::unconfined(&exclude), true, earlier, probe)?;
        }
        if markers.gitignore && !self.level()?.is_ignored {
            let path = join(&[directory, b".gitignore"])?;
            // git follows no link to a `.gitignore`.
            self.read(
                if earlier.is_some() { Place::unconfined(&path) } else { Place::below(&path) },
                false,
                earlier,
                probe,
            )?;
        }
        Ok(())
    }

    fn enter_repository(&mut self, directory: &[u8], probe: &mut Probe<'_, '_>) -> Result<()> {
        // Unless git is asked, all are alike.
        let root = if self.git.ask.is_some() {
            probe.real_path(directory)?.unwrap_or_default()
        } else {
            List::new()
        };
        let index = self
            .repositories
            .iter()
            .position(|known| *known.root == *root)
            .unwrap_or(self.repositories.len());
        if index == self.repositories.len() {
            let answer =
                self.git.ask.filter(|_| !root.is_empty()).map(|ask| ask(&root)).unwrap_or_default();
            let case_blind = self.git.case_blind || answer.ignore_case;
            let global = parse(&[&self.global, &answer.rules], case_blind, probe.access.budget)?;
            let (mut tracked, mut start) = (List::new(), 0);
            for path in answer.tracked.split(|&byte| byte == 0).take_while(|path| !path.is_empty())
            {
                tracked.push(Span::new(start, start + path.len() + 1))?;
                start += path.len() + 1;
            }
            self.repositories.push(Known {
                root,
                global,
                case_blind,
                tracked,
                text: answer.tracked,
            })?;
        }
        let known = self.repositories.get(index).ok_or(Fatal::Bug)?;
        let (global, tracked) = (known.global.clone(), Span::rest(0, &known.tracked));
        let level = self.level()?;
        (level.repository, level.tracked) = (Some(index), tracked);
        self.add(global)
    }

    fn read(
        &mut self,
        place: Place<'_>,
        follow: bool,
        earlier: Option<&[(FileId, Shared<Rules>)]>,
        probe: &mut Probe<'_, '_>,
    ) -> Result<()> {
        let Some(found) = probe.file(place, follow)? else { return Ok(()) };
        let rules = match earlier.unwrap_or_default().iter().find(|(id, _)| Some(*id) == found.id) {
            Some((_, rules)) => rules.clone(),
            None => {
                let Some(text) = probe.read(place, MAX_RULES_BYTES)? else { return Ok(()) };
                let known = self.levels.last().and_then(|level| self.known(level));
                parse(
                    &[&text],
                    known.map_or(self.git.case_blind, |known| known.case_blind),
                    probe.access.budget,
                )?
            }
        };
        if let Some(id) = earlier.and(found.id) {
            self.above.push((id, rules.clone()))?;
        }
        self.add(rules)
    }

    /// The innermost level's part of the active nodes is always the last.
    fn add(&mut self, rules: Shared<Rules>) -> Result<()> {
        // The root matters only if some rule is anchored.
        let is_idle = rules.set.node(ROOT)?.has_only(Family::Recursions);
        let nodes = after(&rules.set.start, is_idle.into()).iter();
        self.active.push_all(nodes.map(|&node| (self.files.next_index(), node)))?;
        self.level()?.active.end = self.active.next_index();
        self.files.push(rules)
    }
}

fn parse(files: &[&[u8]], case_blind: bool, budget: &mut Budget) -> Result<Shared<Rules>> {
    Rules::parse(files, case_blind, budget, |builder, rule, budget| builder.add(0, rule, budget))
}

impl Filter for GitIgnore {
    fn enter(&mut self, arrival: &Arrival<'_>, probe: &mut Probe<'_, '_>) -> Result<bool> {
        let parent = self.levels.last().copied().unwrap_or_default();
        probe.access.budget.spend(Limit::Memory, 2 * size_of::<Level>())?;
        self.levels.push(Level {
            state: State::Entered,
            outer_files: self.files.len(),
            ..parent
        })?;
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

    fn load(
        &mut self,
        path: &[u8],
        markers: Option<Markers>,
        probe: &mut Probe<'_, '_>,
    ) -> Result<()> {
        if self.level()?.state != State::Entered {
            return Ok(());
        }
        self.level()?.state = State::Loaded;
        self.read_directory(path, markers.unwrap_or(Markers::POSSIBLE), None, probe)
    }

    fn verdict(&mut self, entry: &Entry<'_>, budget: &mut Budget) -> Result<Option<bool>> {
        let (level, name) = (*self.level()?, entry.name);
        // The end of a prefix is judged when it is entered.
        if matches!(name, b"" | b"." | b"..") || entry.in_prefix {
            return Ok((name == b".git").then_some(true));
        }
        let is_directory = entry.file_type == FileType::Directory
            || entry.is_entered && entry.file_type == FileType::Unknown;
        let is_tracked =
            || [0, b'/'].into_iter().any(|end| !self.tracked(&level, name, end).is_empty());
        Ok(self
            .by_rules(&level, (name, is_directory), budget)?
            .filter(|&ignores| !ignores || !is_tracked()))
    }

    fn leave(&mut self, levels: usize) {
        if let Some(level) = self.levels.get(levels) {
            self.files.truncate(level.outer_files);
            self.levels.truncate(levels);
            self.active.truncate(self.levels.last().map_or(0, |parent| parent.active.end as usize));
        }
    }
}
