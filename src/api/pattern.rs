//! Matching paths with no file system.

use super::error::Error;
use super::text::{Text, Texts};
use crate::config::Flags;
use crate::search::{self, Culprit, Patterns};
use crate::set::{Nodes, Spelling};
use crate::syntax::Flaw;
use alloc::alloc::{Layout, handle_alloc_error};
use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Range;
use core::str::FromStr;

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
/// Two are equal if they have the same texts and flags.
pub struct Pattern {
    sources: Texts,
    flags: Flags,
    compiled: Patterns,
}

impl Pattern {
    /// Compiles one pattern.
    ///
    /// # Errors
    /// If it has a NUL or passes a limit, the flags contradict each other, or memory runs out.
    pub fn new(pattern: impl AsRef<[u8]>, flags: Flags) -> Result<Self, Error> {
        Self::any_of([pattern], flags)
    }

    /// Compiles patterns of which any may match.
    ///
    /// # Errors
    /// As for [`Self::new`].
    pub fn any_of(
        patterns: impl IntoIterator<Item = impl AsRef<[u8]>>,
        flags: Flags,
    ) -> Result<Self, Error> {
        let (mut sources, mut at_fault) = (Texts::default(), None);
        for (index, pattern) in patterns.into_iter().enumerate() {
            sources
                .add(pattern.as_ref())
                .map_err(|stop| Error::blaming(stop, Some(Culprit::Pattern(index))))?;
        }
        let compiled = Patterns::new(&sources.borrow()?, flags, &mut at_fault)
            .map_err(|stop| Error::blaming(stop, at_fault.map(Culprit::Pattern)))?;
        Ok(Self { sources, flags, compiled })
    }

    /// Whether `path` matches.
    ///
    /// # Errors
    /// Only if memory runs out.
    pub fn matches(&self, path: impl AsRef<[u8]>) -> Result<bool, Error> {
        Ok(self.compiled.matches(path.as_ref(), Spelling::Exact)?)
    }

    /// Whether `path` matches, however it is spelled: `./` and `//` do not count, and `**` gets past
    /// a leading slash.
    ///
    /// # Errors
    /// Only if memory runs out.
    pub fn matches_loosely(&self, path: impl AsRef<[u8]>) -> Result<bool, Error> {
        Ok(self.compiled.matches(path.as_ref(), Spelling::Loose)?)
    }

    /// [`Self::matches_loosely`] for a `Path`.
    ///
    /// # Errors
    /// Only if memory runs out.
    #[cfg(all(feature = "std", unix))]
    pub fn matches_path(&self, path: impl AsRef<std::path::Path>) -> Result<bool, Error> {
        self.matches_loosely(super::text::bytes_of(&path))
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
    /// Only if memory runs out.
    pub fn matching(&self, path: impl AsRef<[u8]>) -> Result<Matches, Error> {
        self.which(path.as_ref(), Spelling::Exact)
    }

    /// [`Self::matching`] for a path as [`Self::matches_loosely`] takes it.
    ///
    /// # Errors
    /// Only if memory runs out.
    pub fn matching_loosely(&self, path: impl AsRef<[u8]>) -> Result<Matches, Error> {
        self.which(path.as_ref(), Spelling::Loose)
    }

    /// [`Self::matching_loosely`] for a `Path`.
    ///
    /// # Errors
    /// Only if memory runs out.
    #[cfg(all(feature = "std", unix))]
    pub fn matching_path(&self, path: impl AsRef<std::path::Path>) -> Result<Matches, Error> {
        self.matching_loosely(super::text::bytes_of(&path))
    }

    fn which(&self, path: &[u8], spelling: Spelling) -> Result<Matches, Error> {
        let mut indices = Nodes::new();
        self.compiled.which(path, spelling, &mut indices)?;
        Ok(Matches { left: 0..indices.len(), indices })
    }
}

/// Like any `clone`, and unlike all else here, it cannot report that memory has run out.
impl Clone for Pattern {
    fn clone(&self) -> Self {
        let compiled =
            self.compiled.try_clone().unwrap_or_else(|_| handle_alloc_error(Layout::new::<Self>()));
        Self { sources: self.sources.clone(), flags: self.flags, compiled }
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        (&self.sources, self.flags) == (&other.sources, other.flags)
    }
}

impl Eq for Pattern {}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.sources, self.flags).hash(state);
    }
}

/// Under the default [`Flags`].
impl FromStr for Pattern {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        Self::new(pattern, Flags::default())
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pattern")
            .field("patterns", &self.sources)
            .field("flags", &self.flags)
            .finish()
    }
}

/// The indices of the patterns that match a path, from [`Pattern::matching`].
pub struct Matches {
    indices: Nodes,
    left: Range<usize>,
}

impl Iterator for Matches {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        self.indices.get(self.left.next()?).map(|&index| index as usize)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl DoubleEndedIterator for Matches {
    fn next_back(&mut self) -> Option<usize> {
        self.indices.get(self.left.next_back()?).map(|&index| index as usize)
    }
}

impl ExactSizeIterator for Matches {}

impl fmt::Debug for Matches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.indices.get(self.left.clone()).unwrap_or_default()).finish()
    }
}

/// The earliest likely mistake in `pattern`. A search never refuses one: every pattern has a meaning.
///
/// ```
/// let flaw = rglob::check_syntax("src/*.{c,h", Default::default())?.unwrap();
/// assert_eq!(flaw.to_string(), "an unclosed { at offset 6");
/// # Ok::<(), rglob::Error>(())
/// ```
///
/// # Errors
/// If it passes a limit, the flags contradict each other, or memory runs out.
pub fn check_syntax(pattern: impl AsRef<[u8]>, flags: Flags) -> Result<Option<Flaw>, Error> {
    Ok(search::check(pattern.as_ref(), flags)?)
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
pub fn escape(name: impl AsRef<[u8]>, flags: Flags) -> Result<Vec<u8>, Error> {
    Ok(Text::new(&search::escape(name.as_ref(), flags)?)?.into_bytes())
}
