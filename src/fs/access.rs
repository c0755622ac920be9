//! A search's access to its file system. Every call is charged to the budget here.

use super::{FileType, Files, FsResult, Interest, Listing, Metadata, Place, Progress};
use crate::config::Budget;
use crate::error::{Errno, FsError, Limit, Result};
use crate::mem::List;
use core::ops::ControlFlow;

/// The steps that an entry costs the kernel.
const ENTRY_STEPS: usize = 100;

/// In what its methods return, the outer error ends the search and the inner concerns the path.
pub(crate) struct Access<'a> {
    pub files: &'a mut dyn Files,
    pub budget: &'a mut Budget,
    /// Some call has failed for lack of descriptors.
    pub starved: bool,
}

impl<'a> Access<'a> {
    pub fn new(files: &'a mut dyn Files, budget: &'a mut Budget) -> Self {
        Self { files, budget, starved: false }
    }

    /// Makes a call that counts as this many `lookups`.
    pub fn call<T>(
        &mut self,
        lookups: usize,
        place: Place<'_>,
        call: impl FnOnce(&mut dyn Files, &mut Budget) -> FsResult<T>,
    ) -> Result<Result<T, Errno>> {
        self.budget.spend(Limit::Lookups, lookups)?;
        let result = call(self.files, self.budget);
        self.budget.work(place.path.len() + self.files.take_work())?;
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(FsError::Fatal(fatal)) => Err(fatal),
            Err(FsError::Path(errno)) => {
                self.starved |= errno.is_out_of_descriptors();
                Ok(Err(errno))
            }
        }
    }

    /// Lists a directory, or `resumes` one. `take` tells whether it would now like a pause.
    pub fn list(
        &mut self,
        place: Place<'_>,
        resumes: bool,
        interest: Interest,
        mut take: impl FnMut(&[u8], FileType, &mut Budget) -> Result<bool>,
    ) -> Result<Result<Progress, Errno>> {
        self.call(usize::from(!resumes), place, |files, budget| {
            let limit =
                budget.left(Limit::Entries).min(budget.left(Limit::Work) / ENTRY_STEPS as u64);
            let mut fatal = None;
            let take = &mut |name: &[u8], file_type| match take(name, file_type, budget) {
                Ok(pauses) => ControlFlow::Continue(pauses),
                Err(error) => {
                    fatal = Some(error);
                    ControlFlow::Break(())
                }
            };
            let mut listing = Listing { interest, count: 0, limit, take };
            let listed = files.list(place, &mut listing);
            let count = listing.count as usize;
            fatal.map_or(Ok(()), Err)?;
            budget.spend(Limit::Entries, count)?;
            budget.work(count.saturating_mul(ENTRY_STEPS))?;
            listed
        })
    }

    pub fn status(&mut self, place: Place<'_>, follow: bool) -> Result<Result<Metadata, Errno>> {
        self.call(1, place, |files, _| files.status(place, follow))
    }

    /// Reads a file of at most `limit` bytes.
    pub fn read(&mut self, place: Place<'_>, limit: usize) -> Result<Result<List<u8>, Errno>> {
        self.call(1, place, |files, budget| {
            let (mut text, mut kept) = (List::new(), Ok(()));
            let read = files.read_file(place, &mut |piece| {
                let len = text.len() + piece.len();
                kept = kept.and_then(|()| match len > limit {
                    true => Err(FsError::Path(Errno::EFBIG)),
                    false => Ok(budget.afford(2 * len).and_then(|()| text.extend(piece))?),
                });
                if kept.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            budget.work(text.len())?;
            kept.and(read).map(|()| text)
        })
    }
}
