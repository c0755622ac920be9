//! Containers and byte strings that can neither abort nor panic.
//!
//! The library runs inside other people's processes, so running out of memory has to be an error
//! like any other. Every allocation here can fail, and every access is checked.

mod bytes;
mod callback;
mod list;
mod shared;

pub(crate) use bytes::*;
pub(crate) use callback::Callback;
pub(crate) use list::List;
pub(crate) use shared::{Shared, ThreadSafe, boxed};

/// A range of indices into a list. Many short texts can share one list, and each keep a span of it
/// in place of an allocation of its own.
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

    /// The span from `start` to the present end of `items`.
    pub fn to_end<T>(start: usize, items: &[T]) -> Self {
        Self::new(start, items.len())
    }

    /// The part of `items` that the span covers, or nothing if the span is out of bounds.
    pub fn of<T>(self, items: &[T]) -> &[T] {
        items.get(self.range()).unwrap_or_default()
    }

    pub fn range(self) -> core::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The same span in a list that has `offset` more items in front.
    pub fn shifted(self, offset: u32) -> Self {
        Self { start: self.start + offset, end: self.end + offset }
    }

    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}
