use super::{Entry, Error};
use crate::host::{FileSystem, Plain, Tree};
use crate::stream::Stream;
use crate::walk::Item;
use core::fmt;
use core::iter::FusedIterator;

/// The matches and errors of a search, from [`Glob::walk`](crate::Glob::walk).
///
/// Dropping it closes its descriptors and joins its threads.
#[cfg(target_os = "linux")]
pub struct Entries {
    pub(super) stream: Stream,
    pub(super) base: crate::host::linux::Base,
}

#[cfg(all(feature = "std", target_os = "linux"))]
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
        let path = crate::path::for_lookup(entry.as_bytes());
        let file = self.base.native.open_path(path).map_err(|errno| Error::at(path, errno))?;
        std::fs::File::from(file).metadata()
    }
}

#[cfg(target_os = "linux")]
impl Iterator for Entries {
    type Item = Result<Entry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        next(&mut self.stream, &mut self.base.native)
    }
}

#[cfg(target_os = "linux")]
impl FusedIterator for Entries {}

#[cfg(target_os = "linux")]
impl fmt::Debug for Entries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}

/// The matches and errors of a search, from [`Glob::walk_in`](crate::Glob::walk_in).
pub struct EntriesIn<F> {
    pub(super) stream: Stream,
    pub(super) files: Plain<F>,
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

fn next(stream: &mut Stream, tree: &mut dyn Tree) -> Option<Result<Entry, Error>> {
    Some(match stream.next(tree).transpose()? {
        Ok(Item::Match(found)) => Ok(Entry { path: found.path, file_type: found.file_type }),
        Ok(Item::Failure(failure)) => Err(Error { path: Some(failure.path), errno: failure.errno }),
        Err(errno) => Err(errno.into()),
    })
}
