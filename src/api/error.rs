//! What can go wrong.

use super::text::Text;
use crate::error::{Errno, Stop};
use core::fmt::{self, Write};

/// A path that could not be read, or the reason that a search could not start or go on.
///
/// When displayed, control characters and invalid bytes in the path are escaped.
pub struct Error {
    pub(super) path: Option<Text>,
    pub(super) errno: Errno,
}

impl Error {
    /// The cause.
    #[must_use]
    pub fn errno(&self) -> Errno {
        self.errno
    }

    /// The path concerned. An iterator's error without one is its last item.
    #[must_use]
    pub fn path_bytes(&self) -> Option<&[u8]> {
        self.path.as_ref().map(Text::as_bytes)
    }

    /// [`Self::path_bytes`] as a `Path`.
    #[cfg(all(feature = "std", unix))]
    #[must_use]
    pub fn path(&self) -> Option<&std::path::Path> {
        self.path.as_ref().map(Text::as_path)
    }

    pub(super) fn at(path: &[u8], errno: Errno) -> Self {
        Self { path: Text::new(path).ok(), errno }
    }
}

impl From<Errno> for Error {
    fn from(errno: Errno) -> Self {
        Self { path: None, errno }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Errno::from(stop).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = self.path_bytes() {
            for chunk in path.utf8_chunks() {
                for c in chunk.valid().chars() {
                    if matches!(c, '\'' | '"') {
                        f.write_char(c)
                    } else {
                        write!(f, "{}", c.escape_debug())
                    }?;
                }
                write!(f, "{}", chunk.invalid().escape_ascii())?;
            }
            f.write_str(": ")?;
        }
        self.errno.fmt(f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("path", &self.path.as_ref().map(Text::as_c_str))
            .field("errno", &self.errno)
            .finish()
    }
}

impl core::error::Error for Error {}

#[cfg(all(feature = "std", unix))]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(Self::from_raw_os_error(error.errno.raw()).kind(), error)
    }
}
