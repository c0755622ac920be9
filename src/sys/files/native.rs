//! The operating system's file system, as the engine's.

use super::base::Base;
use super::resolver::Resolver;
use super::shortcuts::Shortcuts;
use super::stretches::Scope;
use crate::config::{Flags, Threads};
use crate::error::{Errno, Fatal, Result};
use crate::fs::path::{PathBuf, for_lookup, split_name, terminate};
use crate::fs::{Files, FsResult, Listing, Metadata, PieceVisitor, Place, Progress, Reach};
use crate::mem::{Boxed, List};
use crate::profile;
use crate::sys::descriptor::{self, Fd, NO_FOLLOW, TO_LIST, TO_READ, TO_REFER, TO_SEARCH};
use alloc::boxed::Box;
use core::ffi::{CStr, c_int};

pub(crate) struct Native {
    resolver: Resolver,
    /// Only its capacity is used.
    buffer: List<u8>,
    /// The directory that is to be listed first.
    first: profile::Speed<Fd>,
    /// Only an iterator has a base of its own.
    base: profile::Iterators<Base>,
    shortcuts: profile::Workers<Shortcuts>,
}

impl Native {
    /// For one call. Relative paths start from `directory`.
    pub fn new(directory: c_int, flags: Flags) -> Self {
        Self::within(Scope::new(directory, false, flags))
    }

    fn within(scope: Scope) -> Self {
        Self {
            resolver: Resolver::new(scope),
            buffer: List::new(),
            first: profile::Speed::empty(),
            base: profile::Iterators::empty(),
            shortcuts: profile::Workers::empty(),
        }
    }

    /// For an iterator. Relative paths start from `path` in `directory`, or from that itself.
    pub fn open(
        directory: c_int,
        path: Option<&CStr>,
        confined: bool,
        flags: Flags,
    ) -> Result<Self, Errno> {
        let base = Base::open(directory, path)?;
        let mut native = Self::within(Scope::new(base.descriptor(), confined, flags));
        if confined {
            // An old kernel or a sandbox must not pass for an empty directory.
            Fd::open_beneath(base.descriptor(), c".", TO_REFER)?;
        }
        *native.base.room().ok_or(Errno::EINVAL)? = Some(base);
        Ok(native)
    }

    /// Refuses a descriptor that is no directory.
    pub fn check(directory: c_int) -> Result<(), Errno> {
        Base::open(directory, None).map(drop)
    }

    /// A method of [`Files`] that asks for its flag is left out of a build that lacks it.
    fn flags(&self) -> Flags {
        self.resolver.scope.flags
    }

    /// Where the paths of one call start. They need no resolver if they fit the kernel.
    fn base_of_call(&self) -> Option<c_int> {
        self.base.get().is_none().then_some(self.resolver.scope.base)
    }

    fn resolver(&mut self, place: Place<'_>) -> FsResult<&mut Resolver> {
        if let Some(base) = self.base.get_mut() {
            self.resolver.scope.base = base.for_path(place.path)?;
        }
        Ok(&mut self.resolver)
    }

    /// Runs `fstatat`, or a variant of it, on a path of the search.
    pub fn stat_with(
        &mut self,
        path: &[u8],
        follow: bool,
        stat: &dyn Fn(c_int, &CStr, c_int) -> Result<(), Errno>,
    ) -> FsResult<()> {
        let place = Place::apart(path);
        Ok(self.resolver(place)?.stat_with(place, follow, stat)?)
    }

    /// The metadata of a path of the search, which is not followed.
    #[cfg(feature = "std")]
    pub fn metadata(&mut self, path: &[u8]) -> FsResult<std::fs::Metadata> {
        let place = Place::apart(path);
        let file = self.resolver(place)?.open(place, TO_REFER | NO_FOLLOW)?;
        let found = std::fs::File::from(file.into_owned()).metadata();
        Ok(found.map_err(|error| Errno::from_raw(error.raw_os_error().unwrap_or(0)))?)
    }
}

impl Files for Native {
    fn list(&mut self, place: Place<'_>, listing: &mut Listing<'_>) -> FsResult<Progress> {
        // `**` enters no link, not even one that has just replaced a directory.
        let no_follow = if matches!(place.reach, Reach::Direct(_)) { NO_FOLLOW } else { 0 };
        let mut fd = match self.first.room().and_then(Option::take) {
            Some(fd) => fd,
            None => self.resolver(place)?.open(place, TO_LIST | no_follow)?,
        };
        match self.shortcuts.get_mut() {
            Some(shortcuts) => {
                fd.list_with_help(&mut self.buffer, listing, &mut || shortcuts.has_threads())?
            }
            None => fd.list(&mut self.buffer, listing)?,
        }
        self.resolver.keep(fd, place);
        Ok(Progress::Done)
    }

    fn status(&mut self, place: Place<'_>, follow: bool) -> FsResult<Metadata> {
        Ok(self.resolver(place)?.status(place, follow)?)
    }

    #[inline(always)] // Each return after a system call is mispredicted.
    fn find(&mut self, path: &CStr) -> FsResult<()> {
        Ok(descriptor::find(self.base_of_call().ok_or(Fatal::Bug)?, path)?)
    }

    #[inline(always)] // As `find`.
    fn lacks(&mut self, directory: &[u8]) -> bool {
        let mut buffer = PathBuf::new();
        let path = terminate(for_lookup(directory), &mut buffer).ok();
        let Some(((base, path), first)) = self.base_of_call().zip(path).zip(self.first.room())
        else {
            return false;
        };
        Fd::open(base, path, TO_LIST).map(|fd| *first = Some(fd)) == Err(Errno::ENOENT)
    }

    fn is_leaf(&mut self, directory: Place<'_>) -> bool {
        let Some(shortcuts) = self.shortcuts.get_mut() else { return false };
        if !(shortcuts.are_allowed || shortcuts.has_threads()) || self.resolver.scope.is_confined()
        {
            return false;
        }
        let mut known = shortcuts.device;
        let Ok(resolver) = self.resolver(directory) else { return false };
        let Ok(Some(device)) = resolver.lstat_with(directory, &descriptor::device_of_leaf) else {
            return false;
        };
        if known.is_none_or(|(latest, _)| latest != device) {
            let fd = resolver
                .open(directory, TO_SEARCH)
                .ok()
                .filter(|fd| fd.identity().is_some_and(|id| id.device == device));
            known = fd.map(|fd| (device, descriptor::counts_subdirectories(&fd)));
        }
        self.shortcuts.get_mut().into_iter().for_each(|shortcuts| shortcuts.device = known);
        known == Some((device, true))
    }

    fn allow_shortcuts(&mut self, threads: Threads, always: bool) {
        self.shortcuts = profile::Workers::with(|| Some(Shortcuts::new(threads, always)));
    }

    fn read_file(&mut self, place: Place<'_>, visit: &mut PieceVisitor<'_>) -> FsResult<()> {
        if !self.flags().has(Flags::GITIGNORE) {
            return Err(Fatal::Unsupported.into());
        }
        let fd = self.resolver(place)?.open(place, TO_READ)?;
        Ok(fd.read_bytes(&mut self.buffer, visit)?)
    }

    fn loops(&mut self, link: Place<'_>) -> Option<bool> {
        let path = self.flags().has(Flags::STAR).then(|| link.spelling())?;
        let ((parent, name), mut buffer) = (split_name(path), PathBuf::new());
        let parent = self.resolver(link).ok()?.open(Place::apart(parent), TO_SEARCH).ok()?;
        let name = terminate(name, &mut buffer).ok()?;
        Some(
            self.resolver
                .scope
                .open(parent.raw(), name, TO_REFER)
                .is_err_and(|errno| errno == Errno::ELOOP),
        )
    }

    fn locate(&mut self, place: Place<'_>, visit: &mut PieceVisitor<'_>) {
        let open = |resolver: &mut Resolver| resolver.open(Place::apart(place.path), TO_REFER).ok();
        if let Some(fd) = self
            .flags()
            .has(Flags::GITIGNORE)
            .then(|| self.resolver(place).ok().and_then(open))
            .flatten()
        {
            descriptor::locate(&fd, visit);
        }
    }

    fn leave(&mut self, len: Option<usize>) {
        self.resolver.leave(len);
    }

    fn twin(&mut self) -> Option<Box<dyn Files + Send>> {
        let mut scope = *profile::Workers::with(|| Some(self.resolver.scope)).get()?;
        scope.base = self.base.get_mut().map_or(Some(scope.base), Base::for_workers)?;
        let mut twin = Boxed::new(Self::within(scope)).ok()?;
        // It starts no thread of its own.
        twin.allow_shortcuts(Threads::ONE, true);
        Some(twin.into_inner())
    }

    fn shed(&mut self) -> bool {
        self.base.get_mut().is_some_and(Base::shed)
    }

    fn rest(&mut self) {
        self.resolver.leave(None);
    }
}
