//! The one sequence behind the C iterator, the Rust iterator and the command.

use super::Event;
use super::Search;
use crate::config::{Budget, Flags, Options};
use crate::error::{Errno, Fatal, Result};
use crate::fs::path::{PathBuf, join, split_name, trim_slashes};
use crate::fs::{FileType, Files, FsResult};
use crate::mem::bytes::before;
use crate::mem::{Boxed, List};
use crate::order::{Indices, Texts};
use crate::sys::Locale;

/// A match, or with `errno`, a path that could not be read.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub file_type: FileType,
    pub errno: Option<Errno>,
    /// The index of the first pattern that matches.
    pub pattern: u32,
}

/// The matches of an order that does not stream.
#[derive(Default)]
struct Collected {
    paths: Texts,
    entries: List<Entry>,
    /// Once they are sorted, the next is the last.
    order: Indices,
}

pub(crate) struct Stream {
    pub search: Search,
    /// Set when the walk is over, to why if it was cut short.
    ended: Option<Result<()>>,
    collected: Collected,
    /// That of the latest entry, with a NUL.
    path: PathBuf,
    is_at_directory: bool,
}

impl Stream {
    /// A stream whose search has yet to be compiled.
    pub fn new(options: Options, budget: Budget) -> Result<Boxed<Self>> {
        let locale = Locale::current(options.flags).snapshot()?;
        let search = Search::new(Options { merges: true, ..options }, budget, locale)?;
        Boxed::new(Self {
            search,
            ended: None,
            collected: Collected::default(),
            path: PathBuf::new(),
            is_at_directory: false,
        })
    }

    /// The path of the latest entry, with a NUL after it.
    pub fn terminated_path(&self) -> &[u8] {
        &self.path
    }

    pub fn path(&self) -> &[u8] {
        before(&self.path, self.path.len().saturating_sub(1))
    }

    /// An error is the last item: the search was cut short.
    pub fn next(&mut self, files: &mut dyn Files) -> Result<Option<Entry>> {
        while let Some(entry) = self.next_of_all(files)? {
            if !self.search.walk.is_skipped(self.path()) {
                self.is_at_directory = entry.file_type == FileType::Directory
                    || entry.errno.is_some()
                    || self.path().ends_with(b"/");
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }

    /// Skips what is below the latest entry if that is a directory or a failure, and otherwise the
    /// rest of the directory that holds it.
    pub fn skip(&mut self) -> Result<()> {
        let directory = match self.path() {
            b"" => return Ok(()),
            path if self.is_at_directory => join(&[trim_slashes(path), b"/"])?,
            path => List::of(split_name(path).0)?,
        };
        self.search.walk.skip(directory)
    }

    fn next_of_all(&mut self, files: &mut dyn Files) -> Result<Option<Entry>> {
        while self.ended.is_none() {
            match self.advance(files) {
                Ok(Some(entry)) => {
                    if entry.errno.is_some() && self.search.plan.options.flags.has(Flags::ERR) {
                        self.finish(Ok(()), files);
                    }
                    return Ok(Some(entry));
                }
                other => self.finish(other.map(drop), files),
            }
        }
        self.path.clear();
        let Collected { paths, entries, order } = &mut self.collected;
        let Some((index, &entry)) =
            order.pop().and_then(|index| Some((index, entries.get(index as usize)?)))
        else {
            return self.ended.replace(Ok(())).unwrap_or(Ok(())).map(|()| None);
        };
        self.path.extend_then(paths.get(index), 0).inspect_err(|_| order.clear())?;
        Ok(Some(entry))
    }

    /// Runs `call` with the latest path, and if descriptors are short, again with fewer held.
    pub fn with_descriptors<F: Files, T>(
        &mut self,
        files: &mut F,
        call: impl Fn(&mut F, &[u8]) -> FsResult<T>,
    ) -> Result<T, Errno> {
        loop {
            match call(files, self.path()).map_err(Errno::from) {
                Err(errno)
                    if errno.is_out_of_descriptors()
                        && (self.search.walk.dismiss_workers() || files.shed()) => {}
                result => return result,
            }
        }
    }

    /// Ends the search, and drops what it has collected.
    pub fn abandon(&mut self, files: &mut dyn Files) {
        self.search.rest(files);
        (self.ended, self.collected) = (Some(Ok(())), Collected::default());
    }

    /// The next entry that is not collected.
    fn advance(&mut self, files: &mut dyn Files) -> Result<Option<Entry>> {
        let Self { search, collected, path, .. } = self;
        let streams = search.order().streams();
        while let Some(event) = search.next(files)? {
            search.with_memory(|search| {
                path.clear();
                path.extend_then(search.path(event), 0)
            })?;
            let entry = match event {
                Event::Match(file_type) => {
                    Entry { file_type, errno: None, pattern: search.leaf().pattern }
                }
                Event::Failure(Errno::ENOENT) if search.plan.options.skips_missing => continue,
                Event::Failure(errno) => {
                    Entry { file_type: FileType::Unknown, errno: Some(errno), pattern: 0 }
                }
            };
            if streams || entry.errno.is_some() {
                return Ok(Some(entry));
            }
            search.hold(path.len())?;
            search.with_memory(|search| collected.push(search.path(event), entry))?;
        }
        Ok(None)
    }

    fn finish(&mut self, reason: Result<()>, files: &mut dyn Files) {
        self.search.walk.dismiss_workers();
        files.leave(None);
        let Collected { paths, order, .. } = &mut self.collected;
        let sorted = self.search.order().rank(paths).map(|ranked| *order = ranked);
        order.reverse();
        self.ended = Some(reason.and(sorted));
    }
}

impl Collected {
    fn push(&mut self, path: &[u8], entry: Entry) -> Result<()> {
        self.entries.reserve(1)?;
        self.paths.push(path, b"", false)?;
        self.entries.push(entry)
    }
}
