//! The operating system's files, for the simple walker.

use super::RecordBuffer;
use super::host::{Fd, TO_LIST, stat};
use crate::config::{Flags, Threads};
use crate::fs::{EntryVisitor, FileType, FsResult, SimpleFiles};
use core::ffi::{CStr, c_int};

/// The files that relative paths name from one directory.
pub(crate) struct FilesAt {
    /// A descriptor of that directory, or `AT_FDCWD`.
    directory: c_int,
    /// How many threads may read one huge directory.
    threads: Threads,
    records: RecordBuffer,
}

impl FilesAt {
    /// The files for a call of `glob` with these flags.
    pub fn new(directory: c_int, flags: Flags) -> Self {
        Self { directory, threads: Threads::Environment(flags), records: RecordBuffer::new() }
    }
}

impl SimpleFiles for FilesAt {
    #[inline(always)] // After a system call, each return is mispredicted.
    fn read_directory(&mut self, path: &CStr, visit: &mut EntryVisitor) -> FsResult<()> {
        Fd::open(self.directory, path, TO_LIST)?.for_each_entry(
            &mut self.records,
            &mut self.threads,
            visit,
        )?;
        Ok(())
    }

    #[inline(always)] // After a system call, each return is mispredicted.
    fn file_type(&mut self, path: &CStr, follow: bool) -> FsResult<FileType> {
        Ok(stat(self.directory, path, follow)?.file_type)
    }
}
