//! A search's access to its file system. Every call is charged to the budget here.

use super::{EntrySink, Files, FsResult, Interest, Listing, Metadata, Place, Progress, Reach};
use crate::config::Budget;
use crate::error::{Errno, FsError, Limit, Result};
use crate::mem::List;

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

    pub fn call<T>(
        &mut self,
        place: Place,
        call: impl FnOnce(&mut dyn Files, &mut Budget) -> FsResult<T>,
    ) -> Result<Result<T, Errno>> {
        self.budget.spend(Limit::Lookups, usize::from(place.reach != Reach::Paused))?;
        let result = call(self.files, self.budget);
        self.budget.spend_work(place.path.len() + self.files.take_work())?;
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(FsError::Fatal(fatal)) => Err(fatal),
            Err(FsError::Path(errno)) => {
                self.starved |= errno.is_out_of_descriptors();
                Ok(Err(errno))
            }
        }
    }

    pub fn list(
        &mut self,
        place: Place,
        interest: &Interest,
        take: &mut EntrySink,
    ) -> Result<Result<Progress, Errno>> {
        self.call(place, |files, budget| {
            files.list(place, &mut Listing { interest, budget, sink: take })
        })
    }

    pub fn status(&mut self, place: Place, follow: bool) -> Result<Result<Metadata, Errno>> {
        self.call(place, |files, _| files.status(place, follow))
    }

    /// Reads a file of at most `limit` bytes.
    pub fn read(&mut self, place: Place, limit: usize) -> Result<Result<List<u8>, Errno>> {
        self.call(place, |files, budget| {
            let mut text = List::new();
            files.read_file(place, &mut |piece| {
                budget.spend_work(piece.len())?;
                match text.len() + piece.len() {
                    len if len > limit => Err(Errno::EFBIG.into()),
                    len => Ok(budget.check_memory(2 * len).and_then(|()| text.extend(piece))?),
                }
            })?;
            Ok(text)
        })
    }
}
