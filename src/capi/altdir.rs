//! The five hooks of `GLOB_ALTDIRFUNC`, as a file system for either walker.

use super::layout::{Layout, StatBuffer};
use super::types::glob_t;
use crate::error::{Errno, Fatal};
use crate::fs::{EntryVisitor, FileType, FsResult, Metadata, SimpleFiles};
use crate::sys::ErrnoSlot;
use core::ffi::CStr;

pub(super) struct AltDir {
    /// Each hook is read from here when it is needed, since the others may be uninitialised.
    pglob: *const glob_t,
    layout: &'static Layout,
    errno: ErrnoSlot,
}

impl AltDir {
    /// # Safety
    /// `pglob` must outlive the value. Each hook that the search needs must be null, or behave like
    /// the libc's function of the same name, with structs of this layout.
    pub unsafe fn new(pglob: *const glob_t, layout: &'static Layout, errno: ErrnoSlot) -> Self {
        Self { pglob, layout, errno }
    }

    #[inline(always)]
    fn stat(&self, path: &CStr, follow: bool) -> FsResult<Metadata> {
        let mut status = StatBuffer::default();
        // SAFETY: the caller of `new` vouches for the hooks, and the buffer has room for any layout.
        let (code, errno) = unsafe {
            let lstat =
                if self.layout.has_lstat && !follow { (*self.pglob).gl_lstat } else { None };
            let stat = lstat.or_else(|| (*self.pglob).gl_stat).ok_or(Fatal::Unsupported)?;
            self.errno.watch(|| stat(path.as_ptr(), status.as_mut_ptr().cast()))
        };
        if code != 0 {
            return Err(errno.unwrap_or(Errno::ENOENT).into());
        }
        Ok(self.layout.metadata(&status))
    }
}

impl SimpleFiles for AltDir {
    #[inline(always)]
    fn read_directory(&mut self, path: &CStr, visit: &mut EntryVisitor) -> FsResult<()> {
        // SAFETY: the caller of `new` vouches for the hooks. The stream is used only until it is
        // closed, and an entry only until the next call of a hook.
        unsafe {
            let open = (*self.pglob).gl_opendir.ok_or(Fatal::Unsupported)?;
            let read = (*self.pglob).gl_readdir.ok_or(Fatal::Unsupported)?;
            let (stream, errno) = self.errno.watch(|| open(path.as_ptr()));
            if stream.is_null() {
                // GNU make's hook fails without setting `errno`.
                return Err(errno.unwrap_or(Errno::ENOENT).into());
            }
            let listed = loop {
                let (entry, errno) = self.errno.watch(|| read(stream));
                if entry.is_null() {
                    break errno.map_or(Ok(()), |errno| Err(errno.into()));
                }
                let (name, file_type) = self.layout.entry(entry.cast());
                if let Err(fatal) = visit(name, file_type) {
                    break Err(fatal.into());
                }
            };
            if let Some(close) = (*self.pglob).gl_closedir {
                close(stream);
            }
            listed
        }
    }

    #[inline(always)]
    fn file_type(&mut self, path: &CStr, follow: bool) -> FsResult<FileType> {
        Ok(self.stat(path, follow)?.file_type)
    }
}

#[cfg(engine)]
mod for_engine {
    use super::AltDir;
    use crate::config::Budget;
    use crate::fs::path::{PathBuf, terminate};
    use crate::fs::{Descriptors, Files, FsResult, Listing, Metadata};
    use crate::fs::{Place, Progress, Shareable, SimpleFiles};

    impl Descriptors for AltDir {}
    impl Shareable for AltDir {}

    impl Files for AltDir {
        fn list(&mut self, place: Place, listing: &mut Listing) -> FsResult<Progress> {
            let add = &mut |name: &[u8], file_type| listing.add(name, file_type).map(drop);
            self.read_directory(terminate(place.spelling(), &mut PathBuf::new())?, add)?;
            Ok(Progress::Done)
        }

        fn status(&mut self, place: Place, follow: bool, _: &mut Budget) -> FsResult<Metadata> {
            self.stat(terminate(place.spelling(), &mut PathBuf::new())?, follow)
        }
    }
}
