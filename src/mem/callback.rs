//! A closure that a caller has handed over.

use super::Shared;
use crate::error::Result;
use alloc::boxed::Box;
use core::hash::{Hash, Hasher};
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr;

/// A function, or none. It equals only its own clones.
pub(crate) struct Callback<F: ?Sized>(Option<Shared<Box<F>>>);

impl<F: ?Sized> Callback<F> {
    pub fn set(&mut self, function: Box<F>) -> Result<()> {
        self.0 = Some(Shared::new(function)?);
        Ok(())
    }

    pub fn get(&self) -> Option<&F> {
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
