//! The literal text at either end of a component, which rejects most names.

use crate::mem::bytes::has_prefix;

#[derive(Clone, Copy)]
pub(super) struct Ends<'a> {
    head: &'a [u8],
    tail: &'a [u8],
    /// A wildcard comes first, and may not take a leading dot.
    skips_hidden: bool,
}

impl<'a> Ends<'a> {
    pub fn new(head: &'a [u8], tail: &'a [u8], dots: bool) -> Self {
        Self { head, tail, skips_hidden: !dots && head.is_empty() }
    }

    pub fn fit(&self, name: &[u8]) -> bool {
        let split =
            name.len().checked_sub(self.tail.len()).and_then(|end| name.split_at_checked(end));
        split.is_some_and(|(front, back)| {
            has_prefix(back, self.tail) && has_prefix(front, self.head)
        }) && !(self.skips_hidden && name.first() == Some(&b'.'))
    }
}
