//! Matching one character against a bracket.

use super::subject::Subject;
use crate::mem::Span;
use crate::syntax::{Brackets, Member, Members, Syntax};
use crate::text::{AsciiSet, Charset, Reader};

#[derive(Clone, Copy)]
pub(super) struct Bracket {
    /// What follows the `[`, up to and with the `]`.
    pub text: Span,
    /// The ASCII characters that it takes, unless some member is too intricate for that.
    pub ascii: Option<AsciiSet>,
    /// If it has just ASCII characters and ranges, whether it takes what collates after them all.
    pub beyond: Option<bool>,
}

impl Bracket {
    /// Whether it takes only bytes that stand in its text. A range can hold any character.
    pub fn is_list(&self, pattern: &[u8]) -> bool {
        self.beyond == Some(false) && !self.text.of(pattern).contains(&b'-')
    }

    /// Reads the bracket whose `[` has just been read, unless it is never closed.
    pub fn read(
        reader: Reader,
        syntax: Syntax,
        brackets: &mut Brackets,
        unknown_class: &mut Option<usize>,
    ) -> Option<Self> {
        let (Reader { text, charset, .. }, members) = (reader, Members::new(reader, syntax));
        let (mut set, mut is_simple, mut has_class) = (AsciiSet::default(), true, false);
        let end = brackets.read(members, |member| {
            let more = match member {
                Member::Element(name) => match *name.of(text) {
                    [byte] => Some(AsciiSet::of(byte)),
                    ref long => (charset.width(long) == long.len()).then(AsciiSet::default),
                },
                Member::Range(low, high) => match (low.of(text), high.of(text)) {
                    // To git even a reversed range holds its first character.
                    (&[low], &[high]) if (low | high).is_ascii() => {
                        let high = if syntax.is_git { high.max(low) } else { high };
                        Some(charset.ctype.ascii_range(low, high))
                    }
                    _ => None,
                },
                Member::Class(name) => AsciiSet::class(name.of(text)).or_else(|| {
                    if charset.ctype.in_class(0, name.of(text)).is_none() {
                        unknown_class.get_or_insert(name.start as usize - b"[:".len());
                    }
                    None
                }),
                Member::Equivalent(_) | Member::Malformed => None,
            };
            has_class |= matches!(member, Member::Class(_));
            (set, is_simple) = (set | more.unwrap_or_default(), is_simple && more.is_some());
        })?;
        let set = if syntax.nocase { set.folded() } else { set };
        let ascii = is_simple.then_some(if members.negated { !set } else { set });
        let text = Span::new(reader.at, end);
        let is_ascii = is_simple && !has_class && !syntax.nocase && text.of(reader.text).is_ascii();
        Some(Self { text, ascii, beyond: is_ascii.then_some(members.negated) })
    }
}

/// How many bytes of `name` the bracket with this `text` takes, if it matches there.
pub(super) fn test(text: &[u8], name: &[u8], subject: &Subject) -> Option<usize> {
    let &Subject { syntax, charset, .. } = subject;
    let Charset { ctype, encoding } = *charset;
    let (wide, len) = charset.read(name);
    let cases = if syntax.nocase { charset.cases(wide) } else { [wide; 2] };
    let forms = [wide].into_iter().chain(cases.into_iter().filter(|&case| case != wide));
    let character =
        |span: Span| Some(charset.read(span.of(text))).filter(|&(_, len)| len == span.len());
    // The outer `None` is for a name that is no element.
    let rank = |span: Span| match character(span) {
        Some((wide, _)) => Some(ctype.rank(wide, encoding)),
        None => ctype.rank_of_contraction(span.of(text), encoding).map(Some),
    };
    let members = Members::new(Reader::new(text, syntax.escapes, charset), syntax);
    // As in glibc, a malformed member fails the bracket, but those before it still count.
    for member in members {
        let mut forms = forms.clone();
        let is_member = match member {
            Member::Element(span) => match character(span) {
                Some((member, _)) => forms.any(|form| form == member),
                None if rank(span).map(|_| name.starts_with(span.of(text)))? => {
                    return (!members.negated).then_some(span.len());
                }
                None => false,
            },
            Member::Range(low, high) => rank(low)?.zip(rank(high)?).is_some_and(|(low, high)| {
                let range = low..=if syntax.is_git { high.max(low) } else { high };
                forms
                    .filter_map(|form| ctype.rank(form, encoding))
                    .any(|rank| range.contains(&rank))
            }),
            Member::Class(class) => forms
                .try_fold(false, |any, form| Some(any | ctype.in_class(form, class.of(text))?))?,
            Member::Equivalent(span) => {
                ctype.is_equivalent(name, span.of(text))
                    || forms.any(|form| character(span).is_some_and(|(member, _)| member == form))
            }
            Member::Malformed => return None,
        };
        if is_member {
            return (!members.negated).then_some(len);
        }
    }
    members.negated.then_some(len)
}
