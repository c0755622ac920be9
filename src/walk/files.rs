//! The walk's access to the file system, charged against the limits.

use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::flags::EXTENDED;
use crate::host::{FileType, Listing, Metadata, Sieve, Tree};
use crate::options::{Limits, spend};
use crate::path::for_lookup;
use alloc::vec::Vec;
use core::ops::ControlFlow;

/// The outer error ends the search. The inner one concerns only the path.
pub(super) type Outcome<T> = Result<Result<T>>;

pub(super) struct Files<'a> {
    pub tree: &'a mut dyn Tree,
    pub budget: Limits,
}

impl Files<'_> {
    #[inline(always)]
    pub fn list(
        &mut self,
        path: &[u8],
        mut listing: Listing,
        mut visit: impl FnMut(&[u8], FileType) -> Result<()>,
    ) -> Outcome<()> {
        spend(&mut self.budget.lookups, 1)?;
        let entries = &mut self.budget.entries;
        // Under a limit, every entry has to be counted.
        if *entries < u64::MAX / 2 {
            listing.sieve = Sieve::ALL;
        }
        let mut fatal = Ok(());
        let listed = self.tree.list(for_lookup(path), listing, &mut |name, file_type| {
            if !name.is_empty()
                && let Err(errno) = spend(entries, 1).and_then(|()| visit(name, file_type))
            {
                fatal = Err(errno);
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
        fatal.and(sort_out(listed))
    }

    pub fn stat(&mut self, path: &[u8], follow: bool) -> Outcome<Metadata> {
        spend(&mut self.budget.lookups, 1)?;
        match self.tree.files().metadata(for_lookup(path), follow) {
            // Confined and very deep look-ups need descriptors.
            Err(errno) if EXTENDED && errno.is_out_of_descriptors() => Err(errno),
            other => sort_out(other),
        }
    }

    pub fn is_directory(&mut self, path: &[u8]) -> Result<bool> {
        Ok(self.stat(path, true)?.is_ok_and(|found| found.file_type == FileType::Directory))
    }

    /// Reads a regular file of at most `limit` bytes.
    pub fn read(&mut self, path: &[u8], limit: usize) -> Outcome<Vec<u8>> {
        spend(&mut self.budget.lookups, 1)?;
        let mut text = Vec::new();
        let mut kept = Ok(());
        let read = self.tree.files().read_file(path, &mut |piece| {
            kept = kept.and_then(|()| {
                if text.len() + piece.len() > limit {
                    Err(Errno::EFBIG)
                } else {
                    text.try_extend(piece)
                }
            });
            if kept.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        sort_out(kept.and(read).map(|()| text))
    }
}

fn sort_out<T>(result: core::result::Result<T, Errno>) -> Outcome<T> {
    match result {
        Err(errno) if errno.is_fatal() => Err(errno),
        other => Ok(other),
    }
}
