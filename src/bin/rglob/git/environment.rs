//! The variables by which git is told where a repository is, and how far up to look for one.

use super::run::{Failure, Question, git};
use rglob::Glob;
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The variables that describe one repository. They must not be applied to the others in a search.
const VARIABLES: [&str; 4] = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR"];

/// The repository that those variables describe, as they do in a hook.
struct Named {
    root: PathBuf,
    git_directory: PathBuf,
}

#[derive(Default)]
pub struct Environment {
    named: Option<Named>,
    /// The real paths of the directories that git does not climb into.
    ceilings: Vec<PathBuf>,
    crosses_file_systems: bool,
}

impl Environment {
    /// For a search from the directory `start`.
    pub fn read(start: &Path) -> Self {
        let start = start.canonicalize().ok();
        // git passes over relative entries, and those that are not above the directory where it runs.
        let is_above_start = |ceiling: &PathBuf| {
            start.as_ref().is_some_and(|start| start != ceiling && start.starts_with(ceiling))
        };
        let listed = env::var_os("GIT_CEILING_DIRECTORIES").unwrap_or_default();
        let absolute = env::split_paths(&listed).filter(|entry| entry.is_absolute());
        let ceilings =
            absolute.filter_map(|entry| entry.canonicalize().ok()).filter(is_above_start);
        Self {
            named: None,
            ceilings: ceilings.collect(),
            crosses_file_systems: is_true("GIT_DISCOVERY_ACROSS_FILESYSTEM"),
        }
    }

    /// Asks git which repository the variables describe, if any of them is set.
    pub fn find_named_repository(&mut self) -> Result<(), Failure> {
        if VARIABLES.iter().find_map(env::var_os).is_none() {
            return Ok(());
        }
        let ask = |option| Question::start(git(Path::new(".")).args(["rev-parse", option])).path();
        self.named = match ask("--show-toplevel") {
            // The variables describe no work tree, as in the hook of a bare repository.
            Err(failure) if failure.is_fatal() => None,
            root => Some(Named { root: root?, git_directory: ask("--absolute-git-dir")? }),
        };
        Ok(())
    }

    /// Makes a search find repositories where git would.
    pub fn configure(&self, glob: Glob) -> Glob {
        let glob = glob.git_across_file_systems(self.crosses_file_systems);
        let glob = self.ceilings.iter().fold(glob, Glob::git_ceiling);
        match &self.named {
            Some(named) => glob.work_tree(&named.root),
            None => glob,
        }
    }

    pub fn is_ceiling(&self, directory: &Path) -> bool {
        self.ceilings.iter().any(|ceiling| ceiling == directory)
    }

    /// Whether the variables describe the repository at `root`.
    pub fn names(&self, root: &Path) -> bool {
        self.named_at(root).is_some()
    }

    fn named_at(&self, root: &Path) -> Option<&Named> {
        self.named.as_ref().filter(|named| named.root == root)
    }

    /// A git command for the repository at `root`.
    pub fn git_at(&self, root: &Path) -> Command {
        let mut git = git(root);
        if let Some(named) = self.named_at(root) {
            git.env("GIT_DIR", &named.git_directory).env("GIT_WORK_TREE", root);
        } else {
            for variable in VARIABLES {
                git.env_remove(variable);
            }
        }
        git
    }
}

/// Whether git takes the value of a variable for true.
fn is_true(variable: &str) -> bool {
    let value = env::var(variable).unwrap_or_default().to_ascii_lowercase();
    matches!(&*value, "true" | "yes" | "on") || value.parse::<i64>().is_ok_and(|number| number != 0)
}

/// The file that git reads if `core.excludesFile` is not set.
pub fn default_global_file() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let config = variable("XDG_CONFIG_HOME").or_else(|| Some(variable("HOME")?.join(".config")))?;
    Some(config.join("git/ignore"))
}
