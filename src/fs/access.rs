//! A search's access to its file system. Every call is counted against the budget here.

use super::{EntrySink, Files, FsResult, Interest, Listing, Metadata, Place, Progress, Reach};
use crate::config::Budget;
use crate::error::{Errno, FsError, Limit, Result};
use crate::mem::List;

/// The outer error ends the search, and the inner one concerns only the path.
type Outcome<T> = Result<Result<T, Errno>>;

pub(crate) struct Access<'a> {
    pub files: &'a mut dyn Files,
    pub budget: &'a mut Budget,
    /// Some call has failed for lack of descriptors.
    pub lacked_descriptors: bool,
}

impl<'a> Access<'a> {
    pub fn new(files: &'a mut dyn Files, budget: &'a mut Budget) -> Self {
        Self { files, budget, lacked_descriptors: false }
    }

    fn call<T>(
        &mut self,
        place: Place,
        call: impl FnOnce(&mut dyn Files, &mut Budget) -> FsResult<T>,
    ) -> Outcome<T> {
        if place.reach != Reach::Paused {
            self.budget.spend(Limit::Lookups, 1)?;
        }
        self.budget.spend_work(place.path.len().saturating_mul(self.files.path_byte_cost()))?;
        let outcome = FsError::separate(call(self.files, self.budget))?;
        self.lacked_descriptors |=
            outcome.as_ref().is_err_and(|errno| errno.is_out_of_descriptors());
        Ok(outcome)
    }

    /// Passes the entries of a directory that are of `interest` to `sink`.
    pub fn list(
        &mut self,
        place: Place,
        interest: &Interest,
        sink: &mut EntrySink,
    ) -> Outcome<Progress> {
        self.call(place, |files, budget| files.list(place, &mut Listing { interest, budget, sink }))
    }

    /// `lstat`, or with `follow`, `stat`.
    pub fn status(&mut self, place: Place, follow: bool) -> Outcome<Metadata> {
        self.call(place, |files, budget| files.status(place, follow, budget))
    }

    /// See [`Files::is_link_loop`].
    pub fn is_link_loop(&mut self, link: Place) -> Result<Option<bool>> {
        Ok(self.call(link, |files, budget| files.is_link_loop(link, budget))?.unwrap_or(None))
    }

    pub fn real_path(&mut self, path: &[u8]) -> Outcome<List<u8>> {
        self.call(Place::unrelated(path), |files, budget| files.real_path(path, budget))
    }

    /// Reads a whole file. One of more than `max_len` bytes is `EFBIG`.
    pub fn read(&mut self, place: Place, max_len: usize) -> Outcome<List<u8>> {
        self.call(place, |files, budget| {
            let mut text = List::new();
            files.read_file(place, budget, &mut |piece, budget| {
                let len = text.len() + piece.len();
                if len > max_len {
                    return Err(Errno::EFBIG.into());
                }
                budget.spend_work(piece.len())?;
                budget.check_memory(2 * len)?;
                Ok(text.extend(piece)?)
            })?;
            Ok(text)
        })
    }
}
