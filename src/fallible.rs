//! Growing a `Vec` without aborting. `clippy.toml` bans the other ways.
#![allow(clippy::disallowed_methods)]

use crate::errno::{Errno, Result};
use alloc::vec::Vec;

pub(crate) trait TryGrow<T> {
    /// Makes room for `additional` more items.
    fn try_make_room(&mut self, additional: usize) -> Result<()>;

    fn try_push(&mut self, item: T) -> Result<()>;

    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy;

    /// Adds copies of `fill` until there are `len` items.
    fn try_pad(&mut self, len: usize, fill: T) -> Result<()>
    where
        T: Copy;

    /// Replaces the contents with `items`.
    fn try_assign(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy;
}

#[cold]
#[inline(never)]
fn grow<T>(vector: &mut Vec<T>, additional: usize) {
    /// Enough that an ordinary call allocates each vector once. A microcontroller has no such room.
    const FIRST_ITEMS: usize = if cfg!(target_os = "linux") { 12 } else { 0 };
    let additional = additional.max(FIRST_ITEMS * (8 / size_of::<T>()).max(1));
    // The caller looks at the capacity instead.
    let _ = if cfg!(all(extended, target_os = "linux")) {
        // Doubling a huge directory's list would set the peak of the heap.
        vector.try_reserve_exact(additional.max(vector.len() / 2))
    } else {
        vector.try_reserve(additional)
    };
}

impl<T> TryGrow<T> for Vec<T> {
    #[inline(always)]
    fn try_make_room(&mut self, additional: usize) -> Result<()> {
        let lacks_room = |vector: &Self| additional > vector.capacity().wrapping_sub(vector.len());
        if lacks_room(self) {
            grow(self, additional);
            // This is the test that `Vec` makes, so the compiler drops its aborting path.
            if lacks_room(self) {
                return Err(Errno::ENOMEM);
            }
        }
        Ok(())
    }

    #[cfg_attr(extended, inline)]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_make_room(1)?;
        self.push(item);
        Ok(())
    }

    #[inline(never)]
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy,
    {
        self.try_make_room(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }

    #[inline(never)]
    fn try_pad(&mut self, len: usize, fill: T) -> Result<()>
    where
        T: Copy,
    {
        self.try_make_room(len.saturating_sub(self.len()))?;
        while self.len() < len {
            self.try_push(fill)?;
        }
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
