//! Which ignore files hold in the directory that the walk is in.

use super::Markers;
use super::above::{Child, Names, climb};
use super::repository;
use super::rules::{Failures, MAX_RULES_BYTES, Probe, Rules};
use super::tracker::Move;
use crate::config::Budget;
use crate::error::{Fatal, Result};
use crate::fs::path::{join, names, trim_slashes};
use crate::fs::{Access, FileId, Place, Reach};
use crate::mem::bytes::before;
use crate::mem::{Boxed, List};

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// The walk came here by literal names, `..` or the root, and has not yet looked for a repository.
    Adrift,
    /// The rules from above hold; the directory's own are still to be read.
    Entered,
    Loaded,
}

#[derive(Clone, Copy)]
struct Level {
    state: State,
    /// Files before this one belong to an enclosing or unrelated repository.
    first_file: usize,
    /// The files from this one on are dropped on leaving, and those from `stepped` up to it have
    /// a level for this directory.
    outer_files: usize,
    stepped: usize,
    /// A search starts here, and the next to start may have the same files above it.
    is_start: bool,
}

#[derive(Default)]
pub(super) struct GitIgnore {
    pub failures: Failures,
    levels: List<Level>,
    stack: Stack,
    names: Names,
}

#[derive(Default)]
struct Stack {
    /// In rising precedence.
    files: List<Boxed<Rules>>,
    /// Those of the latest start, which need not be read again.
    spare: List<Boxed<Rules>>,
    /// The text of `core.excludesFile`.
    global: List<u8>,
    case_blind: bool,
}

/// What stands for the identity of the global rules.
const GLOBAL: Option<FileId> = Some(FileId { device: u64::MAX, inode: 0 });

impl Stack {
    /// Reads the rules of one directory. If it is a repository's root, `first` moves to them.
    fn read_directory(
        &mut self,
        directory: &[u8],
        markers: Markers,
        first: &mut usize,
        probe: &mut Probe<'_, '_>,
    ) -> Result<()> {
        if let Some(exclude) =
            markers.git.then(|| repository::exclude_file(directory, probe)).transpose()?.flatten()
        {
            *first = self.files.len();
            if !self.global.is_empty() {
                let budget = &mut *probe.access.budget;
                let known = self.take_spare(GLOBAL).map(Ok);
                let rules = known.unwrap_or_else(|| {
                    Rules::parse(&self.global, GLOBAL, self.case_blind, budget)
                })?;
                self.start(rules, budget)?;
            }
            self.read(Place::apart(&exclude), true, probe)?;
        }
        if markers.gitignore {
            // git follows no link to a `.gitignore`.
            self.read(
                Place { path: &join(&[directory, b".gitignore"])?, reach: Reach::Below },
                false,
                probe,
            )?;
        }
        Ok(())
    }

    /// Outside a repository, the rules above `start` are those on the way from the base directory.
    /// Returns false if they ignore it.
    fn come_down(
        &mut self,
        start: &[u8],
        first: &mut usize,
        probe: &mut Probe<'_, '_>,
    ) -> Result<bool> {
        let names = names(start);
        if start.starts_with(b"/") || names.clone().any(|name| name == b"../") {
            return Ok(true);
        }
        let mut len = 0;
        for name in names {
            if !matches!(name, b"./" | b"/") {
                self.read_directory(
                    before(start, len),
                    Markers { git: false, gitignore: true },
                    first,
                    probe,
                )?;
                if !self.go_down(*first, trim_slashes(name), probe.access.budget)? {
                    return Ok(false);
                }
            }
            len += name.len();
        }
        Ok(true)
    }

    /// Enters a directory above the start, unless it is ignored.
    fn go_down(&mut self, first: usize, name: &[u8], budget: &mut Budget) -> Result<bool> {
        if self.verdict(first, name, true, budget)? == Some(true) {
            return Ok(false);
        }
        self.files
            .iter_mut()
            .skip(first)
            .try_for_each(|rules| rules.enter(Move::Into(name), budget))?;
        Ok(true)
    }

    fn read(&mut self, place: Place<'_>, follow: bool, probe: &mut Probe<'_, '_>) -> Result<()> {
        let Some(found) = probe.file(place, follow)? else { return Ok(()) };
        let rules = match self.take_spare(found.id) {
            Some(rules) => rules,
            None => {
                let Some(text) = probe.read(place, MAX_RULES_BYTES)? else { return Ok(()) };
                Rules::parse(&text, found.id, self.case_blind, probe.access.budget)?
            }
        };
        self.start(rules, probe.access.budget)
    }

    fn take_spare(&mut self, id: Option<FileId>) -> Option<Boxed<Rules>> {
        self.spare.remove(self.spare.iter().position(|rules| id.is_some() && rules.id == id)?)
    }

    fn start(&mut self, mut rules: Boxed<Rules>, budget: &mut Budget) -> Result<()> {
        rules.tracker.leave(0);
        rules.enter(Move::Start, budget)?;
        self.files.push(rules)
    }

    fn verdict(
        &mut self,
        first: usize,
        name: &[u8],
        is_directory: bool,
        budget: &mut Budget,
    ) -> Result<Option<bool>> {
        if name == b".git" || name == b".." {
            return Ok(Some(name == b".git"));
        }
        Rules::last_verdict(self.files.iter_mut().skip(first), name, is_directory, budget)
    }
}

impl GitIgnore {
    pub fn new(case_blind: bool) -> Self {
        Self { stack: Stack { case_blind, ..Stack::default() }, ..Self::default() }
    }

    pub fn set_global(&mut self, text: List<u8>) {
        self.stack.global = text;
    }

    pub fn enter(&mut self, step: Move<'_>, budget: &mut Budget) -> Result<()> {
        let count = self.stack.files.len();
        let mut level = Level {
            state: State::Adrift,
            first_file: count,
            outer_files: count,
            stepped: count,
            is_start: false,
        };
        self.levels.reserve(1)?;
        let parent = self.levels.last().filter(|parent| parent.state != State::Adrift);
        let (mut entered, parent) =
            (Ok(()), parent.filter(|_| !matches!(step, Move::Into(b"" | b".."))));
        if let Some(parent) = parent {
            level.state = if matches!(step, Move::Stay) { State::Loaded } else { State::Entered };
            (level.first_file, level.stepped) = (parent.first_file, parent.first_file);
            for (index, rules) in self.stack.files.iter_mut().enumerate().skip(level.stepped).rev()
            {
                entered = rules.enter(step, budget);
                if entered.is_err() {
                    level.stepped = index + 1;
                    break;
                }
            }
        }
        self.levels.push(level).and(entered)
    }

    /// Where a search really starts, reads the rules of the directories above, up to the root of
    /// the repository. Returns false if they ignore this one.
    pub fn begin(&mut self, start: &[u8], access: &mut Access<'_>) -> Result<bool> {
        let Some(level) = self.levels.last_mut().filter(|level| level.state == State::Adrift)
        else {
            return Ok(true);
        };
        (level.state, level.is_start) = (State::Entered, true);
        let probe = &mut Probe { access, failures: &mut self.failures };
        let mut above = List::of(start)?;
        let mut way = climb(&mut above, probe)?;
        if way.is_empty() {
            return self.stack.come_down(start, &mut level.first_file, probe);
        }
        while let (Some(parent_id), Some(&id)) = (way.pop(), way.last()) {
            self.stack.read_directory(&above, Markers::POSSIBLE, &mut level.first_file, probe)?;
            let child = Child { id, parent: &above, parent_id, start, height: way.len() - 1 };
            let name = match self.names.find(child, probe)? {
                Ok(name) => name,
                // Under a name that no rule has, those for any depth still hold.
                Err(errno) => probe.failures.add(&above, errno).map(|()| List::new())?,
            };
            if !self.stack.go_down(level.first_file, &name, probe.access.budget)? {
                return Ok(false);
            }
            above.truncate(above.len().saturating_sub(b"../".len()));
        }
        Ok(true)
    }

    pub fn load(
        &mut self,
        directory: &[u8],
        markers: Option<Markers>,
        access: &mut Access<'_>,
    ) -> Result<()> {
        let level = self.levels.last_mut().ok_or(Fatal::Bug)?;
        if level.state != State::Entered {
            return Ok(());
        }
        level.state = State::Loaded;
        let probe = &mut Probe { access, failures: &mut self.failures };
        self.stack.read_directory(
            directory,
            markers.unwrap_or(Markers::POSSIBLE),
            &mut level.first_file,
            probe,
        )
    }

    pub fn verdict(
        &mut self,
        name: &[u8],
        is_directory: bool,
        budget: &mut Budget,
    ) -> Result<Option<bool>> {
        let first = self.levels.last().map_or(0, |level| level.first_file);
        self.stack.verdict(first, name, is_directory, budget)
    }

    pub fn leave(&mut self, levels: usize, budget: &mut Budget) {
        let Stack { files, spare, .. } = &mut self.stack;
        while let Some(level) = (self.levels.len() > levels).then(|| self.levels.pop()).flatten() {
            while let Some(stale) = spare.pop_if(|_| level.is_start) {
                stale.release(budget);
            }
            while let Some(rules) = (files.len() > level.outer_files).then(|| files.pop()).flatten()
            {
                if level.is_start && spare.reserve(1).is_ok() {
                    let _ = spare.push(rules);
                } else {
                    rules.release(budget);
                }
            }
            for rules in files.iter_mut().skip(level.stepped) {
                rules.tracker.leave_innermost();
            }
        }
    }
}
