//! The user's git configuration, as far as it bears on what is ignored.

use gix_config::File;
use gix_config::path::interpolate::Context;
use rglob::Glob;
use std::error::Error;
use std::path::{Path, PathBuf};

/// Applies `core.excludesFile` and `core.ignoreCase`, as git would in `directory`.
pub fn configure(glob: Glob, directory: &Path) -> Result<Glob, Box<dyn Error + Send + Sync>> {
    let repository = find_repository(directory);
    let config = match &repository {
        Some((_, git)) => File::from_git_dir(git.clone())?,
        None => File::from_globals()?,
    };
    let variable =
        |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let home = variable("HOME");
    let file = match config.path("core.excludesFile") {
        Some(path) if path.is_empty() => None,
        Some(path) => Some(
            path.interpolate(Context { home_dir: home.as_deref(), ..Context::default() })?
                .into_owned(),
        ),
        None => variable("XDG_CONFIG_HOME")
            .or(home.map(|home| home.join(".config")))
            .map(|top| top.join("git/ignore")),
    };
    let top = repository.map(|(top, _)| top).unwrap_or_default();
    let glob = file.map(|file| top.join(file)).into_iter().fold(glob, Glob::global_ignore_file);
    Ok(glob.case_blind_rules(config.boolean("core.ignoreCase").transpose()?.unwrap_or(false)))
}

/// The top of the work tree that holds `directory`, and the directory with its configuration.
fn find_repository(directory: &Path) -> Option<(PathBuf, PathBuf)> {
    let follow = |file: PathBuf, prefix| {
        let text = std::fs::read_to_string(&file).ok()?;
        Some(file.parent()?.join(text.strip_prefix(prefix)?.trim_end()))
    };
    directory.canonicalize().ok()?.ancestors().find_map(|top| {
        let git = follow(top.join(".git"), "gitdir: ").unwrap_or_else(|| top.join(".git"));
        let common = follow(git.join("commondir"), "").unwrap_or(git);
        (common.join("HEAD").exists() && common.join("config").exists())
            .then(|| (top.into(), common))
    })
}
