//! The command line.

use clap::{Parser, ValueEnum, ValueHint};
use rglob::{FileType, Flags, Glob};
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Print the paths that match any of the patterns
///
/// Patterns have *, ?, [a-z], ** for any depth (*** follows links), {a,b}, {1..9}, and bash's
/// ?(), *(), +(), @() and !(). Quote them, or the shell expands them first.
#[derive(Parser)]
#[command(
    name = "rglob",
    version,
    args_override_self = true,
    after_help = "Exit status: 0 with matches, 1 with none, 2 on an error."
)]
pub struct Args {
    /// A pattern for paths
    #[arg(value_name = "PATTERN", required_unless_present = "generate")]
    patterns: Vec<OsString>,

    /// End each path with NUL, not a newline; with --filter, read them so too
    #[arg(short = '0', long)]
    pub null: bool,

    /// Search from DIR, and print paths relative to it
    #[arg(short = 'C', long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    directory: Option<PathBuf>,

    /// Let wildcards match names that begin with a dot, though never . or ..
    #[arg(short = 'H', long)]
    hidden: bool,

    /// Ignore case
    #[arg(short, long)]
    ignore_case: bool,

    /// Leave out what PATTERN matches and all below it; without an inner slash, at any depth
    #[arg(short = 'E', long, value_name = "PATTERN")]
    pub exclude: Vec<OsString>,

    /// Leave out .git and what git would ignore
    #[arg(long)]
    gitignore: bool,

    /// Like --gitignore, with core.excludesFile and core.ignoreCase from git's configuration
    #[arg(long)]
    pub git: bool,

    /// Leave out what the rules in FILE ignore, as if it were in the starting directory
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    ignore_file: Vec<PathBuf>,

    /// Print only entries of these types
    #[arg(short, long = "type", value_name = "TYPE", value_delimiter = ',')]
    types: Vec<Type>,

    /// Print only paths of at most N names
    #[arg(short = 'd', long, value_name = "N")]
    pub max_depth: Option<usize>,

    /// Let no .., absolute pattern or link lead out of the starting directory
    #[arg(long)]
    confine: bool,

    /// Add a slash to each directory
    #[arg(long)]
    mark: bool,

    /// The order of the paths; bytes and none print them as they are found
    #[arg(long, value_name = "ORDER", default_value = "locale")]
    sort: Sort,

    /// Read directories on N threads; 0 picks a number
    #[arg(short = 'j', long, value_name = "N", default_value_t = 1)]
    threads: usize,

    /// Match paths from standard input, not files; a final slash marks a directory
    #[arg(long, conflicts_with_all = ["directory", "gitignore", "git", "ignore_file", "types", "max_depth", "confine", "mark", "sort", "threads"])]
    pub filter: bool,

    /// Print the manual page or shell completions
    #[arg(long, value_name = "WHAT", exclusive = true)]
    pub generate: Option<Generate>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Type {
    #[value(alias = "f")]
    File,
    #[value(alias = "d", alias = "dir")]
    Directory,
    #[value(alias = "l", alias = "link")]
    Symlink,
    #[value(alias = "p")]
    Fifo,
    #[value(alias = "s")]
    Socket,
    #[value(alias = "b")]
    BlockDevice,
    #[value(alias = "c")]
    CharDevice,
}

#[derive(Clone, Copy, ValueEnum)]
enum Sort {
    /// The locale's collation; with --ignore-case, as alpha
    Locale,
    /// By bytes
    Bytes,
    /// By bytes, ignoring ASCII case
    Alpha,
    /// With numbers by value: f2 before f10
    Version,
    /// Any order
    None,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Generate {
    Man,
    Bash,
    Fish,
    Zsh,
}

impl Args {
    pub fn flags(&self) -> Flags {
        let mut flags = Flags::STAR | Flags::BRACE | Flags::EXTGLOB | Flags::TILDE;
        flags.set(Flags::PERIOD, self.hidden);
        flags.set(Flags::NOCASE, self.ignore_case);
        flags.set(Flags::GITIGNORE, self.gitignore || self.git);
        flags.set(Flags::MARK, self.mark);
        flags
            | match self.sort {
                Sort::Locale => Flags::empty(),
                Sort::Bytes => Flags::BYTESORT,
                Sort::Alpha => Flags::ALPHASORT,
                Sort::Version => Flags::NUMSORT,
                Sort::None => Flags::NOSORT,
            }
    }

    pub fn patterns(&self) -> impl Iterator<Item = &[u8]> {
        self.patterns.iter().map(|pattern| pattern.as_bytes())
    }

    pub fn start(&self) -> &Path {
        self.directory.as_deref().unwrap_or(Path::new("."))
    }

    pub fn glob(&self) -> Glob {
        let mut patterns = self.patterns();
        let first = Glob::new(patterns.next().unwrap_or_default());
        let mut glob = patterns
            .fold(first, Glob::pattern)
            .flags(self.flags())
            .confine(self.confine)
            // `none/*` has no match, like `none*`.
            .skip_missing(true)
            .threads(self.threads);
        glob = self.exclude.iter().map(|pattern| pattern.as_bytes()).fold(glob, Glob::exclude);
        glob = self.types.iter().copied().map(FileType::from).fold(glob, Glob::file_type);
        glob = self.ignore_file.iter().fold(glob, Glob::ignore_file);
        glob = self.directory.iter().fold(glob, Glob::base_dir);
        self.max_depth.into_iter().fold(glob, Glob::max_depth)
    }
}

impl From<Type> for FileType {
    fn from(name: Type) -> Self {
        match name {
            Type::File => Self::File,
            Type::Directory => Self::Directory,
            Type::Symlink => Self::Symlink,
            Type::Fifo => Self::Fifo,
            Type::Socket => Self::Socket,
            Type::BlockDevice => Self::BlockDevice,
            Type::CharDevice => Self::CharDevice,
        }
    }
}
