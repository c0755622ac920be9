//! Matching paths with no file system.

use super::error::Error;
use super::text::{Text, Texts};
use crate::config::Flags;
use crate::search::{self, Patterns};
use alloc::vec::Vec;
use core::fmt;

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
pub struct Pattern(Patterns);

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
        let mut owned = Texts::default();
        patterns.into_iter().try_for_each(|pattern| owned.add(pattern.as_ref()))?;
        Ok(Self(Patterns::new(&owned.borrow()?, flags, &mut None)?))
    }

    /// Whether `path` matches.
    ///
    /// # Errors
    /// Only if memory runs out.
    pub fn matches(&self, path: impl AsRef<[u8]>) -> Result<bool, Error> {
        Ok(self.0.matches(path.as_ref())?)
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pattern").finish_non_exhaustive()
    }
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
