//! Cutting an alternative at its slashes.
//!
//! Slashes need no rules of their own in later stages: `/a//b` has the parts "", "a", "" and "b".

use super::{Brackets, Syntax};
use crate::config::{Budget, Flags};
use crate::error::Result;
use crate::mem::{List, Span, after, before, find};
use crate::text::Reader;

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Kind {
    #[default]
    Pattern,
    /// Part of a home or base directory, which is a name and nothing else.
    Verbatim,
    /// `**`, or with `follow`, `***`.
    Recurse { follow: bool },
}

#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub text: Span,
    pub kind: Kind,
}

impl Part {
    /// A `**` that is not in the text.
    pub const ANY_DEPTH: Self = Self { text: Span::EMPTY, kind: Kind::Recurse { follow: false } };

    pub fn recurses(&self) -> bool {
        matches!(self.kind, Kind::Recurse { .. })
    }
}

pub(crate) type Parts = List<Part, 8>;

/// Sets `parts`, and tells whether the text ends in a slash. What the reader has passed is a name.
pub(super) fn split(
    mut reader: Reader,
    flags: Flags,
    parts: &mut Parts,
    budget: &Budget,
) -> Result<bool> {
    let Reader { text, at: verbatim, .. } = reader;
    let groups = outermost_groups(reader, flags, budget)?;
    let (mut groups, mut start, mut final_slash) = (&groups[..], 0, false);
    parts.clear();
    while start < text.len() {
        let (end, next) = match find(after(before(text, verbatim), start), b'/') {
            Some(len) => (start + len, start + len + 1),
            None => (next_slash(&mut reader, &mut groups), reader.at),
        };
        let kind = match Span::new(start, end).of(text) {
            _ if start < verbatim => Kind::Verbatim,
            stars @ (b"**" | b"***") if flags.has(Flags::STAR) => {
                Kind::Recurse { follow: stars.len() == 3 }
            }
            _ => Kind::Pattern,
        };
        match (parts.last_mut().map(|last| &mut last.kind), kind) {
            (Some(Kind::Recurse { follow }), Kind::Recurse { follow: this }) => *follow |= this,
            // If `**` matched nothing, a second slash would make the path absolute.
            (Some(Kind::Recurse { .. }), _) if start == end => {}
            _ => parts.push(Part { text: Span::new(start, end), kind })?,
        }
        budget.check_memory(2 * parts.footprint())?;
        (final_slash, start) = (end < next, next);
    }
    // `a//**` would include `a//`, and no result ends in two slashes. Of a text with only slashes,
    // one empty part is left, which names the root.
    let stars = parts.pop_if(Part::recurses);
    while parts.len() > 1 && parts.pop_if(|part| part.text.is_empty()).is_some() {}
    parts.extend(stars.as_slice())?;
    Ok(final_slash)
}

/// Reads past the next slash outside the `groups`, and returns where it or its backslash is.
fn next_slash(reader: &mut Reader, groups: &mut &[Span]) -> usize {
    while let Some(symbol) = reader.next() {
        match groups.first() {
            Some(group) if group.start as usize == symbol.start() => {
                (reader.at, *groups) = (group.end as usize, after(groups, 1));
            }
            _ if symbol.character.of(reader.text) == b"/" => return symbol.start(),
            _ => {}
        }
    }
    reader.text.len()
}

/// The groups that are closed and lie in no other, each from its `(` on.
fn outermost_groups(mut reader: Reader, flags: Flags, budget: &Budget) -> Result<List<Span>> {
    let (mut groups, mut open) = (List::<Span>::new(), List::<(u32, bool), 8>::new());
    let (mut brackets, mut previous) = (Brackets::default(), 0);
    while let Some(symbol) = reader.next().filter(|_| flags.has(Flags::EXTGLOB)) {
        match symbol.syntax {
            b'[' => brackets.skip(&mut reader, Syntax::of(flags)),
            b'(' => open.push((symbol.character.start, b"?*+@!".contains(&previous)))?,
            b')' => {
                if let Some((start, true)) = open.pop() {
                    while groups.pop_if(|inner| inner.start > start).is_some() {}
                    groups.push(Span { start, end: symbol.character.end })?;
                }
            }
            _ => {}
        }
        budget.check_memory(2 * (groups.footprint() + open.footprint()))?;
        previous = symbol.syntax;
    }
    Ok(groups)
}
