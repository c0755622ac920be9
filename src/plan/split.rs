//! Cutting an alternative at its slashes.

use crate::errno::Result;
use crate::expand::Alternative;
use crate::fallible::TryGrow;
use crate::flags::{EXTENDED, Flags};
use crate::host::Charset;
use crate::pattern::Unescaped;
use crate::span::Span;
use alloc::vec::Vec;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Pattern,
    /// Part of a home directory.
    Verbatim,
    Recurse {
        follow: bool,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    pub text: Span,
    pub kind: Kind,
}

/// Sets `parts` to the components, and tells whether the alternative ends in a slash.
pub(super) fn split(
    alternative: Alternative<'_>,
    flags: Flags,
    charset: &dyn Charset,
    parts: &mut Vec<Part>,
) -> Result<bool> {
    let Alternative { text, verbatim, .. } = alternative;
    parts.clear();
    let mut start = 0;
    let mut final_slash = false;
    while start < text.len() {
        let is_verbatim = start < verbatim;
        let region = &text[..if is_verbatim { verbatim } else { text.len() }];
        let (mut end, mut next) =
            find_slash(region, start, flags.escapes() && !is_verbatim, charset);
        if is_verbatim && end == verbatim {
            (end, next) = find_slash(text, end, flags.escapes(), charset);
        }
        let kind = match &text[start..end] {
            _ if is_verbatim => Kind::Verbatim,
            stars @ (b"**" | b"***") if flags.has(Flags::STAR) => {
                Kind::Recurse { follow: stars.len() == 3 }
            }
            _ => Kind::Pattern,
        };
        match (parts.last_mut().map(|last| &mut last.kind), kind) {
            (Some(Kind::Recurse { follow }), Kind::Recurse { follow: this }) => *follow |= this,
            // If `**` matched nothing, a second slash would make the path absolute.
            (Some(Kind::Recurse { .. }), _) if start == end => {}
            _ => parts.try_push(Part { text: Span::new(start, end), kind })?,
        }
        final_slash = end < next;
        start = next;
    }
    let named = parts.iter().rposition(|part| !part.text.is_empty());
    match named {
        Some(last) => parts.truncate(last + 1),
        // Only slashes: enter the root, and name it with an empty leaf.
        None if final_slash => {
            parts.try_assign(&[Part { text: Span::default(), kind: Kind::Pattern }; 2])?
        }
        None => {}
    }
    // `a//**` would include `a//`, and no result ends in two slashes.
    while EXTENDED
        && let [_, .., before, last @ Part { kind: Kind::Recurse { .. }, .. }] = &mut parts[..]
        && before.text.is_empty()
    {
        *before = *last;
        parts.pop();
    }
    Ok(final_slash)
}

/// Where the component at `start` ends, and where the next begins. An escaped slash separates too.
fn find_slash(text: &[u8], start: usize, escapes: bool, charset: &dyn Charset) -> (usize, usize) {
    // No encoding hides a slash in another character, so only a backslash calls for care.
    let plain = text[start..].iter().take_while(|byte| !matches!(byte, b'/' | b'\\')).count();
    if EXTENDED && text.get(start + plain) != Some(&b'\\') {
        return (start + plain, text.len().min(start + plain + 1));
    }
    let mut characters = Unescaped::new(&text[start..], escapes, charset);
    let mut end = start;
    while characters.next().is_some_and(|(character, _)| character != b"/") {
        end = text.len() - characters.rest().len();
    }
    (end, text.len() - characters.rest().len())
}
