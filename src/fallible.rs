//! Growing a `Vec` without aborting. `clippy.toml` bans the other ways.
#![allow(clippy::disallowed_methods)]

use crate::errno::Result;
use alloc::vec::Vec;

pub(crate) trait TryGrow<T> {
    fn try_push(&mut self, item: T) -> Result<()>;

    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy;

    fn try_resize(&mut self, len: usize, fill: T) -> Result<()>
    where
        T: Copy;

    /// Replaces the contents with `items`.
    fn try_assign(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy;
}

impl<T> TryGrow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        if self.len() == self.capacity() {
            self.try_reserve(1)?;
        }
        // Always true, and lets the compiler drop the aborting path of `push`.
        if self.len() < self.capacity() {
            self.push(item);
        }
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy,
    {
        self.try_reserve(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }

    fn try_resize(&mut self, len: usize, fill: T) -> Result<()>
    where
        T: Copy,
    {
        self.try_reserve(len.saturating_sub(self.len()))?;
        self.resize(len, fill);
        Ok(())
    }

    fn try_assign(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy,
    {
        self.clear();
        self.try_extend(items)
    }
}
