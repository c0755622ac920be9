//! The one sequence behind the C iterator, the Rust iterator and the command.

use super::{Collected, Refusal, Request, Search};
use crate::config::{Flags, Options};
use crate::error::{Errno, Result};
use crate::fs::path::{PathBuf, join, split_name, trim_slashes};
use crate::fs::{FileType, Files, FsResult};
use crate::mem::{List, before, boxed};
use crate::sys::Locale;
use crate::walk::Event;
use alloc::boxed::Box;
use core::ffi::CStr;

/// A match, or with `errno`, a path that could not be read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub file_type: FileType,
    pub errno: Option<Errno>,
    /// The index of the first pattern that matches.
    pub pattern: u32,
}

pub(crate) struct Stream {
    search: Search,
    /// That of the latest entry, with a NUL.
    path: PathBuf,
    latest: Entry,
}

impl Stream {
    /// `named` is the file system in which the request's own paths are found.
    pub fn open(request: &Request, named: &mut dyn Files) -> Result<Box<Self>, Refusal> {
        let options = Options { merges: true, ..request.options };
        let locale = Locale::current(options.flags).snapshot()?;
        let search = Search::new(options, request.budget, locale)?;
        let mut stream = boxed(Self { search, path: PathBuf::new(), latest: Entry::default() })?;
        let search = &mut stream.search;
        search.compile(&request.patterns, crate::syntax::BareTilde::Checked)?;
        let [exclusions, ignore_files] =
            request.spelled_filters(false, named, &mut search.budget)?;
        let git = request.git_filter(named, &mut search.budget)?;
        exclusions.map_or(Ok(()), |filter| search.add_filter(filter))?;
        git.map_or(Ok(()), |filter| search.add_filter(filter))?;
        ignore_files.map_or(Ok(()), |filter| search.add_filter(filter))?;
        Ok(stream)
    }

    pub fn has_entry(&self) -> bool {
        !self.path.is_empty()
    }

    /// The path of the latest entry.
    pub fn c_path(&self) -> &CStr {
        self.path.c_str_from(0).unwrap_or_default()
    }

    pub fn path(&self) -> &[u8] {
        before(&self.path, self.path.len().saturating_sub(1))
    }

    /// An error is the last item: the search was cut short.
    pub fn next(&mut self, files: &mut dyn Files) -> Result<Option<Entry>> {
        loop {
            let entry = self.next_of_all(files).inspect_err(|_| self.abandon(files))?;
            if entry.is_none() || !self.search.walk.is_skipped(self.path()) {
                self.latest = entry.unwrap_or_default();
                return Ok(entry);
            }
        }
    }

    fn next_of_all(&mut self, files: &mut dyn Files) -> Result<Option<Entry>> {
        let Self { search, path, .. } = self;
        let mut entry = Entry::default();
        let mut set_path = |[directory, name]: [&[u8]; 2]| {
            path.clear();
            path.extend_all([directory, name, b"\0"])
        };
        let event = search.run(files, &mut |found| {
            (entry.file_type, entry.pattern) = (found.file_type, found.tag);
            set_path([found.directory, found.name]).map(|()| false)
        });
        match event? {
            Event::Paused => {}
            Event::Failure(errno) => {
                set_path([search.failed_path(), b""])?;
                entry.errno = Some(errno);
                if search.query.options.flags.has(Flags::ERR) {
                    search.end(files, false);
                }
            }
            Event::End => path.clear(),
        }
        Ok((!path.is_empty()).then_some(entry))
    }

    /// Skips what is below the latest entry if that is a directory or a failure, and otherwise the
    /// rest of the directory that holds it.
    pub fn skip(&mut self) -> Result<()> {
        let is_below = self.latest.file_type == FileType::Directory || self.latest.errno.is_some();
        let directory = match self.path() {
            b"" => return Ok(()),
            path if is_below || path.ends_with(b"/") => join(&[trim_slashes(path), b"/"])?,
            path => List::of(split_name(path).0)?,
        };
        self.search.walk.skip(directory)
    }

    /// Runs `call` with the latest path, and if memory or descriptors are short, again with less held.
    pub fn retrying<F: Files, T>(
        &mut self,
        files: &mut F,
        call: impl Fn(&mut F, &[u8]) -> FsResult<T>,
    ) -> Result<T, Errno> {
        loop {
            match call(files, self.path()).map_err(Errno::from) {
                Err(Errno::ENOMEM) if self.search.walk.dismiss_workers() => {}
                Err(errno)
                    if errno.is_out_of_descriptors()
                        && (self.search.walk.dismiss_workers() || files.shed()) => {}
                result => return result,
            }
        }
    }

    /// Ends the search, and drops what it has collected.
    pub fn abandon(&mut self, files: &mut dyn Files) {
        self.search.collected = Collected::default();
        self.search.end(files, false);
        self.path.clear();
    }
}
