//! Containers whose every allocation may fail and whose every access is checked.

mod bytes;
mod list;
mod shared;

pub(crate) use bytes::*;
pub(crate) use list::List;
pub(crate) use shared::{Shared, boxed};

/// A range of a list, which stands in for an allocation of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub const EMPTY: Self = Self { start: 0, end: 0 };

    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// From `start` to the present end of `pool`.
    pub fn rest<T>(start: usize, pool: &[T]) -> Self {
        Self::new(start, pool.len())
    }

    pub fn of<T>(self, pool: &[T]) -> &[T] {
        pool.get(self.start as usize..self.end as usize).unwrap_or_default()
    }

    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}
