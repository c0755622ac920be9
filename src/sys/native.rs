//! The operating system's file system, as the engine's.

use super::host::*;
use super::resolver::{Call, Resolver, Scope, identity, open};
use crate::config::{Flags, Options, Threads};
use crate::error::{Errno, Fatal, Result};
use crate::fs::path::{PATH_MAX, PathBuf, for_lookup, split_name, terminate};
use crate::fs::{
    FileId, FileType, Files, FsResult, Listing, Metadata, PieceVisitor, Place, Progress, Reach,
};
use crate::mem::{List, before, boxed, find, write_decimal};
use alloc::boxed::Box;
use core::ffi::{CStr, c_int};

/// The operating system's files.
pub struct Native {
    resolver: Resolver,
    base: Base,
    /// A path to the base from the current directory, with a final slash, unless it is that.
    base_path: List<u8>,
    /// The directory that is to be listed first.
    first: Option<Fd>,
    buffer: List<u8>,
    threads: Threads,
    /// A file is read to its end, even if that means waiting for a pipe.
    waits: bool,
}

/// The directory that relative paths start from, whatever the program does between two calls of an
/// iterator.
enum Base {
    /// The caller sees to it that the descriptor stays the same directory.
    Given,
    /// A directory that the caller has named.
    Opened { _fd: Fd },
    /// The current directory, which no path has needed yet.
    Current,
    /// It has been opened, so that `chdir` does no harm.
    Pinned(Fd),
    /// There is no descriptor to spare for it, so a `chdir` can only be noticed.
    Watched(Option<FileId>),
}

impl Native {
    /// For one call. Relative paths start from `directory`.
    pub(crate) fn new(directory: c_int, flags: Flags, threads: Threads) -> Self {
        let scope = Scope { base: directory, confined: false, long_paths: flags.has(Flags::STAR) };
        let (resolver, base_path, buffer) = (Resolver::new(scope), List::new(), List::new());
        Self { resolver, base: Base::Given, base_path, first: None, buffer, threads, waits: false }
    }

    /// For the files that a caller names, which may be pipes.
    pub(crate) fn for_named_files(directory: c_int) -> Self {
        Self { waits: true, ..Self::new(directory, Flags::empty(), Threads::ONE) }
    }

    /// For an iterator. Relative paths start from `path` in `directory`, or from that itself.
    pub(crate) fn open(directory: c_int, path: &[u8], options: &Options) -> Result<Self, Errno> {
        let &Options { confined, flags, threads, .. } = options;
        let mut native = Self::new(directory, flags, threads);
        if directory != CURRENT_DIRECTORY && !path.starts_with(b"/") {
            Self::check(directory)?;
            native.base_path.extend(b"/proc/self/fd/")?;
            write_decimal(directory as u64, 0, &mut native.base_path)?;
            native.base_path.push(b'/')?;
        }
        if !path.is_empty() {
            let fd = Fd::open(directory, terminate(path, &mut PathBuf::new())?, TO_SEARCH)?;
            native.base_path.extend_all([path, b"/"])?;
            (native.resolver.scope.base, native.base) = (fd.raw(), Base::Opened { _fd: fd });
        } else if directory == CURRENT_DIRECTORY {
            native.base = Base::Current;
        }
        native.resolver.scope.confined = confined;
        if confined {
            // An old kernel or a sandbox must not pass for an empty directory.
            open(native.resolver.scope.base, c".", TO_REFER, true)?;
        }
        Ok(native)
    }

    /// Refuses a descriptor that is no directory, in which every look-up would quietly fail.
    pub(crate) fn check(directory: c_int) -> Result<(), Errno> {
        let is_directory = directory == CURRENT_DIRECTORY
            || stat(directory, c"", true)?.file_type == FileType::Directory;
        if is_directory { Ok(()) } else { Err(Errno::ENOTDIR) }
    }

    fn resolver(&mut self, path: &[u8]) -> Result<&mut Resolver> {
        match self.base {
            Base::Current => self.pin(),
            Base::Watched(id) if !path.starts_with(b"/") && id != identity(CURRENT_DIRECTORY) => {
                return Err(Fatal::Moved);
            }
            _ => {}
        }
        Ok(&mut self.resolver)
    }

    #[cold]
    fn pin(&mut self) {
        let fd = Fd::open(CURRENT_DIRECTORY, c".", TO_SEARCH).ok();
        self.resolver.scope.base = fd.as_ref().map_or(CURRENT_DIRECTORY, Fd::raw);
        self.base = fd.map_or_else(|| Base::Watched(identity(CURRENT_DIRECTORY)), Base::Pinned);
    }

    /// Calls some `fstatat` for a path of the search.
    pub(crate) fn stat_with(&mut self, path: &[u8], follow: bool, stat: Call<()>) -> FsResult<()> {
        Ok(self.resolver(path)?.stat_with(Place::apart(path), follow, stat)?)
    }

    /// The metadata of a path of the search, which is not followed.
    #[cfg(all(feature = "std", not(adapter)))]
    pub(crate) fn metadata(&mut self, path: &[u8]) -> FsResult<std::fs::Metadata> {
        let fd = self.resolver(path)?.open(Place::apart(path), TO_REFER | THE_LINK)?;
        let found = fd.into_file().metadata();
        Ok(found.map_err(|error| Errno::from_raw(error.raw_os_error().unwrap_or(0)))?)
    }
}

impl Files for Native {
    fn list(&mut self, place: Place, listing: &mut Listing) -> FsResult<Progress> {
        // `**` enters no link, not even one that has just replaced a directory.
        let no_follow = if matches!(place.reach, Reach::Direct(_)) { NO_FOLLOW } else { 0 };
        let fd = match self.first.take() {
            Some(fd) => fd,
            None => self.resolver(place.path)?.open(place, TO_LIST | no_follow)?,
        };
        #[cfg(backend = "linux")]
        let fd = fd.list(&mut self.buffer, &mut self.threads, listing).map(|()| Some(fd))?;
        #[cfg(backend = "posix")]
        let fd = fd.list(listing)?;
        fd.into_iter().for_each(|fd| self.resolver.keep(fd, place));
        Ok(Progress::Done)
    }

    fn status(&mut self, place: Place, follow: bool) -> FsResult<Metadata> {
        Ok(self.resolver(place.path)?.status(place, follow)?)
    }

    #[inline(always)]
    fn find(&mut self, path: &CStr) -> FsResult<()> {
        Ok(stat(self.resolver.scope.base, path, false).map(drop)?)
    }

    fn lacks(&mut self, directory: &[u8]) -> bool {
        let mut buffer = PathBuf::new();
        let Ok(path) = terminate(for_lookup(directory), &mut buffer) else { return false };
        let opened = Fd::open(self.resolver.scope.base, path, TO_LIST);
        opened.map(|fd| self.first = Some(fd)) == Err(Errno::ENOENT)
    }

    fn read_file(&mut self, place: Place, visit: &mut PieceVisitor) -> FsResult<()> {
        // Of the files in the tree, git follows no link to a `.gitignore`.
        let no_follow = if matches!(place.reach, Reach::Below(_)) { NO_FOLLOW } else { 0 };
        let flags = TO_READ | no_follow | if self.waits { 0 } else { NO_WAIT };
        let fd = self.resolver(place.path)?.open(place, flags)?;
        self.buffer.pad(PATH_MAX, 0)?;
        while let len @ 1.. = fd.read(&mut self.buffer)? {
            visit(before(&self.buffer, len))?;
        }
        Ok(())
    }

    fn loops(&mut self, link: Place) -> Option<bool> {
        let ((parent, name), mut buffer) = (split_name(link.path), PathBuf::new());
        let parent = self.resolver(parent).ok()?.open(Place::apart(parent), TO_SEARCH).ok()?;
        let name = terminate(name, &mut buffer).ok()?;
        let opened = open(parent.raw(), name, TO_REFER, self.resolver.scope.confined);
        Some(opened.err() == Some(Errno::ELOOP))
    }

    fn real_path(&mut self, path: &[u8]) -> FsResult<List<u8>> {
        let base: &[u8] = match (&self.base, &*self.base_path) {
            _ if path.starts_with(b"/") => b"",
            (Base::Given, []) if self.resolver.scope.base != CURRENT_DIRECTORY => {
                return Err(Errno::ENOSYS.into());
            }
            (_, base) => base,
        };
        let (mut whole, mut real) = (PathBuf::new(), List::<u8>::new());
        whole.extend_all([base, for_lookup(path), b"\0"])?;
        real.pad(PATH_MAX, 0)?;
        let (text, room) = whole.c_str_from(0).zip(real.first_chunk_mut()).ok_or(Fatal::Bug)?;
        realpath(text, room)?;
        real.truncate(find(&real, 0).unwrap_or(0));
        // The libc looks up each directory on the way from the root.
        self.resolver.work +=
            whole.len().max(real.len()).saturating_pow(2) * crate::config::cost::REAL_PATH_FACTOR;
        Ok(real)
    }

    fn take_work(&mut self) -> usize {
        core::mem::take(&mut self.resolver.work)
    }

    fn leave(&mut self, len: Option<usize>) {
        self.resolver.leave(len);
    }

    fn for_worker(&mut self) -> Option<Box<dyn Files + Send + Sync>> {
        let mut own = Self::new(CURRENT_DIRECTORY, Flags::empty(), Threads::ONE);
        own.resolver.scope = self.resolver(b"/").ok()?.scope;
        if matches!(self.base, Base::Watched(_)) { None } else { Some(boxed(own).ok()?) }
    }

    fn shed(&mut self) -> bool {
        let Base::Pinned(fd) = &self.base else { return false };
        self.base = Base::Watched(identity(fd.raw()));
        self.resolver.scope.base = CURRENT_DIRECTORY;
        true
    }
}
