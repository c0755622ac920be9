//! The builder with which a Rust program describes a search.

use super::bytes::{AsBytes, Text};
use super::entries::Entries;
use super::error::Error;
use super::pattern::Pattern;
use crate::config::{Budget, Flags, Options, Threads};
use crate::error::{Fatal, Limit};
use crate::filter::{AskGit, Repository};
use crate::fs::{FileSystem, FileType};
use crate::mem::boxed;
use crate::search::{Culprit, OnLeftOut, Patterns, Refusal, Request, Stream};
use crate::set::Normalize;
#[cfg(not(backend = "bare"))]
use crate::sys::{CURRENT_DIRECTORY, Native};
use alloc::vec::Vec;

/// A search to be run: patterns and options. The default has no pattern yet.
///
/// The matches of all patterns are merged into one sequence, which has each path once. They are
/// returned as they are found if the order is that of bytes, or under [`Flags::NOSORT`]. A program
/// that never calls `setlocale` gets byte order. For any other order they are collected first.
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
pub struct Glob {
    patterns: Vec<Text>,
    excludes: Vec<Text>,
    ignore_files: Vec<Text>,
    global_ignore_file: Option<Text>,
    normalize: Normalize,
    on_left_out: OnLeftOut,
    ask_git: AskGit,
    work_tree: Option<Text>,
    git_ceilings: Vec<Text>,
    base: Option<Text>,
    options: Options,
    budget: Budget,
    /// `None` leaves the number to the flags.
    threads: Option<Threads>,
    /// The first error in a method of the builder. It is returned when the search starts.
    error: Option<Error>,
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
    pub fn pattern(mut self, pattern: impl AsBytes) -> Self {
        let culprit = Culprit::Pattern(self.patterns.len());
        let added = Text::add(&mut self.patterns, &pattern);
        self.keep_error(added, Some(culprit))
    }

    /// Leaves out what `pattern` matches, and reads nothing below that.
    ///
    /// A pattern without an inner slash applies to names at any depth. Any other is a path, and
    /// applies however a search spells that path. `**` works, and wildcards match leading dots. A
    /// leading `!` takes nothing back, so it is refused under [`Flags::UNAMBIGUOUS`].
    pub fn exclude(mut self, pattern: impl AsBytes) -> Self {
        let culprit = Culprit::Exclude(self.excludes.len());
        let added = Text::add(&mut self.excludes, &pattern);
        self.keep_error(added, Some(culprit))
    }

    /// [`Self::exclude`] for any number of patterns.
    pub fn excludes(self, patterns: impl IntoIterator<Item = impl AsBytes>) -> Self {
        patterns.into_iter().fold(self, Self::exclude)
    }

    /// Lets the patterns and the exclusions match names in another spelling, such as Unicode's
    /// composed and decomposed `é`. Ignore files stay exact.
    ///
    /// `normal_form` gets components of patterns, and names, unless they are ASCII. It returns one
    /// fixed spelling for a text that has several, and `None` for any other. It has to leave the syntax of
    /// patterns as it is. A component that has a normal form is matched in it, against the normal forms of the
    /// listed names. A literal that matches none of them is looked up as it was typed. The function
    /// may be called on any thread of the search.
    pub fn normalize(
        mut self,
        normal_form: impl Fn(&[u8]) -> Option<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        let stored = boxed(normal_form).and_then(|function| self.normalize.set(function));
        self.keep_error(stored, None)
    }

    /// Leaves out what the rules in `file` ignore. They have git's syntax, and hold from the base
    /// directory down. A relative `file` is found from the current directory.
    ///
    /// A later file takes precedence over an earlier one. Under [`Flags::GITIGNORE`], git's own files
    /// take precedence over all of these.
    pub fn ignore_file(mut self, file: impl AsBytes) -> Self {
        let added = Text::add(&mut self.ignore_files, &file);
        self.keep_error(added, None)
    }

    /// Calls `tell` with each path that a walk comes to, but that an exclusion or an ignore rule leaves
    /// out. The path of a directory has a final slash. A path may come more than once.
    pub fn on_left_out(mut self, tell: impl Fn(&[u8]) + Send + Sync + 'static) -> Self {
        let stored = boxed(tell).and_then(|function| self.on_left_out.set(function));
        self.keep_error(stored, None)
    }

    /// For [`Flags::GITIGNORE`], names the file that git calls `core.excludesFile`. It need not exist.
    pub fn global_ignore_file(mut self, file: impl AsBytes) -> Self {
        let stored = Text::set(&mut self.global_ignore_file, &file);
        self.keep_error(stored, None)
    }

    /// Under [`Flags::GITIGNORE`], calls `ask` once for each repository that the search meets, with
    /// the real path of its root. The library itself never runs git.
    pub fn ask_git(mut self, ask: impl Fn(&[u8]) -> Repository + Send + Sync + 'static) -> Self {
        let stored = self.ask_git.set_describe(ask);
        self.keep_error(stored, None)
    }

    /// Calls `ask` for each `.gitignore` that is tracked, according to [`Self::ask_git`], but is not on
    /// disk. It gets the real path of the repository's root, and the file's path from there. If a
    /// sparse checkout has left the file out, `ask` should return its contents in git's index.
    pub fn ask_git_index(
        mut self,
        ask: impl Fn(&[u8], &[u8]) -> Option<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        let stored = self.ask_git.set_read_from_index(ask);
        self.keep_error(stored, None)
    }

    /// Makes a directory the root of a repository, whatever it holds, as `GIT_WORK_TREE` does.
    pub fn work_tree(mut self, directory: impl AsBytes) -> Self {
        let stored = Text::set(&mut self.work_tree, &directory);
        self.keep_error(stored, None)
    }

    /// Keeps the search for a repository from climbing into `directory`, as `GIT_CEILING_DIRECTORIES`
    /// does. Each further call adds another directory.
    pub fn git_ceiling(mut self, directory: impl AsBytes) -> Self {
        let added = Text::add(&mut self.git_ceilings, &directory);
        self.keep_error(added, None)
    }

    /// Lets the search for a repository climb past a mount point, as
    /// `GIT_DISCOVERY_ACROSS_FILESYSTEM` does.
    pub fn git_across_file_systems(mut self, crosses: bool) -> Self {
        self.options.git_crosses_file_systems = crosses;
        self
    }

    /// Lets ignore rules disregard ASCII case, as under git's `core.ignoreCase`.
    pub fn case_blind_rules(mut self, case_blind: bool) -> Self {
        self.options.case_blind_rules = case_blind;
        self
    }

    /// Treats a directory that does not exist as having no matches, rather than as an error.
    pub fn skip_missing(mut self, skips: bool) -> Self {
        self.options.skips_missing = skips;
        self
    }

    /// Neither reads nor returns anything below a match.
    pub fn prune(mut self, prunes: bool) -> Self {
        self.options.prunes = prunes;
        self
    }

    /// Lets no wildcard lead into a directory on another file system. A mount point can still be a
    /// match, and the literal directories with which a pattern begins may be anywhere.
    pub fn one_file_system(mut self, stays: bool) -> Self {
        self.options.one_file_system = stays;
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

    /// Starts relative patterns from `directory`, which is a path and not a pattern. An empty path
    /// means the current directory.
    pub fn base_dir(mut self, directory: impl AsBytes) -> Self {
        let stored = Text::set(&mut self.base, &directory);
        self.keep_error(stored, None)
    }

    /// Keeps `..`, absolute patterns and links from leading out of the base directory. A path that
    /// would leave it is an error, [`EXDEV`](crate::Errno::EXDEV). This needs Linux 5.6 or later.
    pub fn confine(mut self, confined: bool) -> Self {
        self.options.confined = confined;
        self
    }

    /// Returns only paths of at most `depth` names, and reads no deeper.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.options.max_depth = depth.try_into().ok();
        self
    }

    /// Returns only entries of this type. Each further call allows another type.
    pub fn file_type(mut self, file_type: FileType) -> Self {
        self.options.types |= file_type.bit();
        self
    }

    /// Like [`Self::file_type`], but a link has the type of its target, as with `find -xtype`. A dead
    /// link counts as a link. One whose target cannot be looked at is an error.
    pub fn target_type(mut self, file_type: FileType) -> Self {
        self.options.target_types |= file_type.bit();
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
        let request = self.request()?;
        let opened = Stream::open(&request, &mut Native::for_named_files(CURRENT_DIRECTORY));
        let stream = opened.map_err(|refusal| self.explain(refusal))?;
        let opened = Native::open(CURRENT_DIRECTORY, request.base, &request.options);
        let files = opened
            .map_err(|errno| Error::from(errno).at(crate::fs::path::for_lookup(request.base)))?;
        Ok(Entries { stream, files })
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
    /// [`EINVAL`](crate::Errno::EINVAL) with a base directory or confinement, which the file system has to
    /// provide itself. Otherwise the same as for a search of the operating system's files.
    pub fn walk_in<F: FileSystem>(&self, mut files: F) -> Result<Entries<F>, Error> {
        let request = self.request()?;
        if !request.base.is_empty() || self.options.confined {
            return Err(Fatal::Invalid.into());
        }
        let stream = Stream::open(&request, &mut files).map_err(|refusal| self.explain(refusal))?;
        Ok(Entries { stream, files })
    }

    /// A matcher that tells whether the search would return a path, if that path existed. It applies
    /// the exclusions, the ignore files and the other options, as far as the text of a path allows.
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
        let files = &mut Native::for_named_files(CURRENT_DIRECTORY);
        let compiled = Patterns::of_search(&self.request()?, files);
        Pattern::of(self.clone(), compiled.map_err(|refusal| self.explain(refusal))?)
    }

    /// A matcher for the patterns alone.
    pub(super) fn into_pattern(self) -> Result<Pattern, Error> {
        let compiled = Patterns::new(&self.request()?.patterns, self.options.flags, self.budget)?;
        Pattern::of(self, compiled)
    }

    pub(super) fn pattern_texts(&self) -> impl Iterator<Item = &[u8]> {
        self.patterns.iter().map(Text::as_bytes)
    }

    fn request(&self) -> Result<Request<'_>, Error> {
        if let Some(error) = &self.error {
            return Err(error.clone());
        }
        let threads = self.threads.unwrap_or(Threads::from_flags(self.options.flags));
        Ok(Request {
            patterns: Text::borrow_all(&self.patterns)?,
            excludes: Text::borrow_all(&self.excludes)?,
            ignore_files: Text::borrow_all(&self.ignore_files)?,
            global_ignore_file: self.global_ignore_file.as_ref().map(Text::as_bytes),
            normalize: self.normalize.clone(),
            on_left_out: self.on_left_out.clone(),
            ask_git: self.ask_git.clone(),
            work_tree: self.work_tree.as_ref().map(Text::as_bytes),
            git_ceilings: Text::borrow_all(&self.git_ceilings)?,
            base: self.base.as_ref().map_or(b"", Text::as_bytes),
            options: Options { threads, ..self.options },
            budget: self.budget,
        })
    }

    /// Converts a refusal, and adds the path of the file that it concerns.
    fn explain(&self, refusal: Refusal) -> Error {
        let file = match refusal.culprit {
            Some(Culprit::IgnoreFile(index)) => self.ignore_files.get(index),
            Some(Culprit::GlobalIgnoreFile) => self.global_ignore_file.as_ref(),
            _ => None,
        };
        let error = Error::from(refusal);
        match file {
            Some(file) => error.at(file.as_bytes()),
            None => error,
        }
    }

    /// Remembers the error in `result`, unless there has been an earlier one.
    fn keep_error(mut self, result: Result<(), Fatal>, culprit: Option<Culprit>) -> Self {
        if let (None, Err(fatal)) = (&self.error, result) {
            self.error = Some(Refusal { cause: fatal.into(), culprit }.into());
        }
        self
    }
}

impl core::str::FromStr for Glob {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        let glob = Self::new(pattern);
        match glob.error {
            Some(error) => Err(error),
            None => Ok(glob),
        }
    }
}

impl core::fmt::Debug for Glob {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        let mut out = f.debug_struct("Glob");
        out.field("patterns", &self.patterns).field("flags", &self.options.flags);
        out.finish_non_exhaustive()
    }
}
