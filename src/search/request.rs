//! A search as an iterator's caller describes it, and the filters that it asks for.

use crate::config::{Budget, Flags, Options};
use crate::error::{Errno, FsError, Limit, Result};
use crate::filter::{Base, Git, GitIgnore, MAX_RULES_BYTES, Repository, Spelled};
use crate::fs::path::{join, normalise};
use crate::fs::{Access, Files, FsResult, Place};
use crate::mem::{List, after};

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
    pub ask_git: Option<fn(&[u8]) -> Repository>,
    pub work_tree: Option<&'a [u8]>,
    pub base: &'a [u8],
    pub options: Options,
    pub budget: Budget,
}

/// In the methods, `named` is the file system in which the request's own paths are found.
impl Request<'_> {
    /// The exclusions and the ignore files. Unless any path can come, the base's own is sought only
    /// if something may lead out of it, since that takes system calls which `glob` does not make.
    pub(super) fn spelled_filters(
        &self,
        any_path: bool,
        named: &mut dyn Files,
        budget: &mut Budget,
    ) -> Result<[Option<Spelled>; 2], Refusal> {
        let (Options { flags, case_blind_rules, .. }, mut filters) = (self.options, [None, None]);
        let is_needed = any_path
            || self.patterns.iter().chain(self.excludes.iter()).any(|text| may_lead_out(text));
        let has_rules = self.excludes.len() + self.ignore_files.len() > 0;
        let base = if is_needed && has_rules { locate(self.base, named)? } else { Base::default() };
        if !self.excludes.is_empty() {
            let mut index = 0;
            let compiled = Spelled::exclusions(&self.excludes, &mut index, &base, flags, budget);
            let blame = |fatal| Refusal::new(fatal, Culprit::Exclude(index));
            filters[0] = Some(compiled.map_err(blame)?);
        }
        if !self.ignore_files.is_empty() {
            let mut texts = List::<_>::new();
            for (index, path) in self.ignore_files.iter().enumerate() {
                let blame = |cause| Refusal::new(cause, Culprit::IgnoreFile(index));
                texts.push(read(path, named, budget).map_err(blame)?)?;
            }
            let files = List::<_>::collect(texts.iter().map(|text| &text[..]))?;
            filters[1] = Some(Spelled::ignore_files(&files, &base, case_blind_rules, budget)?);
        }
        Ok(filters)
    }

    pub(super) fn git_filter(
        &self,
        named: &mut dyn Files,
        budget: &mut Budget,
    ) -> Result<Option<GitIgnore>, Refusal> {
        if !self.options.flags.has(Flags::GITIGNORE) {
            return Ok(None);
        }
        let global = match self.global_ignore_file.map(|path| read(path, named, budget)) {
            None | Some(Err(FsError::Path(Errno::ENOENT | Errno::ENOTDIR))) => List::new(),
            Some(text) => text.map_err(|cause| Refusal::new(cause, Culprit::GlobalIgnoreFile))?,
        };
        let work_tree =
            self.work_tree.and_then(|path| named.status(Place::apart(path), true).ok()?.id);
        let git = Git { ask: self.ask_git, work_tree, case_blind: self.options.case_blind_rules };
        Ok(Some(GitIgnore::new(git, global)))
    }
}

fn read(path: &[u8], named: &mut dyn Files, budget: &mut Budget) -> FsResult<List<u8>> {
    let text = Access::new(named, budget).read(Place::apart(path), MAX_RULES_BYTES)??;
    Ok(budget.spend(Limit::Memory, text.footprint()).map(|()| text)?)
}

/// Whether some alternative of a pattern could be absolute, or have a `..`.
fn may_lead_out(pattern: &[u8]) -> bool {
    let may_begin = |byte| matches!(byte, b'{' | b',' | b'}' | b'\\' | b'"' | b'\'' | ..=b' ');
    let is_suspect = |(&a, &b)| [a, b] == *b".." || may_begin(a) && matches!(b, b'/' | b'~');
    matches!(pattern, [b'/' | b'~', ..]) || pattern.iter().zip(after(pattern, 1)).any(is_suspect)
}

fn locate(base: &[u8], named: &mut dyn Files) -> Result<Base> {
    let mut real_path = |path: &[u8]| match named.real_path(path) {
        Ok(real) => tidy(&real),
        Err(FsError::Path(_)) => Ok(List::new()),
        Err(FsError::Fatal(fatal)) => Err(fatal),
    };
    let real = real_path(base)?;
    let is_relative = !base.starts_with(b"/") && !real.is_empty();
    let shells = if is_relative { crate::sys::variable(c"PWD")? } else { None };
    let logical = tidy(&join(&[shells.as_deref().unwrap_or_default(), b"/", base])?)?;
    let is_alias = !real.is_empty() && *logical != *real && *real_path(&logical)? == *real;
    Ok(Base { real, logical: if is_alias { logical } else { List::new() } })
}

/// An absolute path with one slash after each name, and no `.` or `..`.
fn tidy(path: &[u8]) -> Result<List<u8>> {
    let mut names = List::<_>::collect(path.split(|&byte| byte == b'/'))?;
    normalise(&mut names, |name| name);
    let mut tidied = List::new();
    names.iter().try_for_each(|name| tidied.extend_all([name, b"/"])).map(|()| tidied)
}
