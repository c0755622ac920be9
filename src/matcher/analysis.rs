//! What can be found out about a pattern without a name. A walker tests many names against a
//! pattern that may be megabytes long, so it finds these things out once.

use super::groups::Compiled;
use super::subject::Subject;
use super::{ends, wildcard};
use crate::config::{Budget, Flags, MatchFlags};
use crate::error::Result;
use crate::mem::{boxed, rfind};
use crate::text::{Charset, Ctype, Encoding};
use alloc::boxed::Box;

/// A pattern is read by characters, or for an invalid name by bytes. A build whose walkers have no
/// groups keeps neither reading, and so needs no code for them.
const READINGS: usize = if Flags::EXTGLOB.is_built() { 2 } else { 0 };

pub(crate) struct Analysis {
    /// The pattern is valid in the locale's encoding.
    is_valid: bool,
    /// The two readings may have different groups.
    has_two_readings: bool,
    /// How many bytes follow the pattern's last `]`.
    unclosed_len: u32,
    /// The groups of the reading by characters, and then of that by bytes, if it is another.
    groups: [Option<Box<Compiled>>; READINGS],
}

impl Analysis {
    pub fn new(
        pattern: &[u8],
        flags: MatchFlags,
        ctype: &dyn Ctype,
        budget: &mut Budget,
    ) -> Result<Self> {
        let charset = Charset::for_texts(ctype, pattern, b"");
        let is_ascii = pattern.iter().all(u8::is_ascii);
        let is_multibyte = !is_ascii && charset.encoding() != Encoding::Bytes;
        let mut groups = [const { None }; READINGS];
        if let [by_characters, by_bytes] = groups.as_mut_slice() {
            *by_characters = compile(pattern, flags, &charset, budget)?;
            if is_multibyte {
                *by_bytes = compile(pattern, flags, &Charset::by_bytes(ctype), budget)?;
            }
        }
        let closed_len = rfind(pattern, b']').map_or(0, |close| close + 1);
        Ok(Self {
            is_valid: is_ascii || is_multibyte,
            has_two_readings: is_multibyte,
            unclosed_len: (pattern.len() - closed_len) as u32,
            groups,
        })
    }

    /// Like [`matches`](super::matches), for the `pattern` and the `flags` that were analysed. Only
    /// `PERIOD` may differ.
    #[inline(always)]
    pub fn matches(
        &self,
        pattern: &[u8],
        name: &[u8],
        flags: MatchFlags,
        ctype: &dyn Ctype,
        budget: &mut Budget,
    ) -> Result<bool> {
        if ends::differ(pattern, name, flags) {
            return Ok(false);
        }
        let charset = match self.is_valid {
            true => Charset::for_texts(ctype, b"", name),
            false => Charset::by_bytes(ctype),
        };
        let mut subject = Subject::new(name, flags, &charset, budget);
        let is_match = match self.groups_for(&charset) {
            Some(groups) => groups.matches(pattern, &mut subject)?,
            None => {
                subject.unclosed_len = self.unclosed_len as usize;
                wildcard::matches(pattern, &mut subject)?
            }
        };
        // The charset may have worked since the latest charge.
        subject.spend_work(0)?;
        Ok(is_match)
    }

    #[inline(always)]
    fn groups_for(&self, charset: &Charset) -> Option<&Compiled> {
        let [by_characters, by_bytes] = self.groups.as_slice() else { return None };
        let has_groups = by_characters.is_some() || by_bytes.is_some();
        if has_groups && self.has_two_readings && charset.encoding() == Encoding::Bytes {
            by_bytes.as_deref()
        } else {
            by_characters.as_deref()
        }
    }
}

fn compile(
    pattern: &[u8],
    flags: MatchFlags,
    charset: &Charset,
    budget: &mut Budget,
) -> Result<Option<Box<Compiled>>> {
    Compiled::new(pattern, flags, charset, budget)?.map(boxed).transpose()
}
