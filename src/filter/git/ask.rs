//! The functions by which the caller of a search answers questions that are meant for git.

use super::Repository;
use crate::error::Result;
use crate::mem::{Callback, boxed};
use alloc::vec::Vec;

/// Takes the real path of a repository's root.
type Describe = dyn Fn(&[u8]) -> Repository + Send + Sync;
/// Takes the real path of a repository's root, and the path from there of a tracked `.gitignore` that
/// is not on disk. Returns the rules that git would use in its place, if any.
type ReadFromIndex = dyn Fn(&[u8], &[u8]) -> Option<Vec<u8>> + Send + Sync;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct AskGit {
    describe: Callback<Describe>,
    read_from_index: Callback<ReadFromIndex>,
}

impl AskGit {
    pub fn set_describe(
        &mut self,
        function: impl Fn(&[u8]) -> Repository + Send + Sync + 'static,
    ) -> Result<()> {
        self.describe.set(boxed(function)?)
    }

    pub fn set_read_from_index(
        &mut self,
        function: impl Fn(&[u8], &[u8]) -> Option<Vec<u8>> + Send + Sync + 'static,
    ) -> Result<()> {
        self.read_from_index.set(boxed(function)?)
    }

    pub(super) fn describe(&self) -> Option<&Describe> {
        self.describe.get()
    }

    pub(super) fn read_from_index(&self) -> Option<&ReadFromIndex> {
        self.read_from_index.get()
    }
}
