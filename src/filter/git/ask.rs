//! The functions by which the caller of a search answers questions that are meant for git.

use super::Repository;
use crate::error::Result;
use crate::mem::{Shared, boxed};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::{Hash, Hasher};
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr;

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

/// A function, or none. It equals only its own clones.
struct Callback<F: ?Sized>(Option<Shared<Box<F>>>);

impl<F: ?Sized> Callback<F> {
    fn set(&mut self, function: Box<F>) -> Result<()> {
        self.0 = Some(Shared::new(function)?);
        Ok(())
    }

    fn get(&self) -> Option<&F> {
        self.0.as_deref().map(|function| &**function)
    }

    fn address(&self) -> Option<usize> {
        self.0.as_deref().map(|function| ptr::from_ref(function).addr())
    }
}

impl<F: ?Sized> Default for Callback<F> {
    fn default() -> Self {
        Self(None)
    }
}

impl<F: ?Sized> Clone for Callback<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: ?Sized> PartialEq for Callback<F> {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address()
    }
}

impl<F: ?Sized> Eq for Callback<F> {}

impl<F: ?Sized> Hash for Callback<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.address().hash(state);
    }
}

// A function that is `Sync` has to guard its own state, so a `Glob` may cross `catch_unwind`.
impl<F: ?Sized> UnwindSafe for Callback<F> {}
impl<F: ?Sized> RefUnwindSafe for Callback<F> {}
