//! The iterators over a search.

use super::entry::Entry;
use super::error::Error;
use super::text::Text;
use crate::fs::{FileSystem, Files};
use crate::mem::Boxed;
use crate::search::Stream;
use core::fmt;
use core::iter::FusedIterator;

/// The matches and errors of a search, from [`Glob::walk`](crate::Glob::walk).
///
/// Dropping it closes its descriptors and joins its threads.
#[cfg(not(backend = "bare"))]
pub struct Entries {
    pub(super) stream: Boxed<Stream>,
    pub(super) files: crate::sys::Native,
}

#[cfg(not(backend = "bare"))]
impl Entries {
    /// Skips all below the latest item if that is a directory or an error, and otherwise the rest
    /// of the directory that holds it. A search that streams does not read what it skips.
    ///
    /// # Errors
    /// Only if memory runs out.
    pub fn skip_current_dir(&mut self) -> Result<(), Error> {
        Ok(self.stream.skip()?)
    }

    /// The metadata of an entry itself, found from the base directory and under confinement.
    ///
    /// ```
    /// let mut entries = rglob::Glob::new("*.toml").walk()?;
    /// while let Some(entry) = entries.next() {
    ///     assert!(entries.metadata(&entry?)?.len() > 0);
    /// }
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file is gone or cannot be reached.
    #[cfg(feature = "std")]
    pub fn metadata(&mut self, entry: &Entry) -> std::io::Result<std::fs::Metadata> {
        let path = crate::fs::path::for_lookup(entry.as_bytes());
        let found = self.stream.with_descriptors(&mut self.files, |files, _| files.metadata(path));
        Ok(found.map_err(|errno| Error::at(path, errno))?)
    }
}

#[cfg(not(backend = "bare"))]
impl Iterator for Entries {
    type Item = Result<Entry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        next(&mut self.stream, &mut self.files)
    }
}

#[cfg(not(backend = "bare"))]
impl FusedIterator for Entries {}

#[cfg(not(backend = "bare"))]
impl fmt::Debug for Entries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}

/// The matches and errors of a search, from [`Glob::walk_in`](crate::Glob::walk_in).
pub struct EntriesIn<F> {
    pub(super) stream: Boxed<Stream>,
    pub(super) files: F,
}

impl<F> EntriesIn<F> {
    /// As for a search of the operating system's files.
    ///
    /// # Errors
    /// Only if memory runs out.
    pub fn skip_current_dir(&mut self) -> Result<(), Error> {
        Ok(self.stream.skip()?)
    }
}

impl<F: FileSystem> Iterator for EntriesIn<F> {
    type Item = Result<Entry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        next(&mut self.stream, &mut self.files)
    }
}

impl<F: FileSystem> FusedIterator for EntriesIn<F> {}

impl<F> fmt::Debug for EntriesIn<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EntriesIn").finish_non_exhaustive()
    }
}

fn next(stream: &mut Stream, files: &mut dyn Files) -> Option<Result<Entry, Error>> {
    let owned = stream.next(files).transpose()?.and_then(|entry| {
        let path = Text::new(stream.path()).or_else(|_| {
            stream.search.walk.dismiss_workers();
            Text::new(stream.path())
        });
        Ok((entry, path.inspect_err(|_| stream.abandon(files))?))
    });
    Some(owned.map_err(Error::from).and_then(|(entry, path)| match entry.errno {
        None => Ok(Entry { path, file_type: entry.file_type, pattern: entry.pattern }),
        Some(errno) => Err(Error { path: Some(path), ..errno.into() }),
    }))
}
