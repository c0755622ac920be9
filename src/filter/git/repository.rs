//! What is known about one repository beyond its ignore files. Only git itself can tell that, so it
//! comes from functions that the caller supplies.

use super::{AskGit, Bounds, compile};
use crate::config::Budget;
use crate::error::Result;
use crate::mem::{List, Shared, Span, after, before};
use crate::set::Set;
use alloc::vec::Vec;

/// What only git can tell of a repository, for [`Glob::ask_git`](crate::Glob::ask_git).
#[derive(Clone, Debug, Default)]
pub struct Repository {
    /// The contents of the file that `core.excludesFile` names.
    pub rules: Vec<u8>,
    /// The value of `core.ignoreCase`.
    pub ignore_case: bool,
    /// What `git ls-files -z` prints at the root: paths in byte order, each with a NUL after it. No
    /// rule leaves these out.
    pub tracked: Vec<u8>,
}

/// What the caller of a search knows about git.
#[derive(Default)]
pub(crate) struct GitOptions {
    pub ask: AskGit,
    pub bounds: Bounds,
    pub ignores_case: bool,
    /// Rules that hold in every repository, as those of `core.excludesFile` do.
    pub global_rules: List<u8>,
}

/// A [`Repository`], ready for use.
pub(super) struct Described {
    /// The real path of the root. It is empty if git has not been asked.
    pub root: List<u8>,
    pub global_rules: Shared<Set>,
    pub ignores_case: bool,
    /// Where each tracked path is in `text`, with its NUL.
    tracked: List<Span>,
    text: Vec<u8>,
}

/// The tracked paths below one directory. They are neighbours, since the paths are sorted.
#[derive(Clone, Copy, Default)]
pub(super) struct Tracked {
    /// The indices of the paths in [`Described::tracked`].
    indices: Span,
    /// The length of the directory's path from the root, with its final slash.
    prefix_len: usize,
}

impl Tracked {
    pub fn is_empty(self) -> bool {
        self.indices.is_empty()
    }
}

impl Described {
    pub fn new(root: List<u8>, options: &GitOptions, budget: &mut Budget) -> Result<Self> {
        let Repository { rules, ignore_case, tracked: text } = match options.ask.describe() {
            Some(describe) if !root.is_empty() => describe(&root),
            _ => Repository::default(),
        };
        let ignores_case = options.ignores_case || ignore_case;
        let global_rules = compile(&[&options.global_rules, &rules], ignores_case, budget)?;
        let mut tracked = List::new();
        let mut start = 0;
        for path in text.split(|&byte| byte == 0).take_while(|path| !path.is_empty()) {
            tracked.push(Span::new(start, start + path.len() + 1))?;
            start += path.len() + 1;
        }
        Ok(Self { root, global_rules, ignores_case, tracked, text })
    }

    pub fn tracked_at_root(&self) -> Tracked {
        Tracked { indices: Span::to_end(0, &self.tracked), prefix_len: 0 }
    }

    /// The tracked paths below the subdirectory `name`.
    pub fn tracked_below(&self, directory: Tracked, name: &[u8]) -> Tracked {
        Tracked {
            indices: self.search(directory, name, b'/'),
            prefix_len: directory.prefix_len + name.len() + 1,
        }
    }

    /// If the entry `name` is itself tracked, as a file or as a submodule, its path from the root.
    pub fn tracked_path(&self, directory: Tracked, name: &[u8]) -> Option<&[u8]> {
        let path = self.search(directory, name, 0).of(&self.tracked).first()?;
        path.of(&self.text).strip_suffix(b"\0")
    }

    /// The indices of the paths in which `name` and then the byte `end` follow the directory's path.
    fn search(&self, directory: Tracked, name: &[u8], end: u8) -> Span {
        let compare = |path: &Span| {
            let start = before(after(path.of(&self.text), directory.prefix_len), name.len() + 1);
            start.iter().cmp(name.iter().chain(&[end]))
        };
        let paths = directory.indices.of(&self.tracked);
        let first = paths.partition_point(|path| compare(path).is_lt());
        let last = paths.partition_point(|path| compare(path).is_le());
        Span::new(first, last).shifted(directory.indices.start)
    }
}
