//! The five hooks of GLOB_ALTDIRFUNC, as a file system.

use super::glob::glob_t;
use super::layout::{Layout, StatBuffer};
use crate::errno::{Errno, Result};
use crate::host::{CPath, EntryVisitor, FileSystem, Metadata};
use core::ffi::c_int;

/// Where `errno` is. Bare metal may have no such place.
#[derive(Clone, Copy)]
pub(super) struct ErrnoSlot(*mut c_int);

impl ErrnoSlot {
    /// # Safety
    /// On bare metal with `hooks`, `pglob` must be null or have `gl_errno` set.
    #[cfg_attr(target_os = "linux", expect(unused_variables))]
    pub unsafe fn find(pglob: *mut glob_t, hooks: bool) -> Self {
        // SAFETY: libc's function has no precondition; the rest is passed on to the caller.
        Self(unsafe {
            cfg_select! {
                target_os = "linux" => { libc::__errno_location() }
                _ => { if hooks && !pglob.is_null() { (*pglob).gl_errno } else { core::ptr::null_mut() } }
            }
        })
    }

    pub fn set(self, number: c_int) {
        // SAFETY: the slot is null, or valid on this thread for the whole call.
        if let Some(slot) = unsafe { self.0.as_mut() } {
            *slot = number;
        }
    }

    /// Runs a hook, and returns the error number that it left, if any.
    fn watch<T>(self, hook: impl FnOnce() -> T) -> (T, Option<Errno>) {
        self.set(0);
        let result = hook();
        // SAFETY: as in `set`.
        let left = unsafe { self.0.as_ref() }.copied().filter(|&number| number != 0);
        (result, left.map(Errno::from_raw))
    }
}

pub(super) struct AltDir {
    pglob: *const glob_t,
    layout: Layout,
    errno: ErrnoSlot,
}

impl AltDir {
    /// # Safety
    /// `pglob` must outlive the value, and each hook that a search needs must be null or behave
    /// like its namesake, with structs of this layout.
    pub unsafe fn new(pglob: *const glob_t, layout: Layout, errno: ErrnoSlot) -> Self {
        Self { pglob, layout, errno }
    }
}

impl FileSystem for AltDir {
    fn read_dir(&mut self, path: &[u8], visit: &mut EntryVisitor<'_>) -> Result<()> {
        let path = CPath::join(&[path])?;
        // SAFETY: by the contract of `new`. The stream is used until it is closed, and an entry
        // until the next call of a hook.
        unsafe {
            let (open, read) =
                (*self.pglob).gl_opendir.zip((*self.pglob).gl_readdir).ok_or(Errno::ENOSYS)?;
            let (stream, errno) = self.errno.watch(|| open(path.as_c_str().as_ptr()));
            if stream.is_null() {
                // GNU make sets no errno.
                return Err(errno.unwrap_or(Errno::ENOENT));
            }
            let failure = loop {
                let (entry, errno) = self.errno.watch(|| read(stream));
                if entry.is_null() {
                    break errno;
                }
                let (name, file_type) = self.layout.entry(entry.cast());
                if visit(name, file_type).is_break() {
                    break None;
                }
            };
            if let Some(close) = (*self.pglob).gl_closedir {
                self.errno.watch(|| close(stream));
            }
            failure.map_or(Ok(()), Err)
        }
    }

    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata> {
        let path = CPath::join(&[path])?;
        let mut status = StatBuffer::default();
        // SAFETY: by the contract of `new`. The buffer has room for what the hook writes.
        let (code, errno) = unsafe {
            let lstat =
                if self.layout.has_lstat && !follow { (*self.pglob).gl_lstat } else { None };
            let stat = lstat.or_else(|| (*self.pglob).gl_stat).ok_or(Errno::ENOSYS)?;
            self.errno.watch(|| stat(path.as_c_str().as_ptr(), status.as_mut_ptr().cast()))
        };
        if code == 0 {
            Ok(self.layout.metadata(&status))
        } else {
            Err(errno.unwrap_or(Errno::ENOENT))
        }
    }
}
