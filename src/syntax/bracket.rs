//! The syntax of bracket expressions, such as `[!a-f[:digit:]]`.

use crate::config::MatchFlags;
use crate::config::dialect::{ESCAPES_IN_BRACKETS, PASSES_OVER_UNKNOWN_NAMES};
use crate::mem::{after, before, find};
use crate::text::{Charset, MAX_ELEMENT_BYTES};

/// One member of a bracket. An *element* is a character, or the name inside `[. .]`.
#[derive(Clone, Copy)]
pub(crate) enum Member<'a> {
    Element(&'a [u8]),
    /// The elements at the two ends of a range.
    Range(&'a [u8], &'a [u8]),
    /// The name inside `[: :]`.
    Class(&'a [u8]),
    /// The character inside `[= =]`.
    Equivalent(&'a [u8]),
    /// A `[.` without its `.]`.
    Malformed,
}

/// The members that nearly all brackets are made of, in a form that is quicker to test.
#[derive(Clone, Copy)]
pub(crate) enum AsciiMember<'a> {
    Byte(u8),
    Range(u8, u8),
    Class(&'a [u8]),
    Equivalent(u8),
}

/// Reads the members of one bracket. The caller asks [`Self::close`] after each member, but not
/// before the first, which may be a `]`.
#[derive(Clone, Copy)]
pub(crate) struct Members<'a> {
    /// The text that has not been read yet.
    pub remaining: &'a [u8],
    pub is_negated: bool,
    flags: MatchFlags,
    charset: &'a Charset<'a>,
    /// The length of the text from the next `]` on, as [`Self::git_class_name`] last found it.
    /// Searching again for each `[:` would take quadratic time.
    from_next_close: usize,
}

impl<'a> Members<'a> {
    /// `text` is all that follows the `[`.
    #[inline(always)]
    pub fn new(text: &'a [u8], flags: MatchFlags, charset: &'a Charset<'a>) -> Self {
        let (is_negated, remaining) = match text {
            [b'!' | b'^', members @ ..] => (true, members),
            _ => (false, text),
        };
        Self { remaining, is_negated, flags, charset, from_next_close: usize::MAX }
    }

    /// Reads the `]` that closes the bracket, and returns whether it was there.
    #[inline(always)]
    pub fn close(&mut self) -> bool {
        let [b']', later @ ..] = self.remaining else { return false };
        self.remaining = later;
        true
    }

    /// The next member if it is made of plain ASCII, and otherwise `None`. It is not for git's rules.
    #[inline(always)]
    pub fn read_ascii(&mut self) -> Option<AsciiMember<'a>> {
        let (member, later) = match *self.remaining {
            [low, b'-', high, ref later @ ..] if is_ordinary(low) && is_ordinary(high) => {
                (AsciiMember::Range(low, high), later)
            }
            [_, b'-', ..] => return None,
            [byte, ref later @ ..] if is_ordinary(byte) => (AsciiMember::Byte(byte), later),
            [b'[', b':', ref body @ ..] => {
                let (name, later) = self.class(body)?;
                (AsciiMember::Class(name), later)
            }
            [b'[', b'=', byte @ ..0x80, b'=', b']', ref later @ ..] => {
                (AsciiMember::Equivalent(byte), later)
            }
            _ => return None,
        };
        self.remaining = later;
        Some(member)
    }

    /// The next member, or `None` at the end of the text, where the bracket proves unclosed.
    #[cfg_attr(not(small), inline(always))]
    pub fn read(&mut self) -> Option<Member<'a>> {
        if let [b'[', kind, body @ ..] = self.remaining {
            let named = match kind {
                b':' => self.class(body).map(|(name, later)| (Member::Class(name), later)),
                b'=' if !self.flags.is_git() => equivalence_class(body, self.charset),
                _ => None,
            };
            if let Some((member, later)) = named {
                self.remaining = later;
                return Some(member);
            }
        }
        if self.remaining.is_empty() {
            return None;
        }
        let Some(low) = self.element() else { return Some(Member::Malformed) };
        match self.remaining {
            [b'-', later @ ..] if !matches!(later, [] | [b']', ..]) => {
                self.remaining = later;
                Some(self.element().map_or(Member::Malformed, |high| Member::Range(low, high)))
            }
            _ => Some(Member::Element(low)),
        }
    }

    /// The name of the class whose `[:` comes before `body`, and the text after its `:]`.
    #[cfg_attr(not(small), inline(always))]
    fn class(&mut self, body: &'a [u8]) -> Option<(&'a [u8], &'a [u8])> {
        let name = if self.flags.is_git() {
            self.git_class_name(body)
        } else if PASSES_OVER_UNKNOWN_NAMES {
            name_before(b':', body).unwrap_or_else(|| class_letters(body))
        } else {
            class_letters(body)
        };
        let [b':', b']', later @ ..] = after(body, name.len()) else { return None };
        Some((name, later))
    }

    /// To git, the name of a class is any text up to the byte before the next `]`.
    #[cfg_attr(not(small), inline(always))]
    fn git_class_name(&mut self, body: &'a [u8]) -> &'a [u8] {
        if self.from_next_close > body.len() {
            self.from_next_close = find(body, b']').map_or(0, |at| body.len() - at);
        }
        before(body, (body.len() - self.from_next_close).saturating_sub(1))
    }

    /// Reads a character or a `[.name.]`. `None` if a `[.` lacks its `.]`.
    #[cfg_attr(not(small), inline(always))]
    fn element(&mut self) -> Option<&'a [u8]> {
        let text = match self.remaining {
            [b'[', b'.', body @ ..] if !self.flags.is_git() => {
                self.remaining = body;
                let name = name_before(b'.', body)?;
                self.remaining = after(body, name.len() + b".]".len());
                return Some(name);
            }
            [b'\\', hidden @ ..] if self.escapes() && !hidden.is_empty() => hidden,
            text => text,
        };
        let width = self.charset.width(text);
        self.remaining = after(text, width);
        Some(before(text, width))
    }

    fn escapes(&self) -> bool {
        self.flags.escapes() && (ESCAPES_IN_BRACKETS || self.flags.is_git())
    }
}

/// The equivalence class whose `[=` comes before `body`, and the text after its `=]`.
#[inline]
fn equivalence_class<'a>(body: &'a [u8], charset: &Charset) -> Option<(Member<'a>, &'a [u8])> {
    let width = charset.width(body);
    let [b'=', b']', later @ ..] = after(body, width) else { return None };
    Some((Member::Equivalent(before(body, width)), later))
}

/// Whether `byte` is ASCII that stands for itself wherever it is in a bracket.
#[inline(always)]
fn is_ordinary(byte: u8) -> bool {
    matches!(byte, ..b'[' | b'^'..0x80)
}

/// The letters at the start of `body`. glibc takes a `z` to mean that this is not a class, and no
/// class has one in its name.
#[inline(always)]
fn class_letters(body: &[u8]) -> &[u8] {
    before(body, body.iter().take_while(|byte| matches!(byte, b'a'..=b'y')).count())
}

/// The start of `body` up to the `.]` or `:]` that ends a name, whose `delimiter` is the `.` or `:`.
fn name_before(delimiter: u8, body: &[u8]) -> Option<&[u8]> {
    let ends_at = |len: &usize| matches!(after(body, *len), [end, b']', ..] if *end == delimiter);
    (0..MAX_ELEMENT_BYTES).find(ends_at).map(|len| before(body, len))
}
