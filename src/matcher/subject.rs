//! The name that is being matched, and what the flags make of its slashes, dots and case.

use crate::config::{Budget, MatchFlags, cost};
use crate::error::Result;
use crate::mem::{after, has_prefix};
use crate::text::{Charset, Encoding};

/// One match in progress. In the methods, `at` is an offset into the name.
pub(super) struct Subject<'a> {
    pub name: &'a [u8],
    pub flags: MatchFlags,
    pub charset: &'a Charset<'a>,
    pub budget: &'a mut Budget,
    /// The locale's ranks of bytes, once a range has needed them.
    pub byte_ranks: Option<Option<&'a [u8; 256]>>,
    /// This many bytes at the end of the pattern are known to have no `]`.
    pub unclosed_len: usize,
}

impl<'a> Subject<'a> {
    pub fn new(
        name: &'a [u8],
        flags: MatchFlags,
        charset: &'a Charset<'a>,
        budget: &'a mut Budget,
    ) -> Self {
        Self { name, flags, charset, budget, byte_ranks: None, unclosed_len: 0 }
    }

    /// Charges the budget for `steps`, and for the work that the charset has done meanwhile.
    #[inline(always)]
    pub fn spend_work(&mut self, steps: usize) -> Result<()> {
        self.budget.spend_work(steps.saturating_add(self.charset.take_work()))
    }

    /// The length in bytes of the character at `at`.
    #[cfg_attr(not(small), inline(always))]
    pub fn width_at(&self, at: usize) -> usize {
        match after(self.name, at) {
            // A name that is read as UTF-8 is valid, so the first byte tells the length.
            [first @ 0xc0..0xf4, ..]
                if !cfg!(small) && self.charset.encoding() == Encoding::Utf8 =>
            {
                first.leading_ones() as usize
            }
            text => self.charset.width(text),
        }
    }

    /// Whether the name has a slash at `at` that no wildcard may match.
    pub fn is_separator(&self, at: usize) -> bool {
        self.flags.contains(MatchFlags::PATHNAME) && self.name.get(at) == Some(&b'/')
    }

    /// Whether the name has a leading dot at `at`. Not even an empty star may come before one.
    pub fn is_hidden(&self, at: usize) -> bool {
        self.flags.contains(MatchFlags::PERIOD)
            && self.name.get(at) == Some(&b'.')
            && (at == 0 || self.is_separator(at - 1))
    }

    /// Whether the name has a character at `at` that a wildcard may match.
    #[cfg_attr(not(small), inline(always))]
    pub fn allows_wildcard(&self, at: usize) -> bool {
        match self.name.get(at) {
            Some(b'/') => !self.is_separator(at),
            Some(b'.') => !self.is_hidden(at),
            byte => byte.is_some(),
        }
    }

    /// Whether a pattern that is used up at `at` has matched.
    pub fn may_end_at(&self, at: usize) -> bool {
        match self.name.get(at) {
            Some(&byte) => byte == b'/' && self.flags.contains(MatchFlags::LEADING_DIR),
            None => true,
        }
    }

    /// How many bytes one literal `character` of the pattern matches at `at`, if it matches.
    pub fn match_literal(&mut self, character: &[u8], at: usize) -> Result<Option<usize>> {
        let text = after(self.name, at);
        if has_prefix(text, character) {
            return Ok(Some(character.len()));
        }
        if !self.flags.ignores_case() || text.is_empty() {
            return Ok(None);
        }
        self.spend_work(cost::LOCALE_QUERY)?;
        let (in_pattern, _) = self.charset.decode(character);
        let (in_name, len) = self.charset.decode(text);
        Ok(self.charset.matches_ignoring_case(in_name, in_pattern).then_some(len))
    }
}
