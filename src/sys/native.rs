//! The operating system's files, for the engine.

use super::host::*;
use super::resolver::{Call, Resolver, Scope, identity, open};
use crate::config::{Budget, Flags, Options, Threads, cost};
use crate::error::{Errno, Fatal, FsError, Result};
use crate::fs::path::{PATH_MAX, PathBuf, for_lookup, split_name, terminate};
use crate::fs::{Descriptors, FileId, Files, FsResult, Listing, Metadata, PieceVisitor};
use crate::fs::{Place, Progress, Reach, Shareable};
use crate::mem::{List, before, boxed, find, write_decimal};
use alloc::boxed::Box;
use core::ffi::{CStr, c_int};

/// The operating system's files.
pub struct Native {
    resolver: Resolver,
    base: Base,
    /// A path of the base for `realpath`, with a final slash. It is empty if the current directory
    /// will do, or if no such path is known.
    base_path: List<u8>,
    records: super::RecordBuffer,
    /// How many threads may read one huge directory.
    threads: Threads,
    /// A file is read to its end, even if that means waiting for a pipe.
    waits_for_pipes: bool,
}

/// The directory that relative paths start from. It has to stay the same, whatever the program does
/// between two calls of an iterator.
enum Base {
    /// The caller has given a descriptor, and sees to it that this stays the same directory.
    Given,
    /// The caller has named a directory, which is held open.
    Opened { _fd: Fd },
    /// The current directory is held open, so that a `chdir` does no harm.
    Pinned(Fd),
    /// There is no descriptor to spare for the current directory, so a `chdir` can only be noticed.
    Watched(Option<FileId>),
}

impl Native {
    /// The files for one call of `glob`. Relative paths start from `directory`.
    pub(crate) fn new(directory: c_int, flags: Flags, threads: Threads) -> Self {
        let allows_long_paths = flags.has(Flags::STAR);
        Self {
            resolver: Resolver::new(Scope {
                base: directory,
                is_confined: false,
                allows_long_paths,
            }),
            base: Base::Given,
            base_path: List::new(),
            records: List::new(),
            threads,
            waits_for_pipes: false,
        }
    }

    /// The files that a caller names itself, such as ignore files. Those may be pipes.
    pub(crate) fn for_named_files(directory: c_int) -> Self {
        Self { waits_for_pipes: true, ..Self::new(directory, Flags::empty(), Threads::ONE) }
    }

    /// The files for an iterator. Relative paths start from `base` in `directory`. An empty `base`
    /// means `directory` itself.
    pub(crate) fn open(directory: c_int, base: &[u8], options: &Options) -> Result<Self, Errno> {
        let mut native = Self::new(directory, options.flags, options.threads);
        if directory != CURRENT_DIRECTORY && !base.starts_with(b"/") {
            super::check_directory(directory)?;
            native.base_path.extend(b"/proc/self/fd/")?;
            write_decimal(directory as u64, 0, &mut native.base_path)?;
            native.base_path.push(b'/')?;
        } else if options.flags.has(Flags::GITIGNORE) && !base.starts_with(b"/") {
            // git's rules need real paths, which a later `chdir` must not change.
            if let Ok(current) = FsError::separate(real_path_of(c"."))? {
                native.base_path.extend_all([&current, b"/"])?;
            }
        }
        if !base.is_empty() {
            let fd = Fd::open(directory, terminate(base, &mut PathBuf::new())?, TO_SEARCH)?;
            native.base_path.extend_all([base, b"/"])?;
            native.resolver.scope.base = fd.raw();
            native.base = Base::Opened { _fd: fd };
        }
        if options.confined {
            native.resolver.scope.is_confined = true;
            // A kernel or a sandbox that refuses confinement must not pass for an empty directory.
            open(native.resolver.scope.base, c".", TO_REFER, true)?;
        }
        // This comes last, since it may take the only descriptor.
        if base.is_empty() && directory == CURRENT_DIRECTORY {
            native.pin_current_directory();
        }
        Ok(native)
    }

    /// The resolver, once it is sure to resolve `path` from the right directory.
    fn resolver_for(&mut self, path: &[u8]) -> Result<&mut Resolver> {
        match self.base {
            Base::Watched(id) if !path.starts_with(b"/") && id != identity(CURRENT_DIRECTORY) => {
                Err(Fatal::Moved)
            }
            _ => Ok(&mut self.resolver),
        }
    }

    fn pin_current_directory(&mut self) {
        self.base = match Fd::open(CURRENT_DIRECTORY, c".", TO_SEARCH) {
            Ok(fd) => {
                self.resolver.scope.base = fd.raw();
                Base::Pinned(fd)
            }
            Err(_) => Base::Watched(identity(CURRENT_DIRECTORY)),
        };
    }

    /// Runs `resolve` for `path`, and charges the budget for the kernel's work.
    #[inline(always)]
    fn resolve<T>(
        &mut self,
        path: &[u8],
        budget: &mut Budget,
        resolve: impl FnOnce(&mut Resolver) -> Result<T, Errno>,
    ) -> FsResult<T> {
        let resolver = self.resolver_for(path)?;
        resolver.resolved_bytes = 0;
        let result = resolve(resolver);
        budget.spend_work(resolver.resolved_bytes.saturating_mul(cost::PATH_BYTE))?;
        Ok(result?)
    }

    /// Calls the given `fstatat` with the arguments that name a path of the search.
    pub(crate) fn stat_with(&mut self, path: &[u8], follow: bool, stat: Call<()>) -> FsResult<()> {
        Ok(self.resolver_for(path)?.stat_with(Place::unrelated(path), follow, stat)?)
    }

    /// The metadata of a path of the search. A symlink is not followed.
    #[cfg(all(feature = "std", not(adapter)))]
    pub(crate) fn metadata(&mut self, path: &[u8]) -> FsResult<std::fs::Metadata> {
        let fd = self.resolver_for(path)?.open(Place::unrelated(path), TO_REFER | THE_LINK)?;
        let found = fd.into_file().metadata();
        Ok(found.map_err(|error| Errno::from_raw(error.raw_os_error().unwrap_or(0)))?)
    }

    /// Adds the entries of an open directory to `listing`, and returns the descriptor if it is
    /// still open.
    #[inline(always)]
    fn read_entries(&mut self, fd: Fd, listing: &mut Listing) -> FsResult<Option<Fd>> {
        #[cfg(backend = "linux")]
        {
            let add = &mut |records: &[u8]| super::unix::prefilter::add_records(records, listing);
            fd.read_all_records(&mut self.records, &mut self.threads, add)?;
            Ok(Some(fd))
        }
        #[cfg(not(backend = "linux"))]
        fd.for_each_entry(&mut self.records, &mut self.threads, &mut |name, file_type| {
            listing.add(name, file_type).map(drop)
        })
    }
}

impl Files for Native {
    /// Most paths are resolved from an open directory, and each method charges for that part itself.
    fn path_byte_cost(&self) -> usize {
        1
    }

    fn list(&mut self, place: Place, listing: &mut Listing) -> FsResult<Progress> {
        // `**` enters no symlink, not even one that has just replaced a directory.
        let flags =
            if matches!(place.reach, Reach::Direct(_)) { TO_LIST | NO_FOLLOW } else { TO_LIST };
        let fd =
            self.resolve(place.path, listing.budget, |resolver| resolver.open(place, flags))?;
        if let Some(fd) = self.read_entries(fd, listing)? {
            self.resolver.keep(fd, place);
        }
        Ok(Progress::Done)
    }

    fn status(&mut self, place: Place, follow: bool, budget: &mut Budget) -> FsResult<Metadata> {
        self.resolve(place.path, budget, |resolver| resolver.status(place, follow))
    }

    fn read_file(
        &mut self,
        place: Place,
        budget: &mut Budget,
        visit: &mut PieceVisitor,
    ) -> FsResult<()> {
        const PIECE_BYTES: usize = 16 << 10;

        let mut flags = TO_READ;
        // git follows no symlink to a `.gitignore` in the tree.
        if matches!(place.reach, Reach::Below(_)) {
            flags |= NO_FOLLOW;
        }
        if !self.waits_for_pipes {
            flags |= NO_WAIT;
        }
        let fd = self.resolve(place.path, budget, |resolver| resolver.open(place, flags))?;
        let mut piece = List::<u8>::new();
        piece.pad(PIECE_BYTES, 0)?;
        while let len @ 1.. = fd.read(&mut piece)? {
            visit(before(&piece, len), budget)?;
        }
        Ok(())
    }

    /// Resolving the link from its own directory leaves the links on the way there out of the count.
    fn is_link_loop(&mut self, link: Place, budget: &mut Budget) -> FsResult<Option<bool>> {
        let (directory, name) = split_name(link.path);
        let place = Place::unrelated(directory);
        let directory =
            self.resolve(directory, budget, |resolver| resolver.open(place, TO_SEARCH))?;
        let is_confined = self.resolver.scope.is_confined;
        let opened =
            open(directory.raw(), terminate(name, &mut PathBuf::new())?, TO_REFER, is_confined);
        Ok(Some(opened.err() == Some(Errno::ELOOP)))
    }

    fn real_path(&mut self, path: &[u8], budget: &mut Budget) -> FsResult<List<u8>> {
        let is_absolute = path.starts_with(b"/");
        let has_descriptor =
            matches!(self.base, Base::Given) && self.resolver.scope.base != CURRENT_DIRECTORY;
        if !is_absolute && has_descriptor && self.base_path.is_empty() {
            return Err(Errno::ENOSYS.into());
        }
        let base: &[u8] = if is_absolute { b"" } else { &self.base_path };
        let mut whole = PathBuf::new();
        whole.extend_all([base, for_lookup(path), b"\0"])?;
        let real = real_path_of(whole.c_str_from(0).ok_or(Fatal::Bug)?)?;
        let len = whole.len().max(real.len());
        budget.spend_work(len.saturating_pow(2).saturating_mul(cost::REAL_PATH_FACTOR))?;
        Ok(real)
    }
}

fn real_path_of(path: &CStr) -> FsResult<List<u8>> {
    let mut real = List::<u8>::new();
    real.pad(PATH_MAX, 0)?;
    realpath(path, real.first_chunk_mut().ok_or(Fatal::Bug)?)?;
    real.truncate(find(&real, 0).unwrap_or(0));
    Ok(real)
}

impl Descriptors for Native {
    fn return_to(&mut self, len: usize) {
        self.resolver.return_to(len);
    }

    fn close_directories(&mut self) {
        self.resolver.close_all();
    }

    fn release_descriptor(&mut self) -> bool {
        let Base::Pinned(fd) = &self.base else { return false };
        self.base = Base::Watched(identity(fd.raw()));
        self.resolver.scope.base = CURRENT_DIRECTORY;
        true
    }
}

impl Shareable for Native {
    fn for_worker(&mut self) -> Option<Box<dyn Files + Send + Sync>> {
        // A worker could not notice a `chdir` at the right moment.
        if matches!(self.base, Base::Watched(_)) {
            return None;
        }
        let mut copy = Self::new(CURRENT_DIRECTORY, Flags::empty(), Threads::ONE);
        copy.resolver.scope = self.resolver.scope;
        Some(boxed(copy).ok()?)
    }
}
