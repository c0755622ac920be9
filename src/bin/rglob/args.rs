//! The command line.

use crate::unicode::match_both_spellings;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueEnum, ValueHint};
use rglob::{AsBytes, FileType, Flags, Glob};
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

const EXIT_STATUS: &str = "Exit status: 0 with matches, 1 with none, 2 on an error.";

const EXAMPLES: &str = "\
Examples:

  C sources at any depth, but for the vendored ones:
    rglob -E vendor '**/*.{c,h}'

  Remove every node_modules:
    rglob -0 --prune '**/node_modules' | xargs -0 rm -r

  Pack what git tracks or would add:
    rglob -0 -H --gitignore -t f,l '**' | tar --null -T - -czf ../source.tar.gz

  Pick from a list of paths:
    git diff --name-only -z | rglob -0 --filter -E tests '**/*.rs' | xargs -0 wc -l";

/// Print the paths that match any of the patterns
///
/// A pattern can use *, ?, [a-z], {a,b}, {1..9}, and bash's groups ?(), +(), @() and !(). With
/// --extglob it can use *() too. ** matches any number of directories, and *** also follows links.
/// Quote each pattern, or the shell will expand it first.
#[derive(Parser)]
#[command(
    name = "rglob",
    version,
    args_override_self = true,
    after_help = EXIT_STATUS,
    after_long_help = [EXAMPLES, EXIT_STATUS].join("\n\n")
)]
pub struct Args {
    /// A pattern for paths
    #[arg(value_name = "PATTERN", required_unless_present = "generate")]
    patterns: Vec<OsString>,

    /// End each path with a NUL, not a newline; with --filter, expect the same of the input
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

    /// Read *( as the start of a group, rather than refusing it as ambiguous
    #[arg(long)]
    extglob: bool,

    /// Leave out what PATTERN matches, and everything below that; a PATTERN without an inner slash
    /// applies at any depth
    #[arg(short = 'E', long, value_name = "PATTERN")]
    pub exclude: Vec<OsString>,

    /// Leave out .git and what git would ignore
    #[arg(long, visible_alias = "git")]
    pub gitignore: bool,

    /// Leave out what the rules in FILE ignore, as if it were in the starting directory
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    ignore_file: Vec<PathBuf>,

    /// Print only entries of these types
    #[arg(short, long = "type", value_name = "TYPE", value_delimiter = ',', value_parser = file_type())]
    types: Vec<FileType>,

    /// Like --type, but a link has the type of its target; a dead link counts as a link
    #[arg(long = "xtype", value_name = "TYPE", value_delimiter = ',', value_parser = file_type())]
    target_types: Vec<FileType>,

    /// Print only paths of at most N components
    #[arg(short = 'd', long, value_name = "N")]
    pub max_depth: Option<usize>,

    /// Print nothing below a match
    #[arg(long)]
    prune: bool,

    /// Let no wildcard lead into a directory on another file system
    #[arg(long)]
    one_file_system: bool,

    /// Do not leave the starting directory, whether by .., an absolute pattern or a link
    #[arg(long)]
    confine: bool,

    /// Add a slash to each directory
    #[arg(long)]
    mark: bool,

    /// The order of the paths; with bytes or none, each is printed as soon as it is found
    #[arg(long, value_name = "ORDER", default_value = "locale")]
    sort: Sort,

    /// Read directories on N threads; 0 picks a number
    #[arg(short = 'j', long, value_name = "N", default_value_t = 0)]
    threads: usize,

    /// Match paths from standard input, not files; a final slash marks a directory
    #[arg(long, conflicts_with_all = ["directory", "gitignore", "types", "target_types", "max_depth", "one_file_system", "confine", "mark", "sort", "threads"])]
    pub filter: bool,

    /// Print the manual page or shell completions
    #[arg(long, value_name = "WHAT", exclusive = true)]
    pub generate: Option<Generate>,
}

/// Each file type with its name and its aliases.
const TYPES: [(FileType, &str, &[&str]); 7] = [
    (FileType::File, "file", &["f"]),
    (FileType::Directory, "directory", &["d", "dir"]),
    (FileType::Symlink, "symlink", &["l", "link"]),
    (FileType::Fifo, "fifo", &["p"]),
    (FileType::Socket, "socket", &["s"]),
    (FileType::BlockDevice, "block-device", &["b"]),
    (FileType::CharDevice, "char-device", &["c"]),
];

fn file_type() -> impl TypedValueParser<Value = FileType> {
    let values = TYPES.map(|(_, name, aliases)| PossibleValue::new(name).aliases(aliases));
    PossibleValuesParser::new(values).try_map(|given| {
        let found =
            TYPES.iter().find(|(_, name, aliases)| *name == given || aliases.contains(&&*given));
        found.map(|&(file_type, ..)| file_type).ok_or("no such type")
    })
}

#[derive(Clone, Copy, ValueEnum)]
enum Sort {
    /// By the locale's collation; with --ignore-case, the same as alpha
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
        flags.set(Flags::UNAMBIGUOUS, !self.extglob);
        flags.set(Flags::PERIOD, self.hidden);
        flags.set(Flags::NOCASE, self.ignore_case);
        flags.set(Flags::GITIGNORE, self.gitignore);
        flags.set(Flags::MARK, self.mark);
        let order = match self.sort {
            Sort::Locale => Flags::empty(),
            Sort::Bytes => Flags::BYTESORT,
            Sort::Alpha => Flags::ALPHASORT,
            Sort::Version => Flags::NUMSORT,
            Sort::None => Flags::NOSORT,
        };
        flags | order
    }

    pub fn patterns(&self) -> impl Iterator<Item = &[u8]> {
        self.patterns.iter().map(|pattern| pattern.as_bytes())
    }

    pub fn exclusions(&self) -> impl Iterator<Item = &[u8]> {
        self.exclude.iter().map(|pattern| pattern.as_bytes())
    }

    /// The directory that relative patterns start from.
    pub fn start(&self) -> &Path {
        self.directory.as_deref().unwrap_or(Path::new("."))
    }

    /// A search for other patterns. It reads them as the command does, and leaves nothing out.
    pub fn glob_for(&self, patterns: impl IntoIterator<Item = impl AsBytes>) -> Glob {
        let glob = Glob::any_of(patterns).flags(self.flags() - Flags::GITIGNORE);
        let glob = match_both_spellings(glob);
        match &self.directory {
            Some(directory) => glob.base_dir(directory),
            None => glob,
        }
    }

    /// The search that the command line asks for.
    pub fn glob(&self) -> Glob {
        let mut glob = self
            .glob_for(&self.patterns)
            .flags(self.flags())
            .excludes(&self.exclude)
            .prune(self.prune)
            .confine(self.confine)
            .one_file_system(self.one_file_system)
            // `none/*` has no match, like `none*`.
            .skip_missing(true)
            .threads(self.threads);
        for &file_type in &self.types {
            glob = glob.file_type(file_type);
        }
        for &file_type in &self.target_types {
            glob = glob.target_type(file_type);
        }
        for file in &self.ignore_file {
            glob = glob.ignore_file(file);
        }
        if let Some(depth) = self.max_depth {
            glob = glob.max_depth(depth);
        }
        glob
    }
}
