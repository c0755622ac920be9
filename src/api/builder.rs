//! Describing a search.

use super::bytes::{AsBytes, Text};
use super::entries::Entries;
use super::error::Error;
use super::pattern::Pattern;
use crate::config::{Budget, Flags, Options, Threads};
use crate::error::{Fatal, Limit};
use crate::filter::Repository;
use crate::fs::{FileSystem, FileType};
use crate::search::{Culprit, Patterns, Refusal, Request, Stream};
#[cfg(not(backend = "bare"))]
use crate::sys::{CURRENT_DIRECTORY, Native};
use alloc::vec::Vec;

/// A search to be run: patterns and options. The default has no pattern yet.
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
#[derive(Clone, Default, PartialEq, Eq, Hash)]
#[allow(unpredictable_function_pointer_comparisons, reason = "at worst, equal ones are unequal")]
pub struct Glob {
    patterns: Vec<Text>,
    excludes: Vec<Text>,
    ignore_files: Vec<Text>,
    global_ignore_file: Option<Text>,
    ask_git: Option<fn(&[u8]) -> Repository>,
    work_tree: Option<Text>,
    base: Option<Text>,
    options: Options,
    budget: Budget,
    threads: Option<Threads>,
    /// Building cannot fail; what went wrong in it is returned when the search starts.
    problem: Option<Error>,
}

impl Glob {
    /// A search for `pattern` under the default [`Flags`].
    pub fn new(pattern: impl AsBytes) -> Self {
        Self::any_of([pattern])
    }

    /// A search for any number of patterns.
    pub fn any_of(patterns: impl IntoIterator<Item = impl AsBytes>) -> Self {
        patterns.into_iter().fold(Self::default(), Self::pattern)
    }

    /// Adds another pattern.
    pub fn pattern(self, pattern: impl AsBytes) -> Self {
        let culprit = Culprit::Pattern(self.patterns.len());
        self.trying(Some(culprit), |glob| Text::add(&mut glob.patterns, &pattern))
    }

    /// Leaves out what `pattern` matches, and never reads below it. One without an inner slash
    /// applies to names at any depth, and any other names a place, however that is spelled. `**`
    /// works, and wildcards match leading dots.
    pub fn exclude(self, pattern: impl AsBytes) -> Self {
        let culprit = Culprit::Exclude(self.excludes.len());
        self.trying(Some(culprit), |glob| Text::add(&mut glob.excludes, &pattern))
    }

    /// [`Self::exclude`] for any number of patterns.
    pub fn excludes(self, patterns: impl IntoIterator<Item = impl AsBytes>) -> Self {
        patterns.into_iter().fold(self, Self::exclude)
    }

    /// Leaves out what the rules in `file` ignore, which have git's syntax and hold from the base
    /// directory down. Later files take precedence, and under [`Flags::GITIGNORE`] so do git's own.
    /// A relative `file` is found from the current directory.
    pub fn ignore_file(self, file: impl AsBytes) -> Self {
        self.trying(None, |glob| Text::add(&mut glob.ignore_files, &file))
    }

    /// Sets what `core.excludesFile` is to git, for [`Flags::GITIGNORE`]. It need not exist.
    pub fn global_ignore_file(self, file: impl AsBytes) -> Self {
        self.trying(None, |glob| Text::set(&mut glob.global_ignore_file, &file))
    }

    /// Under [`Flags::GITIGNORE`], calls `ask` with the real path of each repository that the search
    /// meets, for what its files do not tell. The library itself runs no program.
    pub fn ask_git(self, ask: fn(&[u8]) -> Repository) -> Self {
        Self { ask_git: Some(ask), ..self }
    }

    /// Takes a directory for the root of a repository whatever it holds, as `GIT_WORK_TREE` does.
    pub fn work_tree(self, directory: impl AsBytes) -> Self {
        self.trying(None, |glob| Text::set(&mut glob.work_tree, &directory))
    }

    /// Lets ignore rules disregard ASCII case, as under git's `core.ignoreCase`.
    pub fn case_blind_rules(mut self, case_blind: bool) -> Self {
        self.options.case_blind_rules = case_blind;
        self
    }

    /// Takes a directory that does not exist for no match, rather than for an error.
    pub fn skip_missing(mut self, skips: bool) -> Self {
        self.options.skips_missing = skips;
        self
    }

    /// Neither reads nor returns anything below a match.
    pub fn prune(mut self, prunes: bool) -> Self {
        self.options.prunes = prunes;
        self
    }

    /// Adds `flags` to those that are set. Asking for [`Flags::EXTGLOB`] this way makes `*(` a group.
    pub fn with_flags(mut self, flags: Flags) -> Self {
        if flags.contains(Flags::EXTGLOB) {
            self.options.flags -= Flags::UNAMBIGUOUS;
        }
        self.options.flags |= flags;
        self
    }

    /// Removes `flags` from those that are set.
    pub fn without_flags(mut self, flags: Flags) -> Self {
        self.options.flags -= flags;
        self
    }

    /// Replaces all flags, the default ones too. [`Self::with_flags`] keeps those.
    pub fn flags(mut self, flags: Flags) -> Self {
        self.options.flags = flags;
        self
    }

    /// Starts relative patterns from `directory`, which is a name and no pattern. An empty one is
    /// the current directory.
    pub fn base_dir(self, directory: impl AsBytes) -> Self {
        self.trying(None, |glob| Text::set(&mut glob.base, &directory))
    }

    /// Keeps `..`, absolute patterns and links from leading out of the base directory. Paths that
    /// try give [`EXDEV`](crate::Errno::EXDEV). It needs `openat2`, from Linux 5.6.
    pub fn confine(mut self, confined: bool) -> Self {
        self.options.confined = confined;
        self
    }

    /// Returns only paths of at most `depth` names, and reads no deeper.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.options.max_depth = depth.try_into().ok();
        self
    }

    /// Returns only entries of this type, and of those from other calls of this method.
    pub fn file_type(mut self, file_type: FileType) -> Self {
        self.options.types |= file_type.bit();
        self
    }

    /// Sets one limit.
    pub fn limit(mut self, limit: Limit, maximum: u64) -> Self {
        self.budget.set(limit, maximum);
        self
    }

    /// Reads directories on this many threads, the caller's included. Zero picks a number for the
    /// machine, as [`Flags::PARALLEL`] does. The answer is the same.
    pub fn threads(self, threads: usize) -> Self {
        let threads = if threads == 0 { Threads::Suitable } else { Threads::Exactly(threads) };
        Self { threads: Some(threads), ..self }
    }

    /// Starts the search.
    ///
    /// # Errors
    /// If the base directory cannot be opened or confined to, an ignore file cannot be read, a
    /// pattern has a NUL, is ambiguous or passes a limit, the flags contradict each other, or memory
    /// runs out.
    #[cfg(not(backend = "bare"))]
    pub fn walk(&self) -> Result<Entries, Error> {
        let (request, named) = (self.request()?, &mut Native::for_named_files(CURRENT_DIRECTORY));
        let stream = Stream::open(&request, named).map_err(|refusal| self.explain(refusal))?;
        let files = Native::open(CURRENT_DIRECTORY, request.base, &request.options);
        let base = crate::fs::path::for_lookup(request.base);
        Ok(Entries { stream, files: files.map_err(|errno| Error::from(errno).at(base))? })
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
    pub fn walk_in<F: FileSystem>(&self, mut files: F) -> Result<Entries<F>, Error> {
        let request = self.request()?;
        if !request.base.is_empty() || self.options.confined {
            return Err(Fatal::Invalid.into());
        }
        let stream = Stream::open(&request, &mut files).map_err(|refusal| self.explain(refusal))?;
        Ok(Entries { stream, files })
    }

    /// A matcher that tells whether the search would return a path, if that were there. It has the
    /// exclusions, ignore files and other options, as far as the text of a path can show.
    ///
    /// ```
    /// let sources = rglob::Glob::new("**/*.c").exclude("/out").matcher()?;
    /// assert!(sources.matches("src/out/a.c")? && !sources.matches("out/a.c")?);
    /// # Ok::<(), rglob::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`EINVAL`](crate::Errno::EINVAL) under [`Flags::GITIGNORE`]. Otherwise as for [`Self::walk`].
    #[cfg(not(backend = "bare"))]
    pub fn matcher(&self) -> Result<Pattern, Error> {
        let named = &mut Native::for_named_files(CURRENT_DIRECTORY);
        let compiled = Patterns::of_search(&self.request()?, named);
        Pattern::of(self.clone(), compiled.map_err(|refusal| self.explain(refusal))?)
    }

    /// A matcher for the patterns alone.
    pub(super) fn into_pattern(self) -> Result<Pattern, Error> {
        let compiled = Patterns::new(&self.request()?.patterns, self.options.flags, self.budget)?;
        Pattern::of(self, compiled)
    }

    fn request(&self) -> Result<Request<'_>, Error> {
        self.problem.clone().map_or(Ok(()), Err)?;
        let threads = self.threads.unwrap_or(Threads::from_flags(self.options.flags));
        Ok(Request {
            patterns: Text::borrow_all(&self.patterns)?,
            excludes: Text::borrow_all(&self.excludes)?,
            ignore_files: Text::borrow_all(&self.ignore_files)?,
            global_ignore_file: self.global_ignore_file.as_ref().map(Text::as_bytes),
            ask_git: self.ask_git,
            work_tree: self.work_tree.as_ref().map(Text::as_bytes),
            base: self.base.as_ref().map_or(b"", Text::as_bytes),
            options: Options { threads, ..self.options },
            budget: self.budget,
        })
    }

    /// Names the file that a refusal concerns.
    fn explain(&self, refusal: Refusal) -> Error {
        let file = match refusal.culprit {
            Some(Culprit::IgnoreFile(index)) => self.ignore_files.get(index),
            Some(Culprit::GlobalIgnoreFile) => self.global_ignore_file.as_ref(),
            _ => None,
        };
        file.into_iter().map(Text::as_bytes).fold(refusal.into(), Error::at)
    }

    fn trying(
        mut self,
        culprit: Option<Culprit>,
        change: impl FnOnce(&mut Self) -> Result<(), Fatal>,
    ) -> Self {
        let refusal = change(&mut self).err().map(|fatal| Refusal { cause: fatal.into(), culprit });
        Self { problem: self.problem.or(refusal.map(Error::from)), ..self }
    }
}

impl core::str::FromStr for Glob {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        let glob = Self::new(pattern);
        glob.problem.clone().map_or(Ok(glob), Err)
    }
}

impl core::fmt::Debug for Glob {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        let mut out = f.debug_struct("Glob");
        out.field("patterns", &self.patterns).field("flags", &self.options.flags);
        out.finish_non_exhaustive()
    }
}
