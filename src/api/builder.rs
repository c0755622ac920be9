use super::{EntriesIn, Error};
use crate::errno::Errno;
use crate::fallible::TryGrow;
use crate::flags::Flags;
use crate::host::{CPath, FileSystem, FileType, Plain};
use crate::options::Options;
use crate::stream::Stream;
use alloc::vec::Vec;
use core::fmt;

/// Something that a search can be limited in. Passing a limit ends it with [`Errno::E2BIG`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Patterns after brace expansion.
    Alternatives,
    /// Matches.
    Results,
    /// The lengths of the matches, plus one for each.
    ResultBytes,
    /// Opens and stats.
    Lookups,
    /// Directory entries read.
    Entries,
}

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
    patterns: Vec<CPath>,
    excludes: Vec<CPath>,
    options: Options,
    base: Option<CPath>,
    confined: bool,
    threads: Option<usize>,
    /// Building cannot fail; what went wrong in it is returned when the search starts.
    problem: Option<Errno>,
}

impl Glob {
    /// A search for `pattern` under the default [`Flags`].
    pub fn new(pattern: impl AsRef<[u8]>) -> Self {
        let options = Options::new(Flags::default());
        Self {
            patterns: Vec::new(),
            excludes: Vec::new(),
            options,
            base: None,
            confined: false,
            threads: None,
            problem: None,
        }
        .pattern(pattern)
    }

    /// Adds another pattern.
    pub fn pattern(mut self, pattern: impl AsRef<[u8]>) -> Self {
        let added = own(pattern.as_ref()).and_then(|pattern| self.patterns.try_push(pattern));
        self.noting(added)
    }

    /// Leaves out what `pattern` matches, and never reads below it. A pattern without an inner
    /// slash applies to names at any depth. `**` works, and wildcards match leading dots.
    pub fn exclude(mut self, pattern: impl AsRef<[u8]>) -> Self {
        let added = own(pattern.as_ref()).and_then(|pattern| self.excludes.try_push(pattern));
        self.noting(added)
    }

    /// Replaces the flags.
    pub fn flags(mut self, flags: Flags) -> Self {
        self.options.flags = flags;
        self
    }

    /// Starts relative patterns from `directory`, which is a name and no pattern.
    #[cfg(all(feature = "std", unix))]
    pub fn base_dir(self, directory: impl AsRef<std::path::Path>) -> Self {
        self.base_dir_bytes(directory.as_ref().as_os_str().as_encoded_bytes())
    }

    /// Starts relative patterns from `directory`, given as bytes.
    pub fn base_dir_bytes(mut self, directory: impl AsRef<[u8]>) -> Self {
        let set = own(directory.as_ref()).map(|directory| self.base = Some(directory));
        self.noting(set)
    }

    /// Keeps `..`, absolute patterns and links from leading out of the base directory. Paths that
    /// try give [`Errno::EXDEV`]. It needs `openat2`, from Linux 5.6.
    pub fn confine(mut self, confined: bool) -> Self {
        self.confined = confined;
        self
    }

    /// Returns only paths of at most `depth` names, and reads no deeper.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.options.max_depth = depth.try_into().unwrap_or(u32::MAX);
        self
    }

    /// Returns only entries of this type, and of those from other calls of this method.
    pub fn file_type(mut self, file_type: FileType) -> Self {
        self.options.types |= file_type.bit();
        self
    }

    /// Sets one limit.
    pub fn limit(mut self, limit: Limit, maximum: u64) -> Self {
        let limits = &mut self.options.limits;
        *match limit {
            Limit::Alternatives => &mut limits.alternatives,
            Limit::Results => &mut limits.results,
            Limit::ResultBytes => &mut limits.result_bytes,
            Limit::Lookups => &mut limits.lookups,
            Limit::Entries => &mut limits.entries,
        } = maximum;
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
    #[cfg(target_os = "linux")]
    pub fn walk(&self) -> Result<super::Entries, Error> {
        let (stream, flags) = (self.stream()?, self.options.flags);
        let threads = crate::host::linux::Threads::new(self.threads, flags, false);
        let path = self.base.as_ref().map(CPath::as_c_str);
        let base =
            crate::host::linux::Base::open(libc::AT_FDCWD, path, self.confined, flags, threads)
                .map_err(|errno| Error::at(path.unwrap_or(c".").to_bytes(), errno))?;
        Ok(super::Entries { stream, base })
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
    /// [`Errno::EINVAL`] with a base directory or confinement, which are the file system's own
    /// business. Otherwise as for a search of the operating system's.
    pub fn walk_in<F: FileSystem>(&self, files: F) -> Result<EntriesIn<F>, Error> {
        if self.base.is_some() || self.confined {
            return Err(Errno::EINVAL.into());
        }
        Ok(EntriesIn { stream: self.stream()?, files: Plain(files) })
    }

    fn stream(&self) -> Result<Stream, Errno> {
        self.problem.map_or(Ok(()), Err)?;
        Stream::new(&borrow(&self.patterns)?, &borrow(&self.excludes)?, self.options)
    }

    fn noting(mut self, result: Result<(), Errno>) -> Self {
        self.problem = self.problem.or(result.err());
        self
    }
}

impl fmt::Debug for Glob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let patterns = fmt::from_fn(|f| {
            f.debug_list().entries(self.patterns.iter().map(CPath::as_c_str)).finish()
        });
        f.debug_struct("Glob")
            .field("patterns", &patterns)
            .field("flags", &self.options.flags)
            .finish_non_exhaustive()
    }
}

pub(super) fn own(text: &[u8]) -> Result<CPath, Errno> {
    if text.contains(&0) { Err(Errno::EINVAL) } else { CPath::join(&[text]) }
}

pub(super) fn borrow(texts: &[CPath]) -> Result<Vec<&[u8]>, Errno> {
    let mut list = Vec::new();
    texts.iter().try_for_each(|text| list.try_push(text.as_bytes()))?;
    Ok(list)
}
