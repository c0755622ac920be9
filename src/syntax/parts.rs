//! Cutting an alternative at its slashes.
//!
//! Empty parts keep repeated and leading slashes, so later stages need no rules for those:
//! `/a//b` has the parts "", "a", "" and "b".

use super::groups::Groups;
use crate::config::{Budget, Flags, MatchFlags};
use crate::error::Result;
use crate::mem::{List, Span, after, before, find};
use crate::text::{Charset, Reader};

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum PartKind {
    /// A component for the matcher.
    #[default]
    Pattern,
    /// A name from a home or base directory, in which no character is special.
    Verbatim,
    /// `**`, or if it follows links, `***`.
    Recurse { follows_links: bool },
}

/// The text between two slashes of an alternative.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub text: Span,
    pub kind: PartKind,
}

impl Part {
    /// A `**` that a rule implies, and that is therefore not in its text.
    pub const ANY_DEPTH: Self =
        Self { text: Span::EMPTY, kind: PartKind::Recurse { follows_links: false } };

    pub fn recurses(&self) -> bool {
        Flags::STAR.is_built() && matches!(self.kind, PartKind::Recurse { .. })
    }
}

pub(crate) type Parts = List<Part, 8>;

/// Sets `parts` to those of `text`, and returns whether the text ends in a slash. Its first
/// `verbatim_len` bytes are a home directory.
pub(super) fn split(
    text: &[u8],
    verbatim_len: usize,
    flags: Flags,
    charset: &Charset,
    parts: &mut Parts,
    budget: &Budget,
) -> Result<bool> {
    let pattern = after(text, verbatim_len);
    let groups = match flags.has(Flags::EXTGLOB) {
        true => Groups::find(pattern, MatchFlags::for_components(flags), charset, budget)?,
        false => Groups::default(),
    };
    let mut groups = &groups.outermost[..];
    let mut reader = Reader::new(pattern, flags.escapes(), charset);
    let mut start = 0;
    let mut ends_in_slash = false;
    parts.clear();
    while start < text.len() {
        let slash = match find(after(before(text, verbatim_len), start), b'/') {
            Some(len) => Span::new(start + len, start + len + 1),
            None => next_slash(&mut reader, &mut groups).shifted(verbatim_len as u32),
        };
        let span = Span::new(start, slash.start as usize);
        let kind = match span.of(text) {
            _ if start < verbatim_len => PartKind::Verbatim,
            b"**" if flags.has(Flags::STAR) => PartKind::Recurse { follows_links: false },
            b"***" if flags.has(Flags::STAR) => PartKind::Recurse { follows_links: true },
            _ => PartKind::Pattern,
        };
        push_part(parts, Part { text: span, kind })?;
        budget.check_memory(2 * parts.footprint())?;
        ends_in_slash = !slash.is_empty();
        start = slash.end as usize;
    }
    drop_final_empty_parts(parts)?;
    Ok(ends_in_slash)
}

/// Adds a part, unless it adds nothing to a `**` just before it.
fn push_part(parts: &mut Parts, part: Part) -> Result<()> {
    match parts.last_mut().filter(|last| last.recurses()) {
        Some(last) if part.kind == (PartKind::Recurse { follows_links: true }) => {
            last.kind = part.kind;
        }
        // If the `**` matched nothing, an empty part after it would make the path absolute.
        Some(_) if part.recurses() || part.text.is_empty() => {}
        _ => parts.push(part)?,
    }
    Ok(())
}

/// No result ends in two slashes. That also holds before a final `**`, since `a//**` would include
/// `a//`. Of a text that has only slashes, one empty part is left, which names the root.
fn drop_final_empty_parts(parts: &mut Parts) -> Result<()> {
    let final_stars = parts.pop_if(Part::recurses);
    while parts.len() > 1 && parts.pop_if(|part| part.text.is_empty()).is_some() {}
    final_stars.map_or(Ok(()), |stars| parts.push(stars))
}

/// Reads past the next slash outside the `groups`, and returns where that slash is, with its
/// backslash if it has one. At the end of the text the span is empty.
fn next_slash(reader: &mut Reader, groups: &mut &[Span]) -> Span {
    while let Some(symbol) = reader.next() {
        match *groups {
            [group, later @ ..] if group.start as usize == symbol.start() => {
                reader.at = group.end as usize;
                *groups = later;
            }
            _ if matches!(symbol.character.of(reader.text), b"/") => {
                return Span::new(symbol.start(), symbol.end());
            }
            _ => {}
        }
    }
    Span::new(reader.at, reader.at)
}
