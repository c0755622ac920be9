//! The command line.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueEnum, ValueHint};
use rglob::{FileType, Flags, Glob};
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
    git diff --name-only | rglob --filter -E tests '**/*.rs'";

/// Print the paths that match any of the patterns
///
/// Patterns have *, ?, [a-z], ** for any depth (*** follows links), {a,b}, {1..9}, and bash's
/// ?(), +(), @() and !(), and with --extglob *(). Quote them, or the shell expands them first.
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

    /// Take *( for the start of a group, not for a mistake
    #[arg(long)]
    extglob: bool,

    /// Leave out what PATTERN matches and all below it; without an inner slash, at any depth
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

    /// Print only paths of at most N names
    #[arg(short = 'd', long, value_name = "N")]
    pub max_depth: Option<usize>,

    /// Print nothing below a match
    #[arg(long)]
    prune: bool,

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
    #[arg(short = 'j', long, value_name = "N", default_value_t = 0)]
    threads: usize,

    /// Match paths from standard input, not files; a final slash marks a directory
    #[arg(long, conflicts_with_all = ["directory", "gitignore", "types", "max_depth", "confine", "mark", "sort", "threads"])]
    pub filter: bool,

    /// Print the manual page or shell completions
    #[arg(long, value_name = "WHAT", exclusive = true)]
    pub generate: Option<Generate>,
}

/// Each with its name and its aliases.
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
        let known =
            TYPES.iter().find(|(_, name, aliases)| *name == given || aliases.contains(&&*given));
        known.map(|known| known.0).ok_or("no such type")
    })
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
        flags.set(Flags::UNAMBIGUOUS, !self.extglob);
        flags.set(Flags::PERIOD, self.hidden);
        flags.set(Flags::NOCASE, self.ignore_case);
        flags.set(Flags::GITIGNORE, self.gitignore);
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
        let mut glob = Glob::any_of(&self.patterns)
            .excludes(&self.exclude)
            .prune(self.prune)
            .flags(self.flags())
            .confine(self.confine)
            // `none/*` has no match, like `none*`.
            .skip_missing(true)
            .threads(self.threads);
        glob = self.types.iter().copied().fold(glob, Glob::file_type);
        glob = self.ignore_file.iter().fold(glob, Glob::ignore_file);
        glob = self.directory.iter().fold(glob, Glob::base_dir);
        self.max_depth.into_iter().fold(glob, Glob::max_depth)
    }
}
