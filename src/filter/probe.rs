//! Looking at files for the sake of ignore rules. A file that is absent is no error. Any other failure
//! may change the answer, so it is kept for the walk to report.

use crate::error::{Errno, Result};
use crate::fs::path::for_lookup;
use crate::fs::{Access, FileType, Metadata, Place};
use crate::mem::List;

pub(crate) struct Failure {
    pub path: List<u8>,
    pub errno: Errno,
}

/// Each method returns `None` if the file is absent, or if it has kept a failure.
pub(crate) struct Probe<'a, 'f> {
    pub(super) access: &'a mut Access<'f>,
    pub(super) failures: &'a mut List<Failure>,
}

impl Probe<'_, '_> {
    pub(super) fn fail<T>(&mut self, path: &[u8], errno: Errno) -> Result<Option<T>> {
        self.failures.push(Failure { path: List::of(for_lookup(path))?, errno })?;
        Ok(None)
    }

    /// `lstat`, or with `follow`, `stat`. What is outside a confined search counts as absent.
    pub(super) fn status(&mut self, place: Place, follow: bool) -> Result<Option<Metadata>> {
        match self.access.status(place, follow)? {
            Err(errno) if !errno.means_absence() && errno != Errno::EXDEV => {
                self.fail(place.path, errno)
            }
            found => Ok(found.ok()),
        }
    }

    /// Like [`Self::status`], but anything other than a regular file counts as absent.
    pub(super) fn regular_file(&mut self, place: Place, follow: bool) -> Result<Option<Metadata>> {
        Ok(self.status(place, follow)?.filter(|found| found.file_type == FileType::File))
    }

    pub(super) fn read(&mut self, place: Place, max_len: usize) -> Result<Option<List<u8>>> {
        match self.access.read(place, max_len)? {
            Err(errno) if errno != Errno::ENOENT => self.fail(place.path, errno),
            text => Ok(text.ok()),
        }
    }

    /// `realpath`. It is also `None` in a file system that has no such thing.
    pub(super) fn real_path(&mut self, path: &[u8]) -> Result<Option<List<u8>>> {
        match self.access.real_path(path)? {
            Err(errno) if errno != Errno::ENOSYS => self.fail(path, errno),
            real => Ok(real.ok()),
        }
    }
}
