//! The matches that have to wait for the end of the walk, because they are sorted or grouped.

use super::Found;
use crate::config::Budget;
use crate::error::{Limit, Result};
use crate::fs::FileType;
use crate::mem::{List, Span, prefetch};
use crate::order::{Indices, Metered, Order, Texts, group_by_tag};
use core::ffi::CStr;

#[derive(Clone, Copy)]
struct Record {
    /// Where the path is in [`Collected::text`], without its NUL.
    path: Span,
    tag: u32,
    file_type: FileType,
}

#[derive(Default)]
pub(super) struct Collected {
    /// Every path, each with a NUL after it.
    text: List<u8>,
    records: List<Record>,
    /// The indices of the records in their final order. If there was no memory or budget to sort
    /// them, the list is empty, and they are returned as they came.
    order: Indices,
    /// How many have been returned.
    returned: u32,
}

impl Collected {
    /// Adds a match. After a failure nothing has been added.
    pub fn push(&mut self, Found { directory, name, file_type, tag }: Found) -> Result<()> {
        self.records.reserve(1)?;
        let start = self.text.len();
        self.text.extend_all([directory, name, b"\0"])?;
        self.records.push(Record { path: Span::new(start, self.text.len() - 1), tag, file_type })
    }

    /// Sorts the matches. With a `tag_count`, it then groups them by their tags, which are below it.
    pub fn sort(
        &mut self,
        order: Order,
        tag_count: Option<u32>,
        budget: &mut Budget,
    ) -> Result<()> {
        let ranked = match order {
            // Without groups, byte order streams. With them, each group has come in byte order.
            Order::Bytes => Order::Unsorted.rank(self)?,
            Order::Collated(collation) if budget.is_limited(Limit::Work) => {
                let metered = Metered::new(collation, budget);
                let ranked = Order::Collated(&metered).rank(self)?;
                metered.charge(budget)?;
                ranked
            }
            _ => order.rank(self)?,
        };
        let tag = |index| self.records.at(index).map_or(0, |record| record.tag);
        self.order = match tag_count {
            Some(tag_count) => group_by_tag(&ranked, tag_count, tag)?,
            None => ranked,
        };
        Ok(())
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<Found<'_>> {
        let place = self.returned as usize;
        let path_of = |&index: &u32| {
            self.records.at(index).map_or(&[][..], |record| record.path.of(&self.text))
        };
        prefetch(&self.order, place, path_of);
        let index = self.order.get(place).copied().unwrap_or(self.returned);
        let Record { path, tag, file_type } = *self.records.get(index as usize)?;
        self.returned += 1;
        Some(Found { directory: b"", name: path.of(&self.text), file_type, tag })
    }
}

impl Texts for Collected {
    fn count(&self) -> u32 {
        self.records.next_index()
    }

    fn get(&self, index: u32) -> &CStr {
        let start = self.records.get(index as usize).map(|record| record.path.start as usize);
        start.and_then(|start| self.text.c_str_from(start)).unwrap_or_default()
    }
}
