//! Matching paths with no file system.

use super::builder::Glob;
use super::bytes::{AsBytes, Text};
use super::error::Error;
use crate::config::Flags;
use crate::error::Fatal;
use crate::mem::Shared;
use crate::search::{self, Patterns};
use crate::set::{Nodes, Spelling};
use crate::syntax::Flaw;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Range;

/// Patterns compiled for matching paths, with no file system. Threads can share one.
///
/// It matches what a search would return, if directories are written with a final slash.
///
/// ```
/// use rglob::{Flags, Pattern};
///
/// let sources = Pattern::new("src/**/*.{c,h}", Flags::default())?;
/// assert!(sources.matches("src/net/tcp.c")?);
/// assert!(!sources.matches("src/.cache/tcp.c")?);
/// # Ok::<(), rglob::Error>(())
/// ```
///
/// Two patterns are equal if they were made from the same input.
#[derive(Clone)]
pub struct Pattern(Shared<Compiled>);

struct Compiled {
    /// The input, which is kept for comparing and printing.
    source: Glob,
    patterns: Patterns,
}

impl Pattern {
    /// Compiles one pattern.
    ///
    /// # Errors
    /// If the pattern has a NUL, is ambiguous or passes a limit, the flags contradict each other, or memory
    /// runs out.
    pub fn new(pattern: impl AsBytes, flags: Flags) -> Result<Self, Error> {
        Self::any_of([pattern], flags)
    }

    /// Compiles patterns of which any may match.
    ///
    /// # Errors
    /// As for [`Self::new`].
    pub fn any_of(
        patterns: impl IntoIterator<Item = impl AsBytes>,
        flags: Flags,
    ) -> Result<Self, Error> {
        Glob::any_of(patterns).flags(flags).into_pattern()
    }

    pub(super) fn of(source: Glob, patterns: Patterns) -> Result<Self, Error> {
        Ok(Self(Shared::new(Compiled { source, patterns })?))
    }

    /// Whether `path` matches.
    ///
    /// # Errors
    /// If memory runs out, or matching passes a limit such as those of [`Flags::LIMIT`].
    pub fn matches(&self, path: impl AsBytes) -> Result<bool, Error> {
        Ok(self.0.patterns.matches(path.as_byte_slice(), Spelling::Exact)?)
    }

    /// Whether `path` matches, however it is spelled: `./` and `//` do not count, and `**` gets past
    /// a leading slash.
    ///
    /// # Errors
    /// As for [`Self::matches`].
    pub fn matches_loosely(&self, path: impl AsBytes) -> Result<bool, Error> {
        Ok(self.0.patterns.matches(path.as_byte_slice(), Spelling::Loose)?)
    }

    /// The indices of the patterns that match `path`, in order.
    ///
    /// ```
    /// let kinds = rglob::Pattern::any_of(["**/*.c", "doc/**", "src/**"], Default::default())?;
    /// assert_eq!(kinds.matching("src/main.c")?.next(), Some(0));
    /// assert_eq!(kinds.matching("src/main.c")?.next_back(), Some(2));
    /// # Ok::<(), rglob::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Self::matches`].
    pub fn matching(&self, path: impl AsBytes) -> Result<Matches, Error> {
        self.which(path.as_byte_slice(), Spelling::Exact)
    }

    /// [`Self::matching`] for a path as [`Self::matches_loosely`] takes it.
    ///
    /// # Errors
    /// As for [`Self::matches`].
    pub fn matching_loosely(&self, path: impl AsBytes) -> Result<Matches, Error> {
        self.which(path.as_byte_slice(), Spelling::Loose)
    }

    fn which(&self, path: &[u8], spelling: Spelling) -> Result<Matches, Error> {
        let indices = self.0.patterns.which(path, spelling)?;
        Ok(Matches { remaining: 0..indices.len(), indices })
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.0.source == other.0.source
    }
}

impl Eq for Pattern {}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.source.hash(state);
    }
}

/// Compiles a pattern under the default [`Flags`].
impl core::str::FromStr for Pattern {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        Self::new(pattern, Flags::default())
    }
}

/// Shows the text that the pattern came from, with U+FFFD for bytes that are not UTF-8. Several
/// patterns have a comma and a space between them.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, text) in self.0.source.pattern_texts().enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            for chunk in text.utf8_chunks() {
                f.write_str(chunk.valid())?;
                f.write_str(if chunk.invalid().is_empty() { "" } else { "\u{fffd}" })?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Pattern").field(&self.0.source).finish()
    }
}

/// The indices of the patterns that match a path, from [`Pattern::matching`].
pub struct Matches {
    indices: Nodes,
    remaining: Range<usize>,
}

impl Iterator for Matches {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        self.indices.get(self.remaining.next()?).map(|&index| index as usize)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl DoubleEndedIterator for Matches {
    fn next_back(&mut self) -> Option<usize> {
        self.indices.get(self.remaining.next_back()?).map(|&index| index as usize)
    }
}

impl ExactSizeIterator for Matches {}

impl fmt::Debug for Matches {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list()
            .entries(self.indices.get(self.remaining.clone()).unwrap_or_default())
            .finish()
    }
}

/// The earliest likely mistake in `pattern`. A search does not refuse such a pattern, since every
/// pattern has a meaning.
///
/// ```
/// let flaw = rglob::check_syntax("src/*.{c,h", Default::default())?.unwrap();
/// assert_eq!(flaw.to_string(), "an unclosed { at offset 6");
/// # Ok::<(), rglob::Error>(())
/// ```
///
/// # Errors
/// If the pattern passes a limit, the flags contradict each other, or memory runs out.
pub fn check_syntax(pattern: impl AsBytes, flags: Flags) -> Result<Option<Flaw>, Error> {
    Ok(search::check(pattern.as_byte_slice(), flags)?)
}

/// A pattern that matches just `name` under `flags`.
///
/// ```
/// assert_eq!(rglob::escape("a[1].c", rglob::Flags::default())?, br"a\[1].c");
/// # Ok::<(), rglob::Error>(())
/// ```
///
/// # Errors
/// If memory runs out, or for a `{` under both [`Flags::BRACE`] and [`Flags::NOESCAPE`], where
/// nothing can hide it.
pub fn escape(name: impl AsBytes, flags: Flags) -> Result<Vec<u8>, Error> {
    Ok(Text::new(&search::escape(name.as_byte_slice(), flags)?)?.into_bytes())
}

/// [`escape`] for a string.
///
/// ```
/// let directory = rglob::escape_str("odd[1]", rglob::Flags::default())?;
/// assert_eq!(format!("{directory}/*.c"), r"odd\[1]/*.c");
/// # Ok::<(), rglob::Error>(())
/// ```
///
/// # Errors
/// As for [`escape`].
pub fn escape_str(name: &str, flags: Flags) -> Result<String, Error> {
    // Escaping only puts ASCII around ASCII, so the result is UTF-8 too.
    String::from_utf8(escape(name, flags)?).map_err(|_| Fatal::Bug.into())
}
