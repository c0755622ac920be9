//! Recognising the patterns that need next to no work, which are most of those in real programs.

use super::braces::{Braces, Expansion};
use crate::config::{Budget, Flags};
use crate::error::{Fatal, Result};
use crate::fs::path::PATH_MAX;
use crate::mem::List;
use crate::mem::bytes::{after, before, rfind};
use crate::profile::inline;
use crate::text::Charset;

/// Paths, each with a NUL after it.
pub(crate) type Paths = List<u8, { inline(256) }>;

pub(crate) enum Plain<'a> {
    /// It stands for the path that is spelled the same.
    Path,
    /// Only its braces are special, so it may [stand for](expand) a few paths.
    Braces,
    /// It is a name with one star, in this directory.
    In(&'a [u8]),
    No,
}

/// Whether it may be special in any encoding.
fn is_special(byte: u8) -> bool {
    #[expect(clippy::indexing_slicing, reason = "the compiler does it")]
    static IS_SPECIAL: [bool; 256] = {
        let (mut table, mut special) = ([false; 256], b"*?[\\({".as_slice());
        while let [byte, rest @ ..] = special {
            (table[*byte as usize], special) = (true, rest);
        }
        table
    };
    IS_SPECIAL.get(usize::from(byte)) != Some(&false)
}

fn first_special(text: &[u8]) -> Option<usize> {
    let mut rest = text;
    while let &[a, b, c, d, ref later @ ..] = rest {
        if is_special(a) | is_special(b) | is_special(c) | is_special(d) {
            break;
        }
        rest = later;
    }
    Some(text.len() - rest.len() + rest.iter().position(|&byte| is_special(byte))?)
}

/// Whether more than braces is special.
fn has_other_syntax(text: &[u8]) -> bool {
    text.iter().any(|&byte| byte != b'{' && is_special(byte))
}

#[inline]
pub(crate) fn recognise(pattern: &[u8], flags: Flags) -> Plain<'_> {
    if flags.has(Flags::WORDS | Flags::NOCASE) || pattern.len() >= PATH_MAX || is_odd(pattern) {
        return Plain::No;
    }
    first_special(pattern).map_or(Plain::Path, |at| recognise_from(at, pattern, flags))
}

/// The first byte that may be special is `at`.
#[inline(never)] // A lone path should not pay for it.
fn recognise_from(at: usize, pattern: &[u8], flags: Flags) -> Plain<'_> {
    let (front, rest) = (before(pattern, at), after(pattern, at));
    match rest.split_first() {
        Some((b'*', tail)) if !tail.iter().any(|&byte| byte == b'/' || is_special(byte)) => {
            rfind(front, b'/').map_or(Plain::No, |slash| Plain::In(before(front, slash + 1)))
        }
        Some((b'{', _))
            if !flags.has(Flags::NOCHECK | Flags::NOMAGIC)
                && pattern.is_ascii()
                && !has_other_syntax(rest) =>
        {
            Plain::Braces
        }
        _ => Plain::No,
    }
}

fn is_odd(path: &[u8]) -> bool {
    matches!(path, [] | [b'~', ..] | [.., b'/'])
}

/// Fails unless the braces stand for a few ordinary paths.
pub(crate) fn expand(pattern: &[u8], flags: Flags, paths: &mut Paths) -> Result<()> {
    const FEW: usize = 8;

    let mut braces = Braces::default();
    let (program, size) = braces.parse(pattern, flags, &Charset::ASCII, &Budget::default())?;
    if size.count > FEW {
        return Err(Fatal::Aborted);
    }
    braces.expand(program, pattern, &mut Expansion::default(), &mut |path, _| {
        if is_odd(path) { Err(Fatal::Aborted) } else { paths.extend_then(path, 0) }
    })
}
