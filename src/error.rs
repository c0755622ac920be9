//! Failures: of one path, or of a whole search.

use core::fmt;
use core::num::NonZeroI32;

/// An error number, with the values of the target's `<errno.h>`.
///
/// Targets without an operating system use the values of newlib and picolibc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Errno(NonZeroI32);

macro_rules! numbers {
    ($($(#[$doc:meta])* $name:ident = $newlib:literal;)*) => {$(
        $(#[$doc])*
        pub const $name: Self = {
            #[cfg(any(unix, target_os = "wasi"))]
            let number = libc::$name;
            #[cfg(not(any(unix, target_os = "wasi")))]
            let number = $newlib;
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

    /// For a function that returns zero or an error number.
    pub(crate) fn check(code: i32) -> Result<(), Self> {
        NonZeroI32::new(code).map_or(Ok(()), |number| Err(Self(number)))
    }

    /// Whether a look-up that fails this way has found that there is nothing to see.
    pub(crate) fn means_absence(self) -> bool {
        let is_forbidden = matches!(self, Self::EACCES | Self::EPERM);
        is_forbidden
            || matches!(self, Self::ENOENT | Self::ENOTDIR | Self::ELOOP | Self::ENAMETOOLONG)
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
    Passed(Limit),
    /// The flags, options or pattern cannot be used.
    Invalid,
    /// A pattern has a `*(` that may or may not be meant as a group.
    Ambiguous,
    /// A hook that is needed is missing.
    Unsupported,
    /// The user database cannot be opened, or cannot be read.
    NoDescriptors,
    NoUsers,
    /// The current directory has changed under an iterator that could not keep it open.
    Moved,
    /// The caller wants no more.
    Aborted,
    /// The engine is in a state that it holds to be impossible.
    Bug,
}

impl From<Fatal> for Errno {
    #[cold]
    fn from(fatal: Fatal) -> Self {
        match fatal {
            Fatal::NoMemory => Self::ENOMEM,
            Fatal::Passed(_) => Self::E2BIG,
            Fatal::Invalid | Fatal::Ambiguous => Self::EINVAL,
            Fatal::Unsupported => Self::ENOSYS,
            Fatal::NoDescriptors => Self::EMFILE,
            Fatal::Moved => Self::ESTALE,
            Fatal::NoUsers | Fatal::Aborted | Fatal::Bug => Self::EIO,
        }
    }
}

pub(crate) type Result<T, E = Fatal> = core::result::Result<T, E>;

/// Why a call on the file system failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FsError {
    /// This path failed. The search can go on without it.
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
    pub fn limit(self) -> Option<Limit> {
        if let Self::Fatal(Fatal::Passed(limit)) = self { Some(limit) } else { None }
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
