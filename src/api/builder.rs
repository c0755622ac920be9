//! Describing a search.

use super::entries::EntriesIn;
use super::error::Error;
use super::text::{Text, Texts};
use crate::config::{Budget, Flags, Options};
use crate::error::{Fatal, FsError, Limit};
use crate::fs::{FileSystem, FileType, Files};
use crate::mem::Boxed;
use crate::search::{Culprit, Stream};
use core::fmt;
use core::str::FromStr;
#[cfg(all(feature = "std", unix))]
use {super::text::bytes_of, std::path::Path};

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
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Glob {
    patterns: Texts,
    excludes: Texts,
    ignore_files: Texts,
    global_ignore_file: Option<Text>,
    flags: Flags,
    selection: Options,
    base: Option<Text>,
    limits: Budget,
    threads: Option<usize>,
    /// Building cannot fail; what went wrong in it is returned when the search starts.
    problem: Option<(Fatal, Option<Culprit>)>,
}

impl Glob {
    /// A search for `pattern` under the default [`Flags`].
    pub fn new(pattern: impl AsRef<[u8]>) -> Self {
        Self {
            patterns: Texts::default(),
            excludes: Texts::default(),
            ignore_files: Texts::default(),
            global_ignore_file: None,
            flags: Flags::default(),
            selection: Options { types: 0, ..Options::new(Flags::empty()) },
            base: None,
            limits: Budget::default(),
            threads: None,
            problem: None,
        }
        .pattern(pattern)
    }

    /// [`Self::new`] for a pattern that is a `Path`.
    #[cfg(all(feature = "std", unix))]
    pub fn from_path(pattern: impl AsRef<Path>) -> Self {
        Self::new(bytes_of(&pattern))
    }

    /// [`Self::pattern`] for a `Path`.
    #[cfg(all(feature = "std", unix))]
    pub fn pattern_path(self, pattern: impl AsRef<Path>) -> Self {
        self.pattern(bytes_of(&pattern))
    }

    /// [`Self::exclude`] for a `Path`.
    #[cfg(all(feature = "std", unix))]
    pub fn exclude_path(self, pattern: impl AsRef<Path>) -> Self {
        self.exclude(bytes_of(&pattern))
    }

    /// Adds another pattern.
    pub fn pattern(mut self, pattern: impl AsRef<[u8]>) -> Self {
        let (index, added) = (self.patterns.len(), self.patterns.add(pattern.as_ref()));
        self.noting(added, Some(Culprit::Pattern(index)))
    }

    /// Leaves out what `pattern` matches, and never reads below it. A pattern without an inner
    /// slash applies to names at any depth. `**` works, and wildcards match leading dots.
    pub fn exclude(mut self, pattern: impl AsRef<[u8]>) -> Self {
        let (index, added) = (self.excludes.len(), self.excludes.add(pattern.as_ref()));
        self.noting(added, Some(Culprit::Exclude(index)))
    }

    /// Leaves out what the rules in `file` ignore, which have git's syntax and hold from the base
    /// directory down. Later files take precedence, and under [`Flags::GITIGNORE`] so do git's own.
    /// A relative `file` is found from the current directory.
    #[cfg(all(feature = "std", unix))]
    pub fn ignore_file(mut self, file: impl AsRef<Path>) -> Self {
        let added = self.ignore_files.add(bytes_of(&file));
        self.noting(added, None)
    }

    /// Sets what `core.excludesFile` is to git, for [`Flags::GITIGNORE`]. It need not exist.
    #[cfg(all(feature = "std", unix))]
    pub fn global_ignore_file(mut self, file: impl AsRef<Path>) -> Self {
        let set = Text::input(bytes_of(&file)).map(|file| self.global_ignore_file = Some(file));
        self.noting(set, None)
    }

    /// Lets ignore rules disregard ASCII case, as under git's `core.ignoreCase`.
    pub fn case_blind_rules(mut self, case_blind: bool) -> Self {
        self.selection.case_blind_rules = case_blind;
        self
    }

    /// Takes a directory that does not exist for no match, rather than for an error.
    pub fn skip_missing(mut self, skips: bool) -> Self {
        self.selection.skips_missing = skips;
        self
    }

    /// Adds `flags` to those that are set.
    pub fn with_flags(mut self, flags: Flags) -> Self {
        self.flags |= flags;
        self
    }

    /// Removes `flags` from those that are set.
    pub fn without_flags(mut self, flags: Flags) -> Self {
        self.flags -= flags;
        self
    }

    /// Replaces all flags, the default ones too. [`Self::with_flags`] keeps those.
    pub fn flags(mut self, flags: Flags) -> Self {
        self.flags = flags;
        self
    }

    /// Starts relative patterns from `directory`, which is a name and no pattern.
    #[cfg(all(feature = "std", unix))]
    pub fn base_dir(self, directory: impl AsRef<Path>) -> Self {
        self.base_dir_bytes(bytes_of(&directory))
    }

    /// Starts relative patterns from `directory`, given as bytes.
    pub fn base_dir_bytes(mut self, directory: impl AsRef<[u8]>) -> Self {
        let set = Text::input(directory.as_ref()).map(|directory| self.base = Some(directory));
        self.noting(set, None)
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
        self.limits.set(limit, maximum);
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

        use crate::config::Threads;
        let mut named = Native::new(CURRENT_DIRECTORY, self.flags);
        named.waits = true;
        let (mut stream, flags) = (self.stream(&mut named)?, self.flags);
        let path = self.base.as_ref().map_or(&b""[..], Text::as_bytes);
        let mut files = Native::open(CURRENT_DIRECTORY, path, self.selection.confined, flags)
            .map_err(|errno| Error::at(crate::fs::path::for_lookup(path), errno))?;
        files.threads = match self.threads {
            None => Threads::of(flags),
            Some(0) => Threads::Suitable,
            Some(count) => Threads::Exactly(count),
        };
        stream.search.walk.threads = files.threads;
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
            return Err(Fatal::Invalid.into());
        }
        let mut files = files;
        Ok(EntriesIn { stream: self.stream(&mut files)?, files })
    }

    /// `files` has the ignore files.
    fn stream(&self, files: &mut dyn Files) -> Result<Boxed<Stream>, Error> {
        self.problem.map_or(Ok(()), |(fatal, culprit)| Err(Error::blaming(fatal, culprit)))?;
        let mut stream = Stream::new(
            Options {
                flags: self.flags,
                types: if self.selection.types == 0 {
                    Options::ALL_TYPES
                } else {
                    self.selection.types
                },
                ..self.selection
            },
            self.limits,
        )?;
        let (search, excludes) = (&mut stream.search, self.excludes.borrow()?);
        let compiled =
            search.compile(&self.patterns.borrow()?).and_then(|()| search.exclude(&excludes));
        compiled.map_err(|fatal| Error::blaming(fatal, search.culprit))?;
        let (paths, global) =
            (self.ignore_files.borrow()?, self.global_ignore_file.as_ref().map(Text::as_bytes));
        search.ignore(&paths, global, files).map_err(|fault| match (fault, search.culprit) {
            (FsError::Fatal(fatal), _) => fatal.into(),
            (FsError::Path(errno), Some(Culprit::IgnoreFile(index))) => {
                Error::at(paths.get(index).copied().unwrap_or_default(), errno)
            }
            (FsError::Path(errno), _) => Error::at(global.unwrap_or_default(), errno),
        })?;
        Ok(stream)
    }

    fn noting(mut self, result: Result<(), Fatal>, culprit: Option<Culprit>) -> Self {
        self.problem = self.problem.or(result.err().map(|fatal| (fatal, culprit)));
        self
    }
}

impl FromStr for Glob {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        let glob = Self::new(pattern);
        match glob.problem {
            None => Ok(glob),
            Some((fatal, culprit)) => Err(Error::blaming(fatal, culprit)),
        }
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
