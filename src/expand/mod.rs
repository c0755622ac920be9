//! From a pattern to its alternatives: words, then braces, then the tilde.

mod braces;
mod range;
mod tilde;
mod words;

use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::flags::Flags;
use crate::host::Charset;
use crate::options::{MAX_EXPANDED_BYTES, MAX_PATTERN_BYTES};
use crate::pattern::{Characters, Unescaped};
use alloc::vec::Vec;
use braces::{Braces, Size};
use tilde::{Homes, Tilde};

/// One plain pattern, free of braces.
#[derive(Clone, Copy)]
pub(crate) struct Alternative<'a> {
    pub text: &'a [u8],
    /// How many leading bytes are a name rather than a pattern: a home directory.
    pub verbatim: usize,
    /// A bare `~` or `~user`, which is returned whether or not it exists.
    pub unchecked: bool,
}

pub(crate) trait Sink {
    fn alternative(&mut self, alternative: Alternative<'_>, is_last: bool) -> Result<()>;

    /// Closes a group of alternatives. `fallback` stands for them if none of them matches.
    fn end_group(&mut self, fallback: Option<&[u8]>) -> Result<()>;
}

/// Feeds every alternative of `patterns` to `sink`, in order. Input past a limit is refused
/// before anything is expanded or looked up.
pub(crate) fn expand(
    patterns: &[&[u8]],
    flags: Flags,
    max_alternatives: usize,
    charset: &dyn Charset,
    sink: &mut dyn Sink,
) -> Result<()> {
    let mut braces = Braces::default();
    let mut total = Size::default();
    for_each_word(patterns, flags, charset, &mut |word| {
        total = total.plus(braces.parse(word, flags, charset)?);
        let fits = total.count <= max_alternatives && total.bytes <= MAX_EXPANDED_BYTES;
        if fits { Ok(()) } else { Err(Errno::E2BIG) }
    })?;

    let mut expander = Expander {
        flags,
        charset,
        sink,
        homes: Homes::default(),
        bytes: 0,
        remaining: total.count,
    };
    let by_alternative = flags.has(Flags::CSHRULES);
    for_each_word(patterns, flags, charset, &mut |word| {
        braces.parse(word, flags, charset)?;
        braces.expand(word, &mut |text| {
            expander.alternative(text)?;
            if by_alternative { expander.end_group(text) } else { Ok(()) }
        })?;
        if by_alternative { Ok(()) } else { expander.end_group(word) }
    })
}

type Visitor<'a> = dyn FnMut(&[u8]) -> Result<()> + 'a;

fn for_each_word(
    patterns: &[&[u8]],
    flags: Flags,
    charset: &dyn Charset,
    visit: &mut Visitor<'_>,
) -> Result<()> {
    for &pattern in patterns {
        if pattern.len() > MAX_PATTERN_BYTES {
            return Err(Errno::E2BIG);
        }
        if flags.has(Flags::WORDS) {
            words::split(pattern, charset, visit)?;
        } else {
            visit(pattern)?;
        }
    }
    Ok(())
}

struct Expander<'a> {
    flags: Flags,
    charset: &'a dyn Charset,
    sink: &'a mut dyn Sink,
    homes: Homes,
    /// The text so far with its home directories, which the count in advance could not know.
    bytes: usize,
    remaining: usize,
}

impl Expander<'_> {
    fn alternative(&mut self, text: &[u8]) -> Result<()> {
        self.remaining -= 1;
        let alternative = match self.homes.expand(text, self.flags, self.charset)? {
            Tilde::Absent => Alternative { text, verbatim: 0, unchecked: false },
            Tilde::Expanded(alternative) | Tilde::AsTyped(alternative) => alternative,
            Tilde::Refused => return Ok(()),
        };
        self.bytes += alternative.text.len();
        if self.bytes > MAX_EXPANDED_BYTES {
            return Err(Errno::E2BIG);
        }
        self.sink.alternative(alternative, self.remaining == 0)
    }

    fn end_group(&mut self, text: &[u8]) -> Result<()> {
        let (flags, charset) = (self.flags, self.charset);
        let always = flags.has(Flags::NOCHECK);
        let candidate =
            always || flags.has(Flags::NOMAGIC) && !text.is_empty() && !self.is_magic(text);
        if !candidate {
            return self.sink.end_group(None);
        }
        let text = match self.homes.expand(text, flags, charset)? {
            Tilde::Refused => return self.sink.end_group(None),
            Tilde::Expanded(home) if flags.has(Flags::CSHRULES) => home,
            Tilde::Expanded(_) if !always => return self.sink.end_group(None),
            _ => Alternative { text, verbatim: 0, unchecked: false },
        };
        if !flags.has(Flags::CSHRULES) {
            return self.sink.end_group(Some(text.text));
        }
        let (home, rest) = text.text.split_at(text.verbatim);
        let mut word = Vec::new();
        word.try_extend(home)?;
        for (character, _) in Unescaped::new(rest, flags.escapes(), charset) {
            word.try_extend(character)?;
        }
        self.sink.end_group(Some(&word))
    }

    /// NOMAGIC's idea of a wildcard, which is wider than the matcher's.
    fn is_magic(&self, text: &[u8]) -> bool {
        let flags = self.flags;
        let mut previous: &[u8] = b"";
        let mut is_magic =
            |character| match (core::mem::replace(&mut previous, character), character) {
                (_, b"*" | b"?" | b"[") => true,
                (b"+" | b"@" | b"!", b"(") => flags.has(Flags::EXTGLOB),
                (_, b"\\") => flags.escapes() && !flags.has(Flags::CSHRULES),
                _ => false,
            };
        if flags.has(Flags::CSHRULES) {
            Unescaped::new(text, flags.escapes(), self.charset)
                .any(|(character, escaped)| is_magic(if escaped { b"" } else { character }))
        } else {
            Characters::new(text, self.charset).any(is_magic)
        }
    }
}
