//! The iterator over a search.

use super::bytes::Text;
use super::entry::Entry;
use super::error::Error;
use crate::fs::Files;
use crate::search::Stream;
use crate::sys::Native;
use alloc::boxed::Box;
use core::fmt;

/// The matches and errors of a search, from [`Glob::walk`](crate::Glob::walk), or in the file system
/// `F`, from [`Glob::walk_in`](crate::Glob::walk_in).
///
/// Dropping it closes its descriptors and joins its threads.
pub struct Entries<F = Native> {
    pub(super) stream: Box<Stream>,
    pub(super) files: F,
}

impl<F> Entries<F> {
    /// Skips all below the latest item if that is a directory or an error, and otherwise the rest
    /// of the directory that holds it. A search that streams does not read what it skips.
    ///
    /// # Errors
    /// Only if memory runs out.
    pub fn skip_current_dir(&mut self) -> Result<(), Error> {
        Ok(self.stream.skip()?)
    }
}

#[cfg(all(feature = "std", not(any(adapter, backend = "bare"))))]
impl Entries {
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
    pub fn metadata(&mut self, entry: &Entry) -> std::io::Result<std::fs::Metadata> {
        let path = crate::fs::path::for_lookup(entry.as_bytes());
        let found = self.stream.retrying(&mut self.files, |files, _| files.metadata(path));
        Ok(found.map_err(|errno| Error::from(errno).at(path))?)
    }
}

impl<F: Files> Iterator for Entries<F> {
    type Item = Result<Entry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Self { stream, files } = self;
        Some(stream.next(files).transpose()?.map_err(Error::from).and_then(|entry| {
            let path = stream
                .retrying(files, |_, path| Ok(Text::new(path)?))
                .inspect_err(|_| stream.abandon(files))?;
            match entry.errno {
                None => Ok(Entry { path, file_type: entry.file_type, pattern: entry.pattern }),
                Some(errno) => Err(Error { path: Some(path), ..errno.into() }),
            }
        }))
    }
}

impl<F: Files> core::iter::FusedIterator for Entries<F> {}

impl<F> fmt::Debug for Entries<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}
