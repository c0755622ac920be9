//! Recognising the patterns that need next to no work, which are most of those in real programs.

use crate::config::Flags;
use crate::fs::path::PATH_MAX;
use crate::matcher::is_plain;
use crate::mem::{after, before, rfind};

pub(super) enum Plain<'a> {
    /// It stands for the path that is spelled the same.
    Path,
    /// Its alternatives may each be such a path.
    Braces,
    /// It is a name with one star, in this directory.
    In(&'a [u8]),
    No,
}

/// Whether it may be special in any encoding.
fn is_special(byte: &u8) -> bool {
    !is_plain(*byte) && matches!(byte, b'*' | b'?' | b'[' | b'\\' | b'(' | b'{')
}

#[inline(always)]
pub(super) fn recognise(pattern: &[u8], flags: Flags) -> Plain<'_> {
    let asks_more = Flags::MARK
        | Flags::ONLYDIR
        | Flags::GITIGNORE
        | Flags::LIMIT
        | Flags::WORDS
        | Flags::NOCASE;
    if flags.has(asks_more)
        || pattern.len() >= PATH_MAX
        || matches!(pattern, [] | [b'~', ..] | [.., b'/'])
    {
        return Plain::No;
    }
    let Some(at) = pattern.iter().position(is_special) else { return Plain::Path };
    match (rfind(before(pattern, at), b'/'), after(pattern, at)) {
        (Some(slash), [b'*', tail @ ..])
            if !tail.iter().any(|byte| *byte == b'/' || is_special(byte)) =>
        {
            Plain::In(before(pattern, slash + 1))
        }
        (_, [b'{', rest @ ..]) if !rest.iter().any(|byte| *byte != b'{' && is_special(byte)) => {
            Plain::Braces
        }
        _ => Plain::No,
    }
}
