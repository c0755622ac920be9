//! Asking git what only it can tell of a repository: its configuration, and which files it tracks.
//!
//! If git is not installed, the ignore files alone apply. If it is installed and fails, the list may
//! lack tracked files, so that is an error. Whatever else git could tell still applies.

mod environment;
mod run;

use crate::output::complain;
use environment::Environment;
use rglob::{Glob, Repository};
use run::{Failure, Question, if_set};
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::fmt::Display;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The command's dealings with git, during one search.
#[derive(Default)]
pub struct Git {
    environment: Environment,
    /// What `git ls-files -z` has printed for each root, since every repository inside it needs that too.
    listings: Mutex<BTreeMap<PathBuf, Vec<u8>>>,
    /// The paths for which a failure has been reported. Each gets one line.
    failed: Mutex<BTreeSet<PathBuf>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Git {
    /// For a search from the directory `start`.
    pub fn new(start: &Path) -> Arc<Self> {
        // If the parent has left this signal ignored, git's exit status would be lost.
        // SAFETY: the program has no handler that this could replace.
        unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
        let mut git = Self { environment: Environment::read(start), ..Self::default() };
        let named = git.environment.find_named_repository();
        git.report(Path::new("."), named);
        Arc::new(git)
    }

    /// Makes a search ask git about each repository that it meets.
    pub fn configure(self: &Arc<Self>, glob: Glob) -> Glob {
        let [for_roots, for_files] = [self, self].map(Arc::clone);
        self.environment
            .configure(glob)
            .ask_git(move |root| for_roots.describe(as_path(root)))
            .ask_git_index(move |root, path| for_files.read_from_index(as_path(root), path))
    }

    /// Whether some failure has been reported.
    pub fn has_failed(&self) -> bool {
        !lock(&self.failed).is_empty()
    }

    fn fail(&self, path: &Path, error: &dyn Display) {
        if lock(&self.failed).insert(path.into()) {
            complain(path.as_os_str().as_bytes(), error);
        }
    }

    /// The answer, or `None` after reporting why there is none.
    fn report<T>(&self, root: &Path, answer: Result<T, Failure>) -> Option<T> {
        match &answer {
            Ok(_) | Err(Failure::NotInstalled) => {}
            Err(failure) => {
                self.fail(root, &format_args!("the list may differ from git's, since {failure}"));
            }
        }
        answer.ok()
    }

    fn ask(&self, root: &Path, arguments: &[&str]) -> Question {
        Question::start(self.environment.git_at(root).args(arguments))
    }

    fn describe(&self, root: &Path) -> Repository {
        // The two settings are fetched while the tracked files are listed.
        let global_file = self.ask(root, &["config", "--type=path", "core.excludesFile"]);
        let ignore_case = self.ask(root, &["config", "--type=bool", "core.ignoreCase"]);
        let tracked = self.tracked_files(root);
        let global_file = self.report(root, if_set(global_file.path())).flatten();
        let ignore_case = self.report(root, if_set(ignore_case.answer())).flatten();

        let mut files = Vec::from_iter(global_file.or_else(environment::default_global_file));
        // The library finds `info/exclude` itself, but only by way of a `.git`.
        if self.environment.names(root) {
            let exclude = self.ask(root, &["rev-parse", "--git-path", "info/exclude"]);
            files.extend(self.report(root, exclude.path()));
        }
        let rules: Vec<_> =
            files.iter().filter_map(|file| self.read_rules(&root.join(file))).collect();
        Repository {
            rules: rules.join(&b'\n'),
            ignore_case: ignore_case.is_some_and(|value| value == b"true\n"),
            tracked,
        }
    }

    /// The paths below `root` that its own repository tracks, or that one around it does. A directory
    /// can get a `.git` of its own after its files have been committed to the outer repository.
    fn tracked_files(&self, root: &Path) -> Vec<u8> {
        let above =
            root.ancestors().skip(1).take_while(|&outer| !self.environment.is_ceiling(outer));
        let outer_roots: Vec<_> = above.filter(|outer| self.is_trusted_root(outer, root)).collect();
        let mut listings = lock(&self.listings);
        listings
            .entry(root.into())
            .or_insert_with(|| self.report(root, self.list_files(root)).unwrap_or_default());
        for &outer in &outer_roots {
            listings.entry(outer.into()).or_insert_with(|| self.list_outer_files(outer));
        }
        let split = |directory: &Path| listings[directory].split_inclusive(|&byte| byte == 0);
        let mut paths: Vec<_> = split(root).collect();
        for outer in outer_roots {
            let prefix = root.strip_prefix(outer).unwrap_or(root).join("");
            paths.extend(
                split(outer).filter_map(|path| path.strip_prefix(prefix.as_os_str().as_bytes())),
            );
        }
        paths.sort();
        paths.concat()
    }

    fn list_files(&self, root: &Path) -> Result<Vec<u8>, Failure> {
        // `ls-files` is given no rules to read, so no FIFO can hold it up.
        self.ask(root, &["ls-files", "-z"]).answer()
    }

    /// The tracked files of a directory that has a `.git`, which need not lead to a repository.
    fn list_outer_files(&self, outer: &Path) -> Vec<u8> {
        let is_no_repository = || {
            let resolved = self.ask(outer, &["rev-parse", "--resolve-git-dir", ".git"]).answer();
            !self.environment.names(outer) && resolved.is_err_and(|failure| failure.is_fatal())
        };
        match self.list_files(outer) {
            Err(failure) if failure.is_fatal() && is_no_repository() => Vec::new(),
            listing => self.report(outer, listing).unwrap_or_default(),
        }
    }

    /// Whether `outer` may be the root of a repository that belongs to the user or to the owner of
    /// `inner`.
    fn is_trusted_root(&self, outer: &Path, inner: &Path) -> bool {
        let owner = |path: &Path| fs::symlink_metadata(path).ok().map(|metadata| metadata.uid());
        // SAFETY: `geteuid` has no precondition.
        let user = unsafe { libc::geteuid() };
        let is_trusted = |git_owner| git_owner == user || Some(git_owner) == owner(inner);
        self.environment.names(outer) || owner(&outer.join(".git")).is_some_and(is_trusted)
    }

    /// The contents of a `.gitignore` that a sparse checkout has left off the disk. One that has just
    /// been deleted does not count, as in git.
    fn read_from_index(&self, root: &Path, path: &[u8]) -> Option<Vec<u8>> {
        const SKIP_WORKTREE: &[u8] = b"S ";

        let run = |arguments: &[&str], last: &[u8]| {
            let mut git = self.environment.git_at(root);
            let question = Question::start(git.args(arguments).arg(OsStr::from_bytes(last)));
            self.report(root, question.answer())
        };
        if !run(&["ls-files", "-t", "--"], path)?.starts_with(SKIP_WORKTREE) {
            return None;
        }
        run(&["cat-file", "blob"], &[b":0:", path].concat())
    }

    /// A repository can name any file for its rules, so a device or a FIFO counts as no file.
    fn read_rules(&self, file: &Path) -> Option<Vec<u8>> {
        if !file.is_file() {
            return None;
        }
        fs::read(file).inspect_err(|error| self.fail(file, error)).ok()
    }
}

fn as_path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}
