//! Error numbers: the one currency of failure inside the library.

use core::fmt;
use core::num::NonZeroI32;

/// An error number, with the values of the target's `<errno.h>`.
///
/// Targets other than Linux use the values of newlib and picolibc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Errno(NonZeroI32);

pub(crate) type Result<T> = core::result::Result<T, Errno>;

macro_rules! numbers {
    ($($(#[$doc:meta])* $name:ident = $newlib:literal;)*) => {$(
        $(#[$doc])*
        pub const $name: Self = {
            #[cfg(target_os = "linux")]
            let number = libc::$name;
            #[cfg(not(target_os = "linux"))]
            let number = $newlib;
            Self(NonZeroI32::new(number).unwrap())
        };
    )*};
}

impl Errno {
    numbers! {
        /// No such file or directory.
        ENOENT = 2;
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
        /// The file system does not offer the operation. This ends a search.
        ENOSYS = 88;
        /// The path is too long.
        ENAMETOOLONG = 91;
        /// Too many symbolic links.
        ELOOP = 92;
    }

    /// Wraps a number from `<errno.h>`. Zero, which names no error, becomes [`Self::EIO`].
    #[must_use]
    pub const fn from_raw(number: i32) -> Self {
        match NonZeroI32::new(number) {
            Some(number) => Self(number),
            None => Self::EIO,
        }
    }

    /// The number from `<errno.h>`.
    #[must_use]
    pub const fn raw(self) -> i32 {
        self.0.get()
    }

    /// Whether the failure says nothing about the path, so that going on would lose matches.
    pub(crate) fn is_fatal(self) -> bool {
        self == Self::ENOMEM || self == Self::ENOSYS
    }

    pub(crate) fn is_out_of_descriptors(self) -> bool {
        self == Self::EMFILE || self == Self::ENFILE
    }
}

impl fmt::Display for Errno {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::E2BIG => f.write_str("a limit on the pattern or the search was passed"),
            Self::EXDEV => f.write_str("the path leaves the base directory"),
            Self::ENOMEM => f.write_str("out of memory"),
            #[cfg(all(feature = "std", target_os = "linux"))]
            Self(number) => std::io::Error::from_raw_os_error(number.get()).fmt(f),
            #[cfg(not(all(feature = "std", target_os = "linux")))]
            Self(number) => write!(f, "error number {number}"),
        }
    }
}

impl core::error::Error for Errno {}
