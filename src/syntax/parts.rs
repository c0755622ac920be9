//! Cutting an alternative at its slashes.
//!
//! Slashes need no rules of their own in later stages: `/a//b` has the parts "", "a", "" and "b".

use crate::config::{Budget, Flags};
use crate::error::Result;
use crate::mem::bytes::{after, before};
use crate::mem::{List, Span};
use crate::profile::inline;
use crate::text::{Charset, Reader};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// No character in it is special.
    Plain,
    /// The only special one is a star, at this offset.
    OneStar(u32),
    /// It has to be [parsed](super::Parsed).
    Complex,
    /// Part of a home directory, which is a name and nothing else.
    Verbatim,
    /// `**`, or with `follow`, `***`.
    Recurse { follow: bool },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub text: Span,
    pub kind: Kind,
}

impl Part {
    /// A `**` that is not in the text.
    pub const ANY_DEPTH: Self =
        Self { text: Span { start: 0, end: 0 }, kind: Kind::Recurse { follow: false } };

    pub fn recurses(&self) -> bool {
        matches!(self.kind, Kind::Recurse { .. })
    }

    /// The part of `text` from `start` to the next slash, and where the one after it begins.
    pub(super) fn read(mut reader: Reader<'_>, start: usize) -> (Self, usize) {
        let (mut kind, mut end) = (Kind::Plain, start);
        // No encoding hides a slash in another character, so only a backslash calls for care.
        for &byte in after(reader.text, start) {
            kind = match byte {
                _ if !is_notable(byte) => kind,
                b'/' => return (Self { text: Span::new(start, end), kind }, end + 1),
                b'*' if kind == Kind::Plain => Kind::OneStar((end - start) as u32),
                b'\\' => break,
                _ => Kind::Complex,
            };
            end += 1;
        }
        reader.at = end;
        if end < reader.text.len() {
            (kind, end, reader.at) = (Kind::Complex, start, start);
            let text = reader.text;
            while let Some(symbol) = reader.next().filter(|next| next.character.of(text) != b"/") {
                end = symbol.end();
            }
        }
        (Self { text: Span::new(start, end), kind }, reader.at)
    }
}

/// A slash, or a byte that may be special in a component.
fn is_notable(byte: u8) -> bool {
    matches!(byte, b'/' | b'*' | b'?' | b'[' | b'\\' | b'(')
}

pub(crate) type Parts = List<Part, { inline(8) }>;

/// Sets `parts`, and tells whether the text ends in a slash. Its first `verbatim` bytes are a name.
pub(super) fn split(
    text: &[u8],
    verbatim: usize,
    flags: Flags,
    charset: &dyn Charset,
    parts: &mut Parts,
    budget: &Budget,
) -> Result<bool> {
    let reader = Reader::new(text, flags.escapes(), charset);
    let (mut start, mut final_slash) = (0, false);
    parts.clear();
    while start < text.len() {
        let (mut part, mut next) = Part::read(reader, start.max(verbatim));
        if start < verbatim {
            let name = after(before(text, verbatim), start);
            let end = start + name.iter().take_while(|&&byte| byte != b'/').count();
            part = Part { text: Span::new(start, end), kind: Kind::Verbatim };
            next = if end < verbatim { end + 1 } else { next };
        } else if let (stars @ (b"**" | b"***"), true) =
            (part.text.of(text), flags.has(Flags::STAR))
        {
            part.kind = Kind::Recurse { follow: stars.len() == 3 };
        }
        match (parts.last_mut().map(|last| &mut last.kind), part.kind) {
            (Some(Kind::Recurse { follow }), Kind::Recurse { follow: this }) => *follow |= this,
            // If `**` matched nothing, a second slash would make the path absolute.
            (Some(Kind::Recurse { .. }), _) if part.text.is_empty() => {}
            _ => parts.push(part)?,
        }
        budget.afford(parts.footprint())?;
        (final_slash, start) = ((part.text.end as usize) < next, next);
    }
    // Of a text with only slashes, one empty part is left, which names the root.
    while parts.len() > 1 && parts.pop_if(|part| part.text.is_empty()).is_some() {}
    // `a//**` would include `a//`, and no result ends in two slashes.
    if let Some(stars) = parts.pop_if(Part::recurses) {
        while parts.len() > 1 && parts.pop_if(|part| part.text.is_empty()).is_some() {}
        parts.push(stars)?;
    }
    Ok(final_slash)
}
