//! Asking git what only it can tell of a repository: its configuration, and which files it tracks.
//!
//! If git is not installed, the ignore files alone apply. If it is installed and fails, the list may
//! lack tracked files, so that is an error.

mod run;

use crate::output::fail_at;
use rglob::{Glob, Repository};
use run::{Failure, Question, git, if_set};
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::{env, fs};

/// The variables that describe one repository. They must not be applied to the others in a search.
const VARIABLES: [&str; 4] = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR"];

/// The repository that those variables describe, as they do in a hook.
struct Named {
    root: PathBuf,
    git_directory: PathBuf,
}

static NAMED: LazyLock<Option<Named>> = LazyLock::new(|| {
    VARIABLES.iter().find_map(env::var_os)?;
    match find_named() {
        // git dies this way if the variables describe no work tree, as in a bare repository's hook.
        Err(failure) if failure.exit_code() == Some(128) => None,
        named => report(Path::new("."), named),
    }
});

/// What `git ls-files -z` has printed for each root, since every repository inside it needs that too.
static TRACKED: Mutex<BTreeMap<PathBuf, Vec<u8>>> = Mutex::new(BTreeMap::new());

/// Makes a search ask git about each repository that it meets.
pub fn configure(glob: Glob) -> Glob {
    // If the parent has left this signal ignored, git's exit status would be lost.
    // SAFETY: the program has no handler that this could replace.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
    let glob = glob.ask_git(describe).ask_git_index(read_from_index);
    match &*NAMED {
        Some(named) => glob.work_tree(&named.root),
        None => glob,
    }
}

fn find_named() -> Result<Named, Failure> {
    let ask = |option| Question::start(git(Path::new(".")).args(["rev-parse", option])).path();
    Ok(Named { root: ask("--show-toplevel")?, git_directory: ask("--absolute-git-dir")? })
}

fn named_at(root: &Path) -> Option<&'static Named> {
    NAMED.as_ref().filter(|named| named.root == root)
}

/// A git command for the repository at `root`.
fn git_at(root: &Path) -> Command {
    let mut git = git(root);
    if let Some(named) = named_at(root) {
        git.env("GIT_DIR", &named.git_directory).env("GIT_WORK_TREE", root);
    } else {
        for variable in VARIABLES {
            git.env_remove(variable);
        }
    }
    git
}

fn ask(root: &Path, arguments: &[&str]) -> Question {
    Question::start(git_at(root).args(arguments))
}

/// The answer, or `None` after reporting why there is none.
fn report<T>(root: &Path, answer: Result<T, Failure>) -> Option<T> {
    match &answer {
        Ok(_) | Err(Failure::NotInstalled) => {}
        Err(failure) => fail_at(
            root.as_os_str().as_bytes(),
            &format_args!("only ignore files apply, since {failure}"),
        ),
    }
    answer.ok()
}

fn describe(root: &[u8]) -> Repository {
    let root = Path::new(OsStr::from_bytes(root));
    // The two settings are fetched while the tracked files are listed.
    let global_file = ask(root, &["config", "--type=path", "core.excludesFile"]);
    let ignore_case = ask(root, &["config", "--type=bool", "core.ignoreCase"]);
    let tracked = tracked_files(root);
    let global_file = if_set(global_file.path());
    let ignore_case = if_set(ignore_case.answer());
    let answers = tracked.and_then(|tracked| Ok((tracked, global_file?, ignore_case?)));
    let (tracked, global_file, ignore_case) = report(root, answers).unwrap_or_default();

    let mut files = Vec::from_iter(global_file.or_else(default_global_file));
    // The library finds `info/exclude` itself, but only by way of a `.git`.
    if named_at(root).is_some() {
        files.extend(report(root, ask(root, &["rev-parse", "--git-path", "info/exclude"]).path()));
    }
    let rules: Vec<_> = files.iter().filter_map(|file| read_rules(&root.join(file))).collect();
    Repository {
        rules: rules.join(&b'\n'),
        ignore_case: ignore_case.is_some_and(|value| value == b"true\n"),
        tracked,
    }
}

/// The paths below `root` that its own repository tracks, or that one around it does. A directory can
/// get a `.git` of its own after its files have been committed to the outer repository.
fn tracked_files(root: &Path) -> Result<Vec<u8>, Failure> {
    let mut listings = TRACKED.lock().unwrap_or_else(PoisonError::into_inner);
    let outer_roots: Vec<_> =
        root.ancestors().skip(1).filter(|outer| is_trusted_root(outer, root)).collect();
    for &directory in outer_roots.iter().chain([&root]) {
        if !listings.contains_key(directory) {
            // `ls-files` is given no rules to read, so no FIFO can hold it up.
            let listing = match ask(directory, &["ls-files", "-z"]).answer() {
                Err(failure) if directory != root && failure.is_outside_repository() => Vec::new(),
                listing => listing?,
            };
            listings.insert(directory.into(), listing);
        }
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
    Ok(paths.concat())
}

/// Whether `outer` may be the root of a repository that belongs to the user or to the owner of `inner`.
fn is_trusted_root(outer: &Path, inner: &Path) -> bool {
    let owner = |path: &Path| fs::symlink_metadata(path).ok().map(|metadata| metadata.uid());
    // SAFETY: `geteuid` has no precondition.
    let user = unsafe { libc::geteuid() };
    let is_trusted = |git_owner| git_owner == user || Some(git_owner) == owner(inner);
    named_at(outer).is_some() || owner(&outer.join(".git")).is_some_and(is_trusted)
}

/// The contents of a `.gitignore` that a sparse checkout has left off the disk. One that has just been
/// deleted does not count, as in git.
fn read_from_index(root: &[u8], path: &[u8]) -> Option<Vec<u8>> {
    const SKIP_WORKTREE: &[u8] = b"S ";

    let root = Path::new(OsStr::from_bytes(root));
    let run = |arguments: &[&str], last: &[u8]| {
        report(
            root,
            Question::start(git_at(root).args(arguments).arg(OsStr::from_bytes(last))).answer(),
        )
    };
    if !run(&["ls-files", "-t", "--"], path)?.starts_with(SKIP_WORKTREE) {
        return None;
    }
    run(&["cat-file", "blob"], &[b":0:", path].concat())
}

fn default_global_file() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let config = variable("XDG_CONFIG_HOME").or_else(|| Some(variable("HOME")?.join(".config")))?;
    Some(config.join("git/ignore"))
}

/// A repository can name any file for its rules, so a device or a FIFO counts as no file.
fn read_rules(file: &Path) -> Option<Vec<u8>> {
    if !file.is_file() {
        return None;
    }
    fs::read(file).inspect_err(|error| fail_at(file.as_os_str().as_bytes(), error)).ok()
}
