//! A search that yields one entry at a time. It is behind the C iterator, the Rust iterator and the
//! command.

use super::{Collected, Grouping, Refusal, Request, Search};
use crate::config::Flags;
use crate::error::{Errno, Result};
use crate::fs::path::{PathBuf, join, split_name, trim_slashes};
use crate::fs::{FileType, Files, FsResult};
use crate::mem::{List, before, boxed};
use crate::syntax::BareTilde;
use crate::sys::Locale;
use crate::walk::Event;
use alloc::boxed::Box;
use core::ffi::CStr;

/// A match, or a path that could not be read. The [`Stream`] holds the path itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub file_type: FileType,
    /// Why the path could not be read, if it is not a match.
    pub errno: Option<Errno>,
    /// The index of the first pattern that matches.
    pub pattern: u32,
}

impl Entry {
    pub fn failure(errno: Errno) -> Self {
        Self { errno: Some(errno), ..Self::default() }
    }
}

pub(crate) struct Stream {
    search: Search,
    latest: Entry,
    /// The path of the latest entry, with a NUL. It is empty before the first and after the last.
    path: PathBuf,
}

impl Stream {
    /// Compiles a request. Its ignore files are read from `files`.
    pub fn open(request: &Request, files: &mut dyn Files) -> Result<Box<Self>, Refusal> {
        let locale = Locale::current(request.options.flags).snapshot()?;
        let normalize = request.normalize.clone();
        let search =
            Search::new(request.options, Grouping::Merged, request.budget, locale, normalize)?;
        let mut stream = boxed(Self { search, latest: Entry::default(), path: PathBuf::new() })?;
        let search = &mut stream.search;
        search.walk.on_left_out = request.on_left_out.clone();
        search.compile(&request.patterns, BareTilde::Checked)?;
        let base = request.base_for_search(files)?;
        if let Some(filter) = request.exclusion_filter(&base, Some(files), &mut search.budget)? {
            search.add_filter(filter)?;
        }
        let ignore_files = request.ignore_file_filter(&base, files, &mut search.budget)?;
        if let Some(filter) = request.git_filter(files, &mut search.budget)? {
            search.add_filter(filter)?;
        }
        if let Some(filter) = ignore_files {
            search.add_filter(filter)?;
        }
        Ok(stream)
    }

    pub fn has_entry(&self) -> bool {
        !self.path.is_empty()
    }

    /// The path of the latest entry.
    pub fn path(&self) -> &[u8] {
        before(&self.path, self.path.len().saturating_sub(1))
    }

    pub fn c_path(&self) -> &CStr {
        self.path.c_str_from(0).unwrap_or_default()
    }

    /// The next entry. An error is the last item, and means that the search was cut short.
    pub fn next(&mut self, files: &mut dyn Files) -> Result<Option<Entry>> {
        loop {
            let entry = self.next_even_if_skipped(files).inspect_err(|_| self.abandon(files))?;
            if entry.is_none() || !self.search.walk.skips.covers(self.path()) {
                self.latest = entry.unwrap_or_default();
                return Ok(entry);
            }
        }
    }

    fn next_even_if_skipped(&mut self, files: &mut dyn Files) -> Result<Option<Entry>> {
        let Self { search, path, .. } = self;
        let mut entry = Entry::default();
        path.clear();
        let event = search.run(files, &mut |found| {
            entry = Entry { file_type: found.file_type, errno: None, pattern: found.tag };
            path.extend_all([found.directory, found.name, b"\0"])?;
            Ok(false)
        })?;
        match event {
            Event::Paused => Ok(Some(entry)),
            Event::Failure(errno) => {
                path.extend_all([search.failed_path(), b"\0"])?;
                if search.query.options.flags.has(Flags::ERR) {
                    search.stop(files);
                }
                Ok(Some(Entry::failure(errno)))
            }
            Event::End => Ok(None),
        }
    }

    /// If the latest entry is a directory or a failure, skips everything below it. Otherwise skips
    /// the rest of the directory that holds it.
    pub fn skip(&mut self) -> Result<()> {
        let skips_below =
            self.latest.file_type == FileType::Directory || self.latest.errno.is_some();
        let directory = match self.path() {
            b"" => return Ok(()),
            path if skips_below || path.ends_with(b"/") => join(&[trim_slashes(path), b"/"])?,
            path => List::of(split_name(path).0)?,
        };
        self.search.walk.skips.add(directory)
    }

    /// Runs `call` with the latest path. If it fails for lack of memory or descriptors, the search
    /// gives up what it can spare, and the call is made again.
    pub fn retrying<F: Files, T>(
        &mut self,
        files: &mut F,
        call: impl Fn(&mut F, &[u8]) -> FsResult<T>,
    ) -> Result<T, Errno> {
        loop {
            let result = call(files, self.path()).map_err(Errno::from);
            let walk = &mut self.search.walk;
            let has_freed_some = match result {
                Err(Errno::ENOMEM) => walk.dismiss_workers(),
                Err(errno) if errno.is_out_of_descriptors() => {
                    walk.dismiss_workers() || files.release_descriptor()
                }
                _ => false,
            };
            if !has_freed_some {
                return result;
            }
        }
    }

    /// Ends the search, and drops what it has collected.
    pub fn abandon(&mut self, files: &mut dyn Files) {
        self.search.collected = Collected::default();
        self.search.stop(files);
        self.path.clear();
    }
}
