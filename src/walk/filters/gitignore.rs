//! Which ignore files hold in the directory that the walk is in.

use super::repository;
use super::rules::Rules;
use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::host::{CPath, FileType};
use crate::pattern::Scratch;
use crate::walk::Failure;
use crate::walk::files::Files;
use alloc::vec::Vec;

/// git reads no larger ignore file either.
const MAX_FILE_BYTES: usize = 100 << 20;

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
    // What to cut back to on leaving.
    outer_files: usize,
    outer_path: usize,
}

#[derive(Default)]
pub(super) struct GitIgnore {
    levels: Vec<Level>,
    /// In rising precedence, each with the length of `path` in its directory.
    files: Vec<(Rules, usize)>,
    /// The names from the outermost rules to the innermost directory, each with a slash.
    path: Vec<u8>,
    saw_git: bool,
    saw_gitignore: bool,
    scratch: Scratch,
}

impl GitIgnore {
    pub fn enter(&mut self, name: Option<&[u8]>, stays: bool) -> Result<()> {
        let (outer_files, outer_path) = (self.files.len(), self.path.len());
        let mut level =
            Level { state: State::Adrift, first_file: outer_files, outer_files, outer_path };
        if let (Some(name), Some(parent)) = (name, self.levels.last())
            && parent.state != State::Adrift
            && (stays || !matches!(name, b"" | b".."))
        {
            level.first_file = parent.first_file;
            level.state = if stays { State::Loaded } else { State::Entered };
            if !stays {
                self.push_name(name)?;
            }
        }
        (self.saw_git, self.saw_gitignore) = (false, false);
        self.levels.try_push(level)
    }

    /// Where a search really starts, reads the rules of the directories above, up to the root of
    /// the repository. Returns false if they ignore this one.
    pub fn begin(
        &mut self,
        directory: &[u8],
        files: &mut Files<'_>,
        failures: &mut Vec<Failure>,
    ) -> Result<bool> {
        let Some(level) = self.levels.last_mut().filter(|level| level.state == State::Adrift)
        else {
            return Ok(true);
        };
        level.state = State::Entered;
        let mut above = Vec::new();
        above.try_extend(directory)?;
        for id in repository::climb(&mut above, files)?.into_iter().rev() {
            self.read_own_rules(&above, true, true, files, failures)?;
            match repository::name_of(id, &above, files)? {
                Ok(name) if self.rejects(name.as_bytes(), true)? => return Ok(false),
                Ok(name) => self.push_name(name.as_bytes())?,
                Err(errno) => failures.try_push(Failure::new(&above, errno)?)?,
            }
            above.truncate(above.len() - b"../".len());
        }
        Ok(true)
    }

    pub fn notice(&mut self, name: &[u8]) {
        self.saw_git |= name == b".git";
        self.saw_gitignore |= name == b".gitignore";
    }

    pub fn load(
        &mut self,
        directory: &[u8],
        listed: bool,
        files: &mut Files<'_>,
        failures: &mut Vec<Failure>,
    ) -> Result<()> {
        let Some(level) = self.levels.last_mut().filter(|level| level.state == State::Entered)
        else {
            return Ok(());
        };
        level.state = State::Loaded;
        self.read_own_rules(
            directory,
            self.saw_git || !listed,
            self.saw_gitignore || !listed,
            files,
            failures,
        )
    }

    fn read_own_rules(
        &mut self,
        directory: &[u8],
        maybe_git: bool,
        maybe_gitignore: bool,
        files: &mut Files<'_>,
        failures: &mut Vec<Failure>,
    ) -> Result<()> {
        if maybe_git && let Some(exclude) = repository::exclude_file(directory, files)? {
            if let Some(level) = self.levels.last_mut() {
                level.first_file = self.files.len();
            }
            self.read(exclude.as_bytes(), true, files, failures)?;
        }
        if maybe_gitignore {
            self.read(
                CPath::join(&[directory, b".gitignore"])?.as_bytes(),
                false,
                files,
                failures,
            )?;
        }
        Ok(())
    }

    /// git follows no link to a `.gitignore`.
    fn read(
        &mut self,
        path: &[u8],
        follow: bool,
        files: &mut Files<'_>,
        failures: &mut Vec<Failure>,
    ) -> Result<()> {
        if !files.stat(path, follow)?.is_ok_and(|found| found.file_type == FileType::File) {
            return Ok(());
        }
        match files.read(path, MAX_FILE_BYTES)? {
            Ok(text) => self.files.try_push((Rules::parse(&text)?, self.path.len())),
            Err(Errno::ENOENT) => Ok(()),
            Err(errno) => failures.try_push(Failure::new(path, errno)?),
        }
    }

    fn push_name(&mut self, name: &[u8]) -> Result<()> {
        self.path.try_extend(name)?;
        self.path.try_push(b'/')
    }

    pub fn rejects(&mut self, name: &[u8], is_directory: bool) -> Result<bool> {
        if name == b".git" || name == b".." {
            return Ok(name == b".git");
        }
        let directory_len = self.path.len();
        self.path.try_extend(name)?;
        let first = self.levels.last().map_or(0, |level| level.first_file);
        let verdict = self.files[first..].iter().rev().find_map(|(rules, base)| {
            rules.verdict(&self.path[*base..], name, is_directory, &mut self.scratch).transpose()
        });
        self.path.truncate(directory_len);
        verdict.unwrap_or(Ok(false))
    }

    pub fn leave(&mut self, depth: usize) {
        if let Some(level) = self.levels.get(depth) {
            self.files.truncate(level.outer_files);
            self.path.truncate(level.outer_path);
            self.levels.truncate(depth);
        }
    }
}
