//! The iterator over a search, and its matches.

use super::bytes::Text;
use super::error::Error;
use crate::fs::{FileType, Files, path};
use crate::search::Stream;
use crate::sys::Native;
use alloc::boxed::Box;
use core::cmp::Ordering;
use core::ffi::CStr;
use core::fmt;
use core::hash::{Hash, Hasher};
#[cfg(all(feature = "std", unix))]
use std::os::unix::ffi::{OsStrExt, OsStringExt};

/// The matches and errors of a search in the file system `F`. It is returned by
/// [`Glob::walk`](crate::Glob::walk) and [`Glob::walk_in`](crate::Glob::walk_in).
///
/// Dropping it closes its descriptors and joins its threads.
pub struct Entries<F = Native> {
    pub(super) stream: Box<Stream>,
    pub(super) files: F,
}

impl<F> Entries<F> {
    /// If the latest item is a directory or an error, skips everything below it. Otherwise skips the
    /// rest of the directory that holds it. A search that returns matches as they are found does not
    /// read what it skips.
    ///
    /// # Errors
    /// Only if memory runs out.
    pub fn skip_current_dir(&mut self) -> Result<(), Error> {
        Ok(self.stream.skip()?)
    }
}

#[cfg(all(feature = "std", not(any(adapter, backend = "bare"))))]
impl Entries {
    /// The metadata of an entry. A symlink is not followed. The path starts from the base directory,
    /// and confinement applies to it.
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
        let path = path::for_lookup(entry.as_bytes());
        let found = self.stream.retrying(&mut self.files, |files, _| files.metadata(path));
        Ok(found.map_err(|errno| Error::from(errno).at(path))?)
    }
}

fn next_entry(stream: &mut Stream, files: &mut impl Files) -> Result<Option<Entry>, Error> {
    let Some(entry) = stream.next(files)? else { return Ok(None) };
    let copied = stream.retrying(files, |_, path| Ok(Text::new(path)?));
    // Going on without this entry would make the list short in silence.
    let path = copied.inspect_err(|_| stream.abandon(files))?;
    match entry.errno {
        None => Ok(Some(Entry { path, file_type: entry.file_type, pattern: entry.pattern })),
        Some(errno) => Err(Error { path: Some(path), ..errno.into() }),
    }
}

impl<F: Files> Iterator for Entries<F> {
    type Item = Result<Entry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        next_entry(&mut self.stream, &mut self.files).transpose()
    }
}

impl<F: Files> core::iter::FusedIterator for Entries<F> {}

impl<F> fmt::Debug for Entries<F> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}

/// A path that matched. It is spelled like its pattern, so a relative one starts from the base
/// directory. Entries compare by the bytes of their paths.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) path: Text,
    pub(super) file_type: FileType,
    pub(super) pattern: u32,
}

impl Entry {
    /// The path as bytes, which need not be UTF-8.
    pub fn as_bytes(&self) -> &[u8] {
        self.path.as_bytes()
    }

    /// The path as a C string.
    pub fn as_c_str(&self) -> &CStr {
        self.path.as_c_str()
    }

    /// The type of the entry itself: a link is not followed.
    pub fn file_type(&self) -> FileType {
        self.file_type
    }

    /// Whether the entry itself is a directory: a link is not followed.
    pub fn is_dir(&self) -> bool {
        self.file_type == FileType::Directory
    }

    /// How many names the path has, as [`Glob::max_depth`](crate::Glob::max_depth) counts them.
    pub fn depth(&self) -> usize {
        path::depth(self.as_bytes())
    }

    /// The index of the first pattern that matches.
    pub fn pattern_index(&self) -> usize {
        self.pattern as usize
    }
}

#[cfg(all(feature = "std", unix))]
impl Entry {
    /// The path.
    pub fn path(&self) -> &std::path::Path {
        self.path.as_path()
    }

    /// The path, without copying it.
    pub fn into_path(self) -> std::path::PathBuf {
        std::ffi::OsString::from_vec(self.path.into_bytes()).into()
    }

    /// The last name of the path, without a slash. The name of the root is empty.
    pub fn file_name(&self) -> &std::ffi::OsStr {
        OsStrExt::from_bytes(path::split_name(self.as_bytes()).1)
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Eq for Entry {}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        self.path.cmp(&other.path)
    }
}

impl Hash for Entry {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
    }
}

#[cfg(all(feature = "std", unix))]
impl AsRef<std::path::Path> for Entry {
    fn as_ref(&self) -> &std::path::Path {
        self.path()
    }
}
