//! Recognising the patterns that need next to no work, which are most of those in real programs.

use crate::config::Flags;
use crate::fs::path::PATH_MAX;
use crate::mem::{after, before, rfind};

pub(super) enum Plain<'a> {
    /// It stands for the path that is spelled the same.
    Path,
    /// It is such a path, and is returned whether or not it exists.
    Word,
    /// Its alternatives may each be such a path.
    Braces,
    /// It is a name with one star, in this directory.
    In(&'a [u8]),
    No,
}

/// Whether it may be special in any encoding.
fn is_special(byte: &u8) -> bool {
    matches!(byte, b'*' | b'?' | b'[' | b'\\' | b'(' | b'{')
}

#[inline(always)]
pub(super) fn recognise(pattern: &[u8], flags: Flags) -> Plain<'_> {
    let needs_type = flags.has(Flags::MARK | Flags::ONLYDIR) || pattern.ends_with(b"/");
    let needs_search = flags.has(Flags::GITIGNORE | Flags::LIMIT | Flags::WORDS | Flags::NOCASE);
    if needs_type || needs_search || pattern.len() >= PATH_MAX || matches!(pattern, [] | [b'~', ..])
    {
        return Plain::No;
    }
    let returns_itself = flags.has(Flags::NOCHECK | Flags::NOMAGIC);
    let Some(at) = pattern.iter().position(is_special) else {
        return if returns_itself { Plain::Word } else { Plain::Path };
    };
    let is_name = |text: &[u8]| !text.iter().any(|byte| *byte == b'/' || is_special(byte));
    let has_only_braces = |text: &[u8]| text.iter().all(|byte| *byte == b'{' || !is_special(byte));
    match (rfind(before(pattern, at), b'/'), after(pattern, at)) {
        (Some(slash), [b'*', tail @ ..]) if is_name(tail) && !flags.has(Flags::NOCHECK) => {
            Plain::In(before(pattern, slash + 1))
        }
        (_, [b'{', rest @ ..]) if has_only_braces(rest) && !returns_itself => Plain::Braces,
        _ => Plain::No,
    }
}
