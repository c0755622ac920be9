//! The error type of the Rust interface.

use super::bytes::Text;
use crate::error::{Errno, Fatal, FsError, Limit};
use crate::search::{Culprit, Refusal};
use core::fmt::{self, Write};

/// A path that could not be read, or the reason that a search could not start or go on.
///
/// When displayed, control characters and invalid bytes in the path are escaped.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Error {
    pub(super) path: Option<Text>,
    pub(super) cause: FsError,
    pub(super) culprit: Option<Culprit>,
}

impl Error {
    /// The cause.
    pub fn errno(&self) -> Errno {
        self.cause.into()
    }

    /// The path that the error concerns. If an iterator returns an error without a path, the search
    /// has been cut short, and that error is the last item.
    pub fn path_bytes(&self) -> Option<&[u8]> {
        self.path.as_ref().map(Text::as_bytes)
    }

    /// [`Self::path_bytes`] as a `Path`.
    #[cfg(all(feature = "std", unix))]
    pub fn path(&self) -> Option<&std::path::Path> {
        self.path.as_ref().map(Text::as_path)
    }

    /// For [`Errno::E2BIG`], the limit that was passed.
    pub fn limit(&self) -> Option<Limit> {
        self.cause.limit()
    }

    /// Whether a pattern or an exclusion was refused under [`Flags::UNAMBIGUOUS`](crate::Flags).
    pub fn is_ambiguous(&self) -> bool {
        self.cause == Fatal::Ambiguous.into() || self.is_negated_exclusion()
    }

    /// Whether an exclusion was refused because it begins with `!`.
    pub fn is_negated_exclusion(&self) -> bool {
        self.cause == Fatal::NegatedExclusion.into()
    }

    /// The index of the pattern at fault, if one is.
    pub fn pattern_index(&self) -> Option<usize> {
        if let Some(Culprit::Pattern(index)) = self.culprit { Some(index) } else { None }
    }

    /// The index of the exclusion at fault, if one is.
    pub fn exclude_index(&self) -> Option<usize> {
        if let Some(Culprit::Exclude(index)) = self.culprit { Some(index) } else { None }
    }

    /// Adds the path that the error concerns, if there is memory for it.
    pub(super) fn at(self, path: &[u8]) -> Self {
        Self { path: Text::new(path).ok(), ..self }
    }
}

impl From<Refusal> for Error {
    fn from(Refusal { cause, culprit }: Refusal) -> Self {
        Self { path: None, cause, culprit }
    }
}

impl From<Errno> for Error {
    fn from(errno: Errno) -> Self {
        Refusal::from(errno).into()
    }
}

impl From<Fatal> for Error {
    fn from(fatal: Fatal) -> Self {
        Refusal::from(fatal).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(path) = self.path_bytes() {
            write_escaped(path, f)?;
            f.write_str(": ")?;
        }
        match self.culprit {
            Some(Culprit::Pattern(index)) => write!(f, "pattern {}: ", index + 1)?,
            Some(Culprit::Exclude(index)) => write!(f, "exclusion {}: ", index + 1)?,
            _ => {}
        }
        let FsError::Fatal(fatal) = self.cause else { return self.errno().fmt(f) };
        f.write_str(match fatal {
            Fatal::Exceeded(limit) => return write!(f, "the limit on {limit} was passed"),
            Fatal::Nul => "no pattern or path can have a NUL byte",
            Fatal::TwoOrders => "the flags may have only one of ALPHASORT, NUMSORT and BYTESORT",
            Fatal::MatcherWithGitignore => {
                "a matcher cannot apply GITIGNORE: name the rules with `Glob::ignore_file`"
            }
            Fatal::Utf16 => "the file is in UTF-16: save it as UTF-8",
            Fatal::NegatedExclusion => {
                r"a leading `!` takes nothing back: use an ignore file for that, or write `\!` for the character"
            }
            Fatal::Ambiguous => {
                r"`*(` is ambiguous: write `*\(` for a parenthesis, or for a group, remove `Flags::UNAMBIGUOUS`"
            }
            _ => return self.errno().fmt(f),
        })
    }
}

/// Writes a path so that it cannot act on a terminal.
fn write_escaped(path: &[u8], f: &mut fmt::Formatter) -> fmt::Result {
    for chunk in path.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\'' | '"' => f.write_char(character)?,
                _ => write!(f, "{}", character.escape_debug())?,
            }
        }
        write!(f, "{}", chunk.invalid().escape_ascii())?;
    }
    Ok(())
}

impl core::error::Error for Error {}

#[cfg(all(feature = "std", unix))]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(Self::from_raw_os_error(error.errno().raw()).kind(), error)
    }
}
