//! The two kinds of failure. An [`Errno`] concerns one path, and the search can go on without that
//! path. A [`Fatal`] error ends the whole search.

use core::fmt;
use core::num::NonZeroI32;

/// An error number, with the values of the target's `<errno.h>`.
///
/// Without an operating system, the values are those of newlib and picolibc, unless variables such
/// as `RGLOB_ELOOP` give others when the crate is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Errno(NonZeroI32);

/// Defines a constant for each error number. The value is newlib's, for targets that have no libc.
macro_rules! numbers {
    ($($(#[$doc:meta])* $name:ident = $newlib:literal;)*) => {$(
        $(#[$doc])*
        pub const $name: Self = {
            #[cfg(any(unix, target_os = "wasi"))]
            let number = libc::$name;
            #[cfg(not(any(unix, target_os = "wasi")))]
            let number = match option_env!(concat!("RGLOB_", stringify!($name))) {
                None => $newlib,
                Some(text) => match i32::from_str_radix(text, 10) {
                    Ok(number) => number,
                    Err(_) => panic!(concat!("RGLOB_", stringify!($name), " is not a number")),
                },
            };
            Self(NonZeroI32::new(number).unwrap())
        };
    )*};
}

impl Errno {
    numbers! {
        /// The operation is not permitted.
        EPERM = 1;
        /// No such file or directory.
        ENOENT = 2;
        /// No such process, as when one has left `/proc`.
        ESRCH = 3;
        /// A signal interrupted the call.
        EINTR = 4;
        /// Input/output error.
        EIO = 5;
        /// A limit was passed.
        E2BIG = 7;
        /// Memory ran out.
        ENOMEM = 12;
        /// Permission denied.
        EACCES = 13;
        /// The path leaves the directory that the search is confined to.
        EXDEV = 18;
        /// Not a directory.
        ENOTDIR = 20;
        /// The flags, options or pattern cannot be used.
        EINVAL = 22;
        /// The system has no descriptor left.
        ENFILE = 23;
        /// The process has no descriptor left.
        EMFILE = 24;
        /// An ignore file is too large.
        EFBIG = 27;
        /// The result does not fit.
        ERANGE = 34;
        /// The file system does not offer the operation.
        ENOSYS = 88;
        /// The path is too long.
        ENAMETOOLONG = 91;
        /// Too many symbolic links.
        ELOOP = 92;
        /// A handle no longer names its file.
        ESTALE = 133;
    }

    /// Wraps a number from `<errno.h>`. Zero, which names no error, becomes [`Self::EIO`].
    pub const fn from_raw(number: i32) -> Self {
        match NonZeroI32::new(number) {
            Some(number) => Self(number),
            None => Self::EIO,
        }
    }

    /// The number from `<errno.h>`.
    pub const fn raw(self) -> i32 {
        self.0.get()
    }

    /// Converts the result of a C function that returns zero or an error number.
    pub(crate) fn check(code: i32) -> Result<(), Self> {
        NonZeroI32::new(code).map_or(Ok(()), |number| Err(Self(number)))
    }

    /// Whether a `stat` that fails this way means "no match", rather than an error to report.
    pub(crate) fn means_absence(self) -> bool {
        self.leads_nowhere() || matches!(self, Self::EACCES | Self::EPERM | Self::ENAMETOOLONG)
    }

    /// Whether a symlink whose `stat` fails this way is certainly dead.
    pub(crate) fn leads_nowhere(self) -> bool {
        matches!(self, Self::ENOENT | Self::ESRCH | Self::ENOTDIR | Self::ELOOP)
    }

    pub(crate) fn is_out_of_descriptors(self) -> bool {
        self == Self::EMFILE || self == Self::ENFILE
    }
}

impl fmt::Display for Errno {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::E2BIG => f.write_str("a limit on the pattern or the search was passed"),
            Self::EXDEV => f.write_str("the path leaves the base directory"),
            Self::ENOMEM => f.write_str("out of memory"),
            #[cfg(all(feature = "std", unix))]
            Self(number) => std::io::Error::from_raw_os_error(number.get()).fmt(f),
            #[cfg(not(all(feature = "std", unix)))]
            Self(number) => write!(f, "error number {number}"),
        }
    }
}

impl core::error::Error for Errno {}

/// Something that a search can be limited in. Passing a limit ends it with [`Errno::E2BIG`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Patterns after brace expansion.
    Alternatives,
    /// Matches.
    Results,
    /// The lengths of the matches, plus one for each.
    ResultBytes,
    /// Opens and stats.
    Lookups,
    /// Directory entries read.
    Entries,
    /// Steps of compiling, matching and walking, each of about a nanosecond.
    Work,
    /// Bytes held at once for patterns, rules and matches, roughly.
    Memory,
    /// The length of one pattern.
    PatternBytes,
    /// The length of all patterns after brace expansion.
    ExpandedBytes,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Alternatives => "brace alternatives",
            Self::Results => "matches",
            Self::ResultBytes => "bytes of matches",
            Self::Lookups => "opens and stats",
            Self::Entries => "directory entries",
            Self::Work => "work",
            Self::Memory => "memory",
            Self::PatternBytes => "a pattern's length",
            Self::ExpandedBytes => "the length of expanded braces",
        })
    }
}

/// Why a search cannot start or go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fatal {
    NoMemory,
    Exceeded(Limit),
    /// The flags, options or pattern cannot be used.
    Invalid,
    /// The flags ask for two orders.
    TwoOrders,
    /// A pattern or a path has a NUL.
    Nul,
    /// A matcher is asked to apply git's own files.
    MatcherWithGitignore,
    /// An ignore file that the caller has named is in UTF-16.
    Utf16,
    /// A pattern has a `*(` that may or may not be meant as a group.
    Ambiguous,
    /// An exclusion begins with `!`, as if it could take paths back.
    NegatedExclusion,
    /// A hook that is needed is missing.
    Unsupported,
    /// There is no descriptor with which to open the user database.
    NoDescriptors,
    /// The user database cannot be read.
    UserDatabase,
    /// The current directory has changed under an iterator that could not keep it open.
    Moved,
    /// errfunc or `GLOB_ERR` has ended the search.
    Aborted,
    /// The library is in a state that should be impossible. This stands in for a panic.
    Bug,
}

impl From<Fatal> for Errno {
    #[cold]
    fn from(fatal: Fatal) -> Self {
        match fatal {
            Fatal::NoMemory => Self::ENOMEM,
            Fatal::Exceeded(_) => Self::E2BIG,
            Fatal::Invalid
            | Fatal::TwoOrders
            | Fatal::Nul
            | Fatal::MatcherWithGitignore
            | Fatal::Utf16
            | Fatal::Ambiguous
            | Fatal::NegatedExclusion => Self::EINVAL,
            Fatal::Unsupported => Self::ENOSYS,
            Fatal::NoDescriptors => Self::EMFILE,
            Fatal::Moved => Self::ESTALE,
            Fatal::UserDatabase | Fatal::Aborted | Fatal::Bug => Self::EIO,
        }
    }
}

pub(crate) type Result<T, E = Fatal> = core::result::Result<T, E>;

/// Why a call on the file system failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FsError {
    /// Only the one path has failed, and the search can go on without it.
    Path(Errno),
    Fatal(Fatal),
}

impl From<Errno> for FsError {
    fn from(errno: Errno) -> Self {
        // Lack of memory says nothing about the path, so going on would lose matches.
        if errno == Errno::ENOMEM { Self::Fatal(Fatal::NoMemory) } else { Self::Path(errno) }
    }
}

impl From<Fatal> for FsError {
    fn from(fatal: Fatal) -> Self {
        Self::Fatal(fatal)
    }
}

impl FsError {
    /// Separates the two kinds of error, so that `?` passes on only the fatal one.
    pub fn separate<T>(result: Result<T, Self>) -> Result<Result<T, Errno>> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Self::Path(errno)) => Ok(Err(errno)),
            Err(Self::Fatal(fatal)) => Err(fatal),
        }
    }

    /// The limit that was exceeded, if that is the failure.
    pub fn limit(self) -> Option<Limit> {
        if let Self::Fatal(Fatal::Exceeded(limit)) = self { Some(limit) } else { None }
    }
}

impl From<FsError> for Errno {
    fn from(error: FsError) -> Self {
        match error {
            FsError::Path(errno) => errno,
            FsError::Fatal(fatal) => fatal.into(),
        }
    }
}
