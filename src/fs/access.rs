//! A search's access to its file system, charged against its budget.

use super::{Ending, Entries, Files, FsResult, Listing, Metadata, Place, Progress};
use crate::config::Budget;
use crate::error::{Errno, FsError, Limit, Result};
use crate::mem::List;
use core::ops::ControlFlow;

/// The steps that an entry costs the kernel, and that a byte of a path does at worst.
const ENTRY_STEPS: usize = 100;
const PATH_BYTE_STEPS: usize = 12;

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

    pub fn charge(&mut self, place: Place<'_>) -> Result<()> {
        self.budget.spend(Limit::Lookups, 1)?;
        self.budget.work(place.path.len().saturating_mul(PATH_BYTE_STEPS))
    }

    fn sort_out<T>(&mut self, outcome: FsResult<T>) -> Result<Result<T, Errno>> {
        match outcome {
            Ok(value) => Ok(Ok(value)),
            Err(FsError::Fatal(fatal)) => Err(fatal),
            Err(FsError::Path(errno)) => {
                self.starved |= errno.is_out_of_descriptors();
                Ok(Err(errno))
            }
        }
    }

    /// Lists a directory, or goes on with one. The caller [charges](Self::charge) for opening it.
    /// `take` may be spared those that lack the `ending`. It returns how many entries it was given, and whether it would now like a pause.
    pub fn list(
        &mut self,
        place: Place<'_>,
        ending: Ending,
        mut take: impl FnMut(Entries<'_>, &mut Budget) -> Result<(usize, bool)>,
    ) -> Result<Result<Progress, Errno>> {
        let (budget, mut stopped) = (&mut *self.budget, Ok(()));
        let is_limited = budget.is_limited();
        let take = &mut |entries: Entries<'_>| {
            let taken =
                stopped.and_then(|()| take(entries, budget)).and_then(|(count, is_full)| {
                    if is_limited {
                        budget.spend(Limit::Entries, count)?;
                        budget.work(count * ENTRY_STEPS)?;
                    }
                    Ok(is_full)
                });
            stopped = taken.map(drop);
            taken.map_or(ControlFlow::Break(()), ControlFlow::Continue)
        };
        let ending = if is_limited { Ending::ANY } else { ending };
        let listed = self.files.list(place, &mut Listing { ending, take });
        stopped?;
        self.sort_out(listed)
    }

    pub fn status(&mut self, place: Place<'_>, follow: bool) -> Result<Result<Metadata, Errno>> {
        self.charge(place)?;
        let found = self.files.status(place, follow);
        self.sort_out(found)
    }

    /// Reads a regular file of at most `limit` bytes.
    pub fn read(&mut self, place: Place<'_>, limit: usize) -> Result<Result<List<u8>, Errno>> {
        self.charge(place)?;
        let (mut text, mut kept) = (List::new(), Ok(()));
        let read = self.files.read_file(place, &mut |piece| {
            let len = text.len() + piece.len();
            kept = kept.and_then(|()| match len > limit {
                true => Err(FsError::Path(Errno::EFBIG)),
                false => Ok(self.budget.afford(2 * len).and_then(|()| text.extend(piece))?),
            });
            if kept.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        self.budget.work(text.len())?;
        self.sort_out(kept.and(read).map(|()| text))
    }
}
