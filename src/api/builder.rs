//! Describing a search.

use super::entries::EntriesIn;
use super::error::Error;
use super::text::{Text, Texts};
use crate::config::{Budget, Flags, Selection};
use crate::error::{Limit, Stop};
use crate::fs::{FileSystem, FileType, Supplied};
use crate::mem::Boxed;
use crate::search::Stream;
use core::fmt;

/// A search to be run: patterns and options.
///
/// All patterns are merged into one sequence, with each path once. In byte order, which a
/// program that never calls `setlocale` has, and under [`Flags::NOSORT`], matches stream as they
/// are found. Other orders collect them first.
///
/// ```
/// use rglob::{FileType, Glob};
///
/// let sources = Glob::new("**/*.rs").pattern("*.toml").exclude("target").file_type(FileType::File);
/// let first = sources.walk()?.next().unwrap()?;
/// assert_eq!(first.as_bytes(), b"Cargo.toml");
/// # Ok::<(), rglob::Error>(())
/// ```
#[must_use]
pub struct Glob {
    patterns: Texts,
    excludes: Texts,
    flags: Flags,
    selection: Selection,
    base: Option<Text>,
    limits: [u64; Limit::COUNT],
    threads: Option<usize>,
    /// Building cannot fail; what went wrong in it is returned when the search starts.
    problem: Option<Stop>,
}

impl Glob {
    /// A search for `pattern` under the default [`Flags`].
    pub fn new(pattern: impl AsRef<[u8]>) -> Self {
        Self {
            patterns: Texts::default(),
            excludes: Texts::default(),
            flags: Flags::default(),
            selection: Selection::ALL,
            base: None,
            limits: [u64::MAX; Limit::COUNT],
            threads: None,
            problem: None,
        }
        .pattern(pattern)
    }

    /// Adds another pattern.
    pub fn pattern(mut self, pattern: impl AsRef<[u8]>) -> Self {
        let added = self.patterns.add(pattern.as_ref());
        self.noting(added)
    }

    /// Leaves out what `pattern` matches, and never reads below it. A pattern without an inner
    /// slash applies to names at any depth. `**` works, and wildcards match leading dots.
    pub fn exclude(mut self, pattern: impl AsRef<[u8]>) -> Self {
        let added = self.excludes.add(pattern.as_ref());
        self.noting(added)
    }

    /// Replaces the flags.
    pub fn flags(mut self, flags: Flags) -> Self {
        self.flags = flags;
        self
    }

    /// Starts relative patterns from `directory`, which is a name and no pattern.
    #[cfg(all(feature = "std", unix))]
    pub fn base_dir(self, directory: impl AsRef<std::path::Path>) -> Self {
        self.base_dir_bytes(directory.as_ref().as_os_str().as_encoded_bytes())
    }

    /// Starts relative patterns from `directory`, given as bytes.
    pub fn base_dir_bytes(mut self, directory: impl AsRef<[u8]>) -> Self {
        let set = Text::input(directory.as_ref()).map(|directory| self.base = Some(directory));
        self.noting(set)
    }

    /// Keeps `..`, absolute patterns and links from leading out of the base directory. Paths that
    /// try give [`EXDEV`](crate::Errno::EXDEV). It needs `openat2`, from Linux 5.6.
    pub fn confine(mut self, confined: bool) -> Self {
        self.selection.confined = confined;
        self
    }

    /// Returns only paths of at most `depth` names, and reads no deeper.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.selection.max_depth = depth.try_into().unwrap_or(u32::MAX);
        self
    }

    /// Returns only entries of this type, and of those from other calls of this method.
    pub fn file_type(mut self, file_type: FileType) -> Self {
        self.selection.types |= file_type.bit();
        self
    }

    /// Sets one limit.
    pub fn limit(mut self, limit: Limit, maximum: u64) -> Self {
        self.limits.get_mut(limit as usize).into_iter().for_each(|slot| *slot = maximum);
        self
    }

    /// Reads directories on this many threads, the caller's included. Zero picks a number for the
    /// machine, as [`Flags::PARALLEL`] does. The answer is the same.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Starts the search.
    ///
    /// # Errors
    /// If the base directory cannot be opened or confined to, a pattern has a NUL or passes a
    /// limit, the flags contradict each other, or memory runs out.
    #[cfg(not(backend = "bare"))]
    pub fn walk(&self) -> Result<super::entries::Entries, Error> {
        use crate::sys::{CURRENT_DIRECTORY, Native};

        let (mut stream, flags) = (self.stream()?, self.flags);
        stream.search.walk.allow_threads(crate::walk::Threads::new(self.threads, flags, false));
        let path = self.base.as_ref().map(Text::as_c_str);
        let files = Native::open(CURRENT_DIRECTORY, path, self.selection.confined, flags)
            .map_err(|errno| Error::at(path.unwrap_or(c".").to_bytes(), errno))?;
        Ok(super::entries::Entries { stream, files })
    }

    /// Starts the search in another file system, on the calling thread alone.
    ///
    /// ```
    /// use core::ops::ControlFlow;
    /// use rglob::{Errno, FileSystem, FileType, Glob, Metadata};
    ///
    /// struct Flat(&'static [&'static str]);
    ///
    /// impl FileSystem for Flat {
    ///     fn read_dir(
    ///         &mut self,
    ///         path: &[u8],
    ///         visit: &mut dyn FnMut(&[u8], FileType) -> ControlFlow<()>,
    ///     ) -> Result<(), Errno> {
    ///         if path != b"." {
    ///             return Err(Errno::ENOENT);
    ///         }
    ///         let _ = self.0.iter().try_for_each(|name| visit(name.as_bytes(), FileType::File));
    ///         Ok(())
    ///     }
    ///
    ///     fn metadata(&mut self, path: &[u8], _follow: bool) -> Result<Metadata, Errno> {
    ///         let found = self.0.iter().any(|name| name.as_bytes() == path);
    ///         if found { Ok(Metadata::new(FileType::File)) } else { Err(Errno::ENOENT) }
    ///     }
    /// }
    ///
    /// let mut entries = Glob::new("*.c").walk_in(Flat(&["main.c", "main.h"]))?;
    /// assert_eq!(entries.next().unwrap()?.as_bytes(), b"main.c");
    /// assert!(entries.next().is_none());
    /// # Ok::<(), rglob::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`EINVAL`](crate::Errno::EINVAL) with a base directory or confinement, which are the file system's own
    /// business. Otherwise as for a search of the operating system's.
    pub fn walk_in<F: FileSystem>(&self, files: F) -> Result<EntriesIn<F>, Error> {
        if self.base.is_some() || self.selection.confined {
            return Err(Stop::Invalid.into());
        }
        Ok(EntriesIn { stream: self.stream()?, files: Supplied(files) })
    }

    fn stream(&self) -> Result<Boxed<Stream>, Error> {
        self.problem.map_or(Ok(()), Err)?;
        let mut stream = Stream::new(self.flags, self.selection, Budget::new(self.limits))?;
        stream.search.compile(&self.patterns.borrow()?)?;
        stream.search.exclude(&self.excludes.borrow()?)?;
        Ok(stream)
    }

    fn noting(mut self, result: Result<(), Stop>) -> Self {
        self.problem = self.problem.or(result.err());
        self
    }
}

impl fmt::Debug for Glob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Glob")
            .field("patterns", &self.patterns)
            .field("flags", &self.flags)
            .finish_non_exhaustive()
    }
}
