//! The two locales that need no libc: C, and UTF-8 ordered by code point.

use super::charset::{Case, Charset, Encoding, Glyph};
use crate::flags::{EXTENDED, Flags};

#[derive(Clone, Copy)]
pub(crate) struct Builtin {
    utf8: bool,
}

impl Builtin {
    pub const BYTES: Self = Self { utf8: false };

    pub fn for_flags(flags: Flags) -> Self {
        Self { utf8: flags.has(Flags::UTF8) }
    }

    fn is_utf8(self) -> bool {
        EXTENDED && self.utf8
    }

    fn scalar(self, character: &[u8]) -> Option<char> {
        match character {
            &[byte] if byte.is_ascii() => Some(byte.into()),
            _ if self.is_utf8() => core::str::from_utf8(character).ok()?.chars().next(),
            _ => None,
        }
    }
}

/// The length of the valid UTF-8 sequence of two or more bytes that begins `text`.
pub(super) fn utf8_width(text: &[u8]) -> Option<usize> {
    match text {
        [0xc2..=0xdf, 0x80..=0xbf, ..] => Some(2),
        [0xe0, 0..=0x9f, ..]
        | [0xed, 0xa0..=0xff, ..]
        | [0xf0, 0..=0x8f, ..]
        | [0xf4, 0x90..=0xff, ..] => None,
        [0xe0..=0xef, 0x80..=0xbf, 0x80..=0xbf, ..] => Some(3),
        [0xf0..=0xf4, 0x80..=0xbf, 0x80..=0xbf, 0x80..=0xbf, ..] => Some(4),
        _ => None,
    }
}

/// `None` if `name` is no class.
fn classify(c: char, name: &[u8]) -> Option<bool> {
    let wide = EXTENDED && !c.is_ascii();
    let alpha = c.is_ascii_alphabetic() || wide && (c.is_alphabetic() || c.is_numeric());
    let space = matches!(c, ' ' | '\t'..='\r') || wide && c.is_whitespace();
    Some(match name {
        b"alnum" => alpha || c.is_ascii_digit(),
        b"alpha" => alpha,
        b"blank" => space && !matches!(c, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}'),
        b"cntrl" => c.is_control(),
        b"digit" => c.is_ascii_digit(),
        b"graph" => !c.is_control() && !space,
        b"lower" => c.is_ascii_lowercase() || wide && c.is_lowercase(),
        b"print" => !c.is_control(),
        b"punct" => !c.is_control() && !space && !alpha && !c.is_ascii_digit(),
        b"space" => space,
        b"upper" => c.is_ascii_uppercase() || wide && c.is_uppercase(),
        b"xdigit" => c.is_ascii_hexdigit(),
        _ => return None,
    })
}

impl Charset for Builtin {
    fn encoding(&self) -> Encoding {
        if self.is_utf8() { Encoding::Utf8 } else { Encoding::SingleByte }
    }

    fn decode(&self, text: &[u8]) -> Option<usize> {
        if self.is_utf8() { utf8_width(text) } else { Some(1) }
    }

    fn is_class(&self, name: &[u8]) -> bool {
        classify(' ', name).is_some()
    }

    fn in_class(&self, character: &[u8], name: &[u8]) -> bool {
        self.scalar(character).and_then(|c| classify(c, name)) == Some(true)
    }

    fn change_case(&self, character: &[u8], case: Case) -> Glyph {
        fn only(mut mapping: impl Iterator<Item = char>) -> Option<char> {
            mapping.next().filter(|_| mapping.next().is_none())
        }

        let mut glyph = Glyph::new(character);
        let changed = self.scalar(character).filter(|_| EXTENDED).and_then(|c| match case {
            Case::Lower => only(c.to_lowercase()),
            Case::Upper => only(c.to_uppercase()),
        });
        if let Some(changed) = changed {
            glyph.len = changed.encode_utf8(&mut glyph.bytes).len();
        }
        glyph
    }
}
