//! The directories that the caller of an iterator has asked to skip.

use crate::error::Result;
use crate::mem::{List, before};

/// The paths of the directories in byte order, each with its final slash. The path of the base is empty.
#[derive(Default)]
pub(crate) struct Skips(List<List<u8>>);

impl Skips {
    pub fn add(&mut self, directory: List<u8>) -> Result<()> {
        match self.find(&directory) {
            Ok(_) => Ok(()),
            Err(place) => self.0.insert(place, directory),
        }
    }

    /// Whether `path` is below a skipped directory, or is one and has a final slash.
    pub fn covers(&self, path: &[u8]) -> bool {
        let is_skipped =
            |directory: &[u8]| matches!(directory, [] | [.., b'/']) && self.find(directory).is_ok();
        !self.0.is_empty() && (0..=path.len()).any(|end| is_skipped(before(path, end)))
    }

    fn find(&self, directory: &[u8]) -> Result<usize, usize> {
        self.0.binary_search_by(|other| (**other).cmp(directory))
    }
}
