//! A search as the caller of an iterator describes it, and the filters that it asks for.
//!
//! The methods that take `files` use it to find the paths in the request itself, such as those of
//! ignore files. That need not be the file system in which the search then runs.

use super::OnLeftOut;
use crate::config::{Budget, Flags, Options};
use crate::error::{Errno, Fatal, FsError, Limit, Result};
use crate::filter::{AskGit, Base, Bounds, GitIgnore, GitOptions, Lexical, Links, MAX_RULES_BYTES};
use crate::filter::{Exclusions, compile_exclusions, compile_ignore_files};
use crate::fs::{Access, Files, FsResult, Place};
use crate::mem::{List, after};
use crate::set::Normalize;
use crate::syntax::rules::is_utf16;

/// The input that a refusal concerns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Culprit {
    Pattern(usize),
    Exclude(usize),
    IgnoreFile(usize),
    GlobalIgnoreFile,
}

/// Why a search cannot start.
#[derive(Clone, Copy)]
pub(crate) struct Refusal {
    pub cause: FsError,
    pub culprit: Option<Culprit>,
}

impl Refusal {
    pub fn new(cause: impl Into<FsError>, culprit: Culprit) -> Self {
        Self { cause: cause.into(), culprit: Some(culprit) }
    }
}

impl<E: Into<FsError>> From<E> for Refusal {
    fn from(cause: E) -> Self {
        Self { cause: cause.into(), culprit: None }
    }
}

pub(crate) struct Request<'a> {
    pub patterns: List<&'a [u8]>,
    pub excludes: List<&'a [u8]>,
    pub ignore_files: List<&'a [u8]>,
    pub global_ignore_file: Option<&'a [u8]>,
    /// For the patterns and the exclusions.
    pub normalize: Normalize,
    pub on_left_out: OnLeftOut,
    pub ask_git: AskGit,
    /// A directory that counts as the root of a repository, whatever it holds.
    pub work_tree: Option<&'a [u8]>,
    /// The directories that the search for a repository does not climb into.
    pub git_ceilings: List<&'a [u8]>,
    /// The directory that relative patterns start from. It is empty for the current one.
    pub base: &'a [u8],
    pub options: Options,
    pub budget: Budget,
}

impl Request<'_> {
    /// The absolute paths of the base directory, if the request has rules that need them.
    pub(super) fn base_for_any_path(&self, files: &mut dyn Files) -> Result<Base> {
        let has_rules = !self.excludes.is_empty() || !self.ignore_files.is_empty();
        if has_rules { Base::locate(self.base, files) } else { Ok(Base::default()) }
    }

    /// Like [`Self::base_for_any_path`], but only if the search can leave the base directory.
    /// Finding the paths takes system calls that a sandbox for `glob` may not allow.
    pub(super) fn base_for_search(&self, files: &mut dyn Files) -> Result<Base> {
        let mut patterns = self.patterns.iter().chain(self.excludes.iter());
        if patterns.any(|pattern| may_leave_base(pattern)) {
            self.base_for_any_path(files)
        } else {
            Ok(Base::default())
        }
    }

    /// A matcher has no `files`, and takes no name for a symlink.
    pub(super) fn exclusion_filter(
        &self,
        base: &Base,
        files: Option<&mut dyn Files>,
        budget: &mut Budget,
    ) -> Result<Option<Lexical>, Refusal> {
        if self.excludes.is_empty() {
            return Ok(None);
        }
        let mut index = 0;
        let mut links = files.map(|files| Links::new(files, self.base));
        let flags = self.options.flags;
        let exclusions = Exclusions { patterns: &self.excludes, flags, normalize: &self.normalize };
        let compiled = compile_exclusions(exclusions, &mut index, base, links.as_mut(), budget);
        if let Some(errno) = links.and_then(|links| links.failure) {
            return Err(errno.into());
        }
        let filter = compiled.and_then(|rules| Lexical::new(rules, base, budget));
        filter.map(Some).map_err(|fatal| Refusal::new(fatal, Culprit::Exclude(index)))
    }

    pub(super) fn ignore_file_filter(
        &self,
        base: &Base,
        files: &mut dyn Files,
        budget: &mut Budget,
    ) -> Result<Option<Lexical>, Refusal> {
        if self.ignore_files.is_empty() {
            return Ok(None);
        }
        let mut texts = List::<_>::new();
        for (index, path) in self.ignore_files.iter().enumerate() {
            let blame = |cause| Refusal::new(cause, Culprit::IgnoreFile(index));
            let text = read_rules(path, files, budget).map_err(blame)?;
            if is_utf16(&text) {
                return Err(blame(Fatal::Utf16.into()));
            }
            texts.push(text)?;
        }
        let texts = List::<_>::collect(texts.iter().map(|text| &text[..]))?;
        let rules = compile_ignore_files(&texts, base, self.options.case_blind_rules, budget)?;
        Ok(Some(Lexical::new(rules, base, budget)?))
    }

    pub(super) fn git_filter(
        &self,
        files: &mut dyn Files,
        budget: &mut Budget,
    ) -> Result<Option<GitIgnore>, Refusal> {
        if !self.options.flags.has(Flags::GITIGNORE) {
            return Ok(None);
        }
        let global_rules = match self.global_ignore_file.map(|path| read_rules(path, files, budget))
        {
            None | Some(Err(FsError::Path(Errno::ENOENT | Errno::ENOTDIR))) => List::new(),
            Some(text) => text.map_err(|cause| Refusal::new(cause, Culprit::GlobalIgnoreFile))?,
        };
        let mut identify = |path| files.status(Place::unrelated(path), true, budget).ok()?.id;
        let bounds = Bounds {
            work_tree: self.work_tree.and_then(&mut identify),
            ceilings: List::collect(self.git_ceilings.iter().copied().filter_map(identify))?,
            crosses_file_systems: self.options.git_crosses_file_systems,
        };
        let ignores_case = self.options.case_blind_rules;
        Ok(Some(GitIgnore::new(GitOptions {
            ask: self.ask_git.clone(),
            bounds,
            ignores_case,
            global_rules,
        })))
    }
}

fn read_rules(path: &[u8], files: &mut dyn Files, budget: &mut Budget) -> FsResult<List<u8>> {
    let text = Access::new(files, budget).read(Place::unrelated(path), MAX_RULES_BYTES)??;
    budget.spend(Limit::Memory, text.footprint())?;
    Ok(text)
}

/// Whether some alternative of a pattern could be absolute, or could have a `..`.
fn may_leave_base(pattern: &[u8]) -> bool {
    // After braces, quotes, an escape or white space, an alternative or a word may begin.
    let may_precede_start =
        |byte| matches!(byte, b'{' | b',' | b'}' | b'\\' | b'"' | b'\'' | ..=b' ');
    let is_suspect = |(&byte, &next)| {
        [byte, next] == *b".." || may_precede_start(byte) && matches!(next, b'/' | b'~')
    };
    matches!(pattern, [b'/' | b'~', ..]) || pattern.iter().zip(after(pattern, 1)).any(is_suspect)
}
