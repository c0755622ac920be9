//! Running git in a repository that may be a stranger's. Nothing in that repository may get run.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::{env, fmt, io};

/// A git command that has been started.
pub struct Question(io::Result<Child>);

pub enum Failure {
    NotInstalled,
    CannotRun(io::Error),
    /// git has failed, and has given this reason on its standard error.
    Refused {
        status: ExitStatus,
        message: String,
    },
}

impl Failure {
    fn exit_code(&self) -> Option<i32> {
        if let Self::Refused { status, .. } = self { status.code() } else { None }
    }

    /// Whether git has given up of its own accord, as it does where there is no repository.
    pub fn is_fatal(&self) -> bool {
        self.exit_code() == Some(128)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NotInstalled => write!(f, "git is not installed"),
            Self::CannotRun(error) => write!(f, "git could not be run: {error}"),
            Self::Refused { status, message } if message.is_empty() => {
                write!(f, "git has failed ({status})")
            }
            Self::Refused { message, .. } => write!(f, "git says: {message}"),
        }
    }
}

/// A command that runs git in `directory`, to which the caller adds a subcommand.
pub fn git(directory: &Path) -> Command {
    let mut git = Command::new("git");
    // A relative entry of PATH could find a `git` in the tree that is being searched.
    if let Some(path) = env::var_os("PATH") {
        let absolute = env::join_paths(env::split_paths(&path).filter(|entry| entry.is_absolute()));
        match absolute.ok().filter(|absolute| !absolute.is_empty()) {
            Some(absolute) if absolute == path => &mut git,
            Some(absolute) => git.env("PATH", absolute),
            // An empty PATH means the current directory, and an unset one the system's directories.
            None => git.env_remove("PATH"),
        };
    }
    git.arg("-C").arg(directory);
    // A repository can configure a file system monitor, and a transport for objects that it lacks.
    git.args(["--no-optional-locks", "--no-pager", "--literal-pathspecs", "-c", "core.fsmonitor="]);
    git.env("GIT_NO_LAZY_FETCH", "1").env("GIT_ALLOW_PROTOCOL", "");
    // With this variable, `git config` would answer from a file that git itself does not go by.
    git.env_remove("GIT_CONFIG");
    // git refuses these beside `--literal-pathspecs`.
    for variable in ["GIT_GLOB_PATHSPECS", "GIT_NOGLOB_PATHSPECS", "GIT_ICASE_PATHSPECS"] {
        git.env_remove(variable);
    }
    // `reason` goes by the English label of a line.
    git.env("LC_ALL", "C");
    git
}

impl Question {
    pub fn start(git: &mut Command) -> Self {
        Self(git.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn())
    }

    /// Waits for git to end, and returns its standard output.
    pub fn answer(self) -> Result<Vec<u8>, Failure> {
        let output =
            self.0.and_then(Child::wait_with_output).map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => Failure::NotInstalled,
                _ => Failure::CannotRun(error),
            })?;
        if output.status.success() {
            return Ok(output.stdout);
        }
        let message = reason(&output.stderr).escape_ascii().to_string().replace("\\'", "'");
        Err(Failure::Refused { status: output.status, message })
    }

    /// The answer of a command that prints one path.
    pub fn path(self) -> Result<PathBuf, Failure> {
        let line = self.answer()?;
        Ok(OsStr::from_bytes(line.strip_suffix(b"\n").unwrap_or(&line)).into())
    }
}

/// The line that tells why git has failed. Hints and warnings may come before it and after it.
fn reason(errors: &[u8]) -> &[u8] {
    let mut lines = errors.trim_ascii_end().split(|&byte| byte == b'\n');
    let fatal = lines.clone().find(|line| line.starts_with(b"fatal:"));
    fatal.or_else(|| lines.next_back()).unwrap_or_default()
}

/// For the answer of `git config`, which has the exit status 1 if a setting has not been made.
pub fn if_set<T>(answer: Result<T, Failure>) -> Result<Option<T>, Failure> {
    match answer {
        Err(failure) if failure.exit_code() == Some(1) => Ok(None),
        answer => answer.map(Some),
    }
}
