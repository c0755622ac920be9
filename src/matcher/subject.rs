//! The name that is being matched, and what the flags make of its slashes, dots and case.

use crate::config::{Budget, MatchFlags, cost};
use crate::error::Result;
use crate::mem::{after, before, find, has_prefix};
use crate::text::{Charset, WideRanks};

/// One match in progress. In the methods, `at` is an offset into the name.
pub(super) struct Subject<'a> {
    pub name: &'a [u8],
    pub flags: MatchFlags,
    pub charset: &'a Charset<'a>,
    pub budget: &'a mut Budget,
    /// The locale's ranks of bytes, once a range has needed them.
    pub byte_ranks: Option<Option<&'a [u8; 256]>>,
    /// The same for wide characters.
    pub wide_ranks: Option<Option<WideRanks<'a>>>,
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
        Self { name, flags, charset, budget, byte_ranks: None, wide_ranks: None, unclosed_len: 0 }
    }

    /// Charges the budget for `steps`, and for the work that the charset has done meanwhile.
    #[inline(always)]
    pub fn spend_work(&mut self, steps: usize) -> Result<()> {
        self.budget.spend_work(steps.saturating_add(self.charset.take_work()))
    }

    /// The length in bytes of the character that begins `text`, which is from the pattern or the name.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn width(&self, text: &[u8]) -> usize {
        match text {
            [0x80..=0xff, ..] => self.charset.width_if_valid(text),
            _ => 1,
        }
    }

    /// The length in bytes of the character at `at`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn width_at(&self, at: usize) -> usize {
        self.width(after(self.name, at))
    }

    /// Whether the name has a slash at `at` that no wildcard may match.
    pub fn is_separator(&self, at: usize) -> bool {
        self.flags.contains(MatchFlags::PATHNAME) && self.name.get(at) == Some(&b'/')
    }

    /// Whether the name has such a slash from `start` up to `end`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn has_separator(&self, start: usize, end: usize) -> bool {
        self.flags.contains(MatchFlags::PATHNAME)
            && find(after(before(self.name, end), start), b'/').is_some()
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

    /// The first offset from `at` on at which a match [may end](Self::may_end_at).
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn first_end(&self, at: usize) -> usize {
        if !self.flags.contains(MatchFlags::LEADING_DIR) {
            return self.name.len();
        }
        find(after(self.name, at), b'/').map_or(self.name.len(), |len| at + len)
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
