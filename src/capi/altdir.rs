//! The five hooks of GLOB_ALTDIRFUNC, as a file system.

use super::layout::{Layout, StatBuffer};
use super::types::glob_t;
use crate::error::{Errno, Fatal};
use crate::fs::path::{PathBuf, terminate};
use crate::fs::{Files, FsResult, Listing, Metadata, Place, Progress};
use crate::sys::ErrnoSlot;
use core::ffi::CStr;
use core::mem::MaybeUninit;

pub(super) struct AltDir {
    pglob: *const glob_t,
    layout: &'static Layout,
    errno: ErrnoSlot,
}

impl AltDir {
    /// # Safety
    /// `pglob` must outlive the value, and each hook that a search needs must be null or behave
    /// like its namesake, with structs of this layout.
    pub unsafe fn new(pglob: *const glob_t, layout: &'static Layout, errno: ErrnoSlot) -> Self {
        Self { pglob, layout, errno }
    }

    /// # Safety
    /// `status` must be writable.
    unsafe fn stat(&self, path: &CStr, follow: bool, status: *mut StatBuffer) -> FsResult<()> {
        // SAFETY: by the contract of `new`. The buffer has room for what the hook writes.
        let (code, errno) = unsafe {
            let lstat =
                if self.layout.has_lstat && !follow { (*self.pglob).gl_lstat } else { None };
            let stat = lstat.or_else(|| (*self.pglob).gl_stat).ok_or(Fatal::Unsupported)?;
            self.errno.watch(|| stat(path.as_ptr(), status.cast()))
        };
        if code == 0 { Ok(()) } else { Err(errno.unwrap_or(Errno::ENOENT).into()) }
    }
}

impl Files for AltDir {
    fn list(&mut self, place: Place, listing: &mut Listing) -> FsResult<Progress> {
        let mut path = PathBuf::new();
        let path = terminate(place.spelling(), &mut path)?;
        // SAFETY: by the contract of `new`. The stream is used until it is closed, and an entry
        // until the next call of a hook.
        unsafe {
            let (open, read) =
                (*self.pglob).gl_opendir.zip((*self.pglob).gl_readdir).ok_or(Fatal::Unsupported)?;
            let (stream, errno) = self.errno.watch(|| open(path.as_ptr()));
            if stream.is_null() {
                // GNU make sets no errno.
                return Err(errno.unwrap_or(Errno::ENOENT).into());
            }
            let listed = loop {
                let (entry, errno) = self.errno.watch(|| read(stream));
                if entry.is_null() {
                    break errno.map_or(Ok(Progress::Done), |errno| Err(errno.into()));
                }
                let (name, file_type) = self.layout.entry(entry.cast());
                if let Err(fatal) = listing.add(name, file_type) {
                    break Err(fatal.into());
                }
            };
            if let Some(close) = (*self.pglob).gl_closedir {
                close(stream);
            }
            listed
        }
    }

    fn status(&mut self, place: Place, follow: bool) -> FsResult<Metadata> {
        let mut path = PathBuf::new();
        let path = terminate(place.spelling(), &mut path)?;
        let mut status = StatBuffer::default();
        // SAFETY: the buffer is a local.
        unsafe { self.stat(path, follow, &raw mut status) }?;
        Ok(self.layout.metadata(&status))
    }

    fn find(&mut self, path: &CStr) -> FsResult<()> {
        // SAFETY: the buffer is a temporary.
        unsafe { self.stat(path, false, MaybeUninit::uninit().as_mut_ptr()) }
    }
}
