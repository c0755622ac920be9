//! The literal text at either end of a component, which rejects most names.

#[derive(Clone, Copy)]
pub(crate) struct Ends<'a> {
    head: &'a [u8],
    tail: &'a [u8],
    /// A wildcard comes first, and may not take a leading dot.
    skips_hidden: bool,
}

impl<'a> Ends<'a> {
    pub(super) fn new(head: &'a [u8], tail: &'a [u8], dots: bool) -> Self {
        Self { head, tail, skips_hidden: !dots && head.is_empty() }
    }

    /// Those of `*`.
    pub fn any(dots: bool) -> Self {
        Self::new(b"", b"", dots)
    }

    #[inline(always)]
    pub fn fit(&self, name: &[u8]) -> bool {
        let Some(end) = name.len().checked_sub(self.tail.len()) else { return false };
        let (front, back) = name.split_at(end);
        has_prefix(back, self.tail)
            && has_prefix(front, self.head)
            && !(self.skips_hidden && name.first() == Some(&b'.'))
    }
}

/// A plain loop, since these texts are a few bytes long and `memcmp` takes longer to start.
#[cfg_attr(extended, inline(always))]
pub(super) fn has_prefix(text: &[u8], prefix: &[u8]) -> bool {
    text.len() >= prefix.len() && prefix.iter().zip(text).all(|(a, b)| a == b)
}
