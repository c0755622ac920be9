//! What only git can tell of a repository: its configuration, and which files it tracks.

use crate::output::complain;
use rglob::{Glob, Repository};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::{env, fs, io};

/// These name one repository, and must not be taken to describe the others in a search.
const VARIABLES: [&str; 4] = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR"];

/// The top of the work tree that the environment describes, and its own directory.
static NAMED: LazyLock<Option<[PathBuf; 2]>> = LazyLock::new(|| {
    VARIABLES.iter().find_map(env::var_os)?;
    let ask = |option| answer(start(git().args(["rev-parse", option]))).ok()?.map(path);
    Some([ask("--show-toplevel")?, ask("--absolute-git-dir")?])
});

pub fn configure(glob: Glob) -> Glob {
    NAMED.iter().map(|[top, _]| top).fold(glob.ask_git(describe), Glob::work_tree)
}

fn describe(root: &[u8]) -> Repository {
    let top = Path::new(OsStr::from_bytes(root));
    let own = NAMED.as_ref().filter(|[named, _]| named == top).map(|[_, own]| own);
    let ask = |arguments: &[&str]| {
        let mut git = git();
        match own {
            Some(own) => git.env("GIT_DIR", own).env("GIT_WORK_TREE", top),
            None => VARIABLES.iter().fold(&mut git, Command::env_remove),
        };
        start(git.current_dir(top).args(arguments))
    };
    // They run side by side. `ls-files` is given no rules to read, so no FIFO can hold it up.
    let questions = [
        ask(&["config", "--type=path", "core.excludesFile"]),
        ask(&["config", "--type=bool", "core.ignoreCase"]),
        ask(&["ls-files", "-z"]),
    ];
    let answers = questions.map(answer);
    if let Some(Err(refusal)) = answers.iter().find(|answer| answer.is_err()) {
        complain(root, &format_args!("only ignore files apply, since git says: {refusal}"));
    }
    let [global, ignore_case, tracked] = answers.map(|answer| answer.ok().flatten());
    let global = global.map(path).or_else(default_global_file).map(|file| top.join(file));
    let files = global.into_iter().chain(own.map(|own| own.join("info/exclude")));
    Repository {
        rules: files.filter_map(|file| read_rules(&file)).collect::<Vec<_>>().join(&b'\n'),
        ignore_case: ignore_case.is_some_and(|value| value == b"true\n"),
        tracked: tracked.unwrap_or_default(),
    }
}

/// A repository may be a stranger's, so nothing that it configures may run: no file system monitor,
/// and no transport for an object that a partial clone lacks.
fn git() -> Command {
    let mut git = Command::new("git");
    git.args(["--no-optional-locks", "--no-pager", "-c", "core.fsmonitor="]);
    git.env("GIT_NO_LAZY_FETCH", "1").env("GIT_ALLOW_PROTOCOL", "");
    git
}

fn start(git: &mut Command) -> io::Result<Child> {
    git.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}

/// There is none without git, or for a setting that is not made.
fn answer(git: io::Result<Child>) -> Result<Option<Vec<u8>>, String> {
    match git.and_then(Child::wait_with_output) {
        Ok(output) if output.status.success() => Ok(Some(output.stdout)),
        Ok(output) if output.status.code() == Some(1) => Ok(None),
        Ok(output) => {
            let line = output.stderr.split(|&byte| byte == b'\n').next();
            Err(line.unwrap_or_default().escape_ascii().to_string().replace("\\'", "'"))
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error.to_string()),
    }
}

fn path(line: Vec<u8>) -> PathBuf {
    OsStr::from_bytes(line.strip_suffix(b"\n").unwrap_or(&line)).into()
}

fn default_global_file() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let config = variable("XDG_CONFIG_HOME").or_else(|| Some(variable("HOME")?.join(".config")))?;
    Some(config.join("git/ignore"))
}

/// A repository can name any file, so a device or a FIFO counts as none.
fn read_rules(file: &Path) -> Option<Vec<u8>> {
    let read = file.is_file().then(|| fs::read(file))?;
    read.inspect_err(|error| complain(file.as_os_str().as_bytes(), error)).ok()
}
