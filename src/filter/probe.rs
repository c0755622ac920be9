//! Looking at files for the sake of ignore rules. A file that is absent is no error. Any other failure
//! may change the answer, so it is kept for the walk to report.

use crate::error::{Errno, Result};
use crate::fs::path::for_lookup;
use crate::fs::{Access, Metadata, Place};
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

    pub(super) fn stat(&mut self, place: Place) -> Result<Option<Metadata>> {
        let found = self.access.status(place, true)?;
        self.keep_failure(place, found)
    }

    pub(super) fn lstat(&mut self, place: Place) -> Result<Option<Metadata>> {
        let found = self.access.status(place, false)?;
        self.keep_failure(place, found)
    }

    /// What is outside a confined search counts as absent.
    fn keep_failure(
        &mut self,
        place: Place,
        found: Result<Metadata, Errno>,
    ) -> Result<Option<Metadata>> {
        match found {
            Err(errno) if !errno.means_absence() && errno != Errno::EXDEV => {
                self.fail(place.path, errno)
            }
            found => Ok(found.ok()),
        }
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
