//! The kernel's file system.

#[cfg(extended)]
use super::read_ahead::ReadAhead;
use super::records;
use super::resolver::{Resolver, Scope};
use crate::errno::Result;
use crate::flags::Flags;
use crate::host::{EntryVisitor, FileSystem, Listing, Metadata, Tree};
use alloc::vec::Vec;

/// How many threads read directories, the caller's included. Zero suits the number to the machine.
#[derive(Clone, Copy)]
#[cfg_attr(not(extended), expect(dead_code))]
pub(crate) struct Threads {
    pub count: usize,
    /// `RGLOB_THREADS` overrides the count.
    pub from_environment: bool,
}

impl Threads {
    /// `count`, or if the caller named none, what the flags ask for.
    pub fn new(count: Option<usize>, flags: Flags, from_environment: bool) -> Self {
        let by_flags = usize::from(!flags.has(Flags::PARALLEL));
        Self {
            count: count.unwrap_or(by_flags),
            from_environment: from_environment && count.is_none(),
        }
    }
}

pub(crate) struct Native {
    resolver: Resolver,
    buffer: Vec<u8>,
    #[cfg(extended)]
    read_ahead: ReadAhead,
}

impl Native {
    pub fn new(
        scope: Scope,
        #[cfg_attr(not(extended), expect(unused_variables))] threads: Threads,
    ) -> Self {
        Self {
            resolver: Resolver::new(scope),
            buffer: Vec::new(),
            #[cfg(extended)]
            read_ahead: ReadAhead::new(scope, threads),
        }
    }

    /// Runs `fstatat`, or a variant of it, on a path of the search.
    #[cfg(all(extended, feature = "capi"))]
    pub fn stat_with(
        &mut self,
        path: &[u8],
        follow: bool,
        stat: impl Fn(i32, &core::ffi::CStr, i32) -> Result<()>,
    ) -> Result<()> {
        self.with_descriptors(|resolver| resolver.stat_with(path, follow, &stat))
    }

    /// Opens a path of the search without following it or gaining any access to it.
    #[cfg(feature = "std")]
    pub fn open_path(&mut self, path: &[u8]) -> Result<std::os::fd::OwnedFd> {
        self.with_descriptors(|resolver| resolver.open(path, libc::O_PATH | libc::O_NOFOLLOW))
            .map(super::descriptor::Fd::into_owned)
    }

    /// Runs `call`, and if the workers may have taken the last descriptor, again without them.
    fn with_descriptors<T>(&mut self, call: impl Fn(&mut Resolver) -> Result<T>) -> Result<T> {
        match call(&mut self.resolver) {
            #[cfg(extended)]
            Err(errno) if errno.is_out_of_descriptors() && self.read_ahead.give_up() => {
                call(&mut self.resolver)
            }
            result => result,
        }
    }
}

impl FileSystem for Native {
    fn read_dir(&mut self, path: &[u8], visit: &mut EntryVisitor<'_>) -> Result<()> {
        self.list(path, Listing::EVERYTHING, visit)
    }

    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata> {
        self.with_descriptors(|resolver| resolver.stat(path, follow))
    }

    #[cfg(extended)]
    fn read_file(
        &mut self,
        path: &[u8],
        visit: &mut dyn FnMut(&[u8]) -> core::ops::ControlFlow<()>,
    ) -> Result<()> {
        // If a pipe or a terminal has just replaced the file, opening it must do no harm.
        let flags = libc::O_RDONLY | libc::O_NONBLOCK | libc::O_NOCTTY;
        let fd = self.with_descriptors(|resolver| resolver.open(path, flags))?;
        fd.read_bytes(&mut self.buffer, visit)
    }
}

impl Tree for Native {
    fn files(&mut self) -> &mut dyn FileSystem {
        self
    }

    fn list(&mut self, path: &[u8], listing: Listing, visit: &mut EntryVisitor<'_>) -> Result<()> {
        #[cfg(extended)]
        if let Some(records) = self.read_ahead.take(path, &mut self.buffer) {
            let _ = records::visit(&records, listing.sieve, visit);
            return Ok(());
        }
        let fd =
            self.with_descriptors(|resolver| resolver.open_directory(path, listing.reached))?;
        fd.read_records(&mut self.buffer, &mut |records| {
            records::visit(records, listing.sieve, visit)
        })?;
        if listing.goes_deeper {
            self.resolver.keep(fd, path);
        }
        Ok(())
    }

    #[cfg(extended)]
    fn reads_ahead(&mut self) -> bool {
        self.read_ahead.is_enabled()
    }

    #[cfg(extended)]
    fn expect(&mut self, next: &mut crate::host::Announcer<'_>) {
        self.read_ahead.expect(next);
    }

    #[cfg(extended)]
    fn forget(&mut self, directory: &[u8]) {
        self.read_ahead.forget(directory);
    }

    fn rest(&mut self) {
        self.resolver.close_anchors();
        #[cfg(extended)]
        self.read_ahead.rest();
    }
}
