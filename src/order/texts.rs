//! Paths that wait to be sorted, side by side.

use crate::error::Result;
use crate::mem::{List, Span, before, rfind};
use core::ffi::CStr;

#[derive(Default)]
pub(crate) struct Texts {
    /// Each has a NUL after it.
    pub(super) bytes: List<u8>,
    spans: List<Span>,
    /// The length of the directories that all begin with, which decide nothing.
    pub(super) shared: usize,
}

impl Texts {
    /// Adds the path of `name` in `directory`, or nothing.
    pub fn push(&mut self, directory: &[u8], name: &[u8]) -> Result<()> {
        let (start, len) = (self.bytes.len(), directory.len() + name.len());
        let shared = if start == 0 { directory } else { before(&self.bytes, self.shared) };
        let same = crate::mem::common_prefix_len(shared, directory);
        self.shared = rfind(before(directory, same), b'/').map_or(0, |slash| slash + 1);
        self.bytes.reserve(len + 1)?;
        self.spans.push(Span::new(start, start + len))?;
        self.bytes.extend_all([directory, name, b"\0"])
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn get(&self, index: u32) -> &[u8] {
        self.spans.get(index as usize).map_or(b"", |span| span.of(&self.bytes))
    }

    pub(super) fn terminated(&self, index: u32) -> &CStr {
        let span = self.spans.get(index as usize);
        span.and_then(|span| self.bytes.c_str_from(span.start as usize)).unwrap_or_default()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.spans.iter().map(|span| span.of(&self.bytes))
    }
}
