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
            [lead, rest @ ..] if self.is_utf8() && utf8_width(character).is_some() => {
                let high = u32::from(lead & 0x3f >> rest.len());
                char::from_u32(
                    rest.iter().fold(high, |value, byte| value << 6 | u32::from(byte & 0x3f)),
                )
            }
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
    let alpha = c.is_ascii_alphabetic() || wide && c.is_alphabetic();
    let space = matches!(c, ' ' | '\t'..='\r')
        || wide
            && matches!(u32::from(c), 0x85 | 0x1680 | 0x2000..=0x2006 | 0x2008..=0x200a | 0x2028 | 0x2029 | 0x205f | 0x3000);
    Some(match name {
        b"alnum" => alpha || c.is_ascii_digit(),
        b"alpha" => alpha,
        b"blank" => space && !matches!(c, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}'),
        b"cntrl" => c.is_control(),
        b"digit" => c.is_ascii_digit(),
        b"graph" => !c.is_control() && !space,
        b"lower" => c.is_ascii_lowercase() || wide && (c == 'ß' || shift(c, UPPER_CASE).is_some()),
        b"print" => !c.is_control(),
        b"punct" => !c.is_control() && !space && !alpha && !c.is_ascii_digit(),
        b"space" => space,
        b"upper" => c.is_ascii_uppercase() || wide && shift(c, LOWER_CASE).is_some(),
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
        let mut glyph = Glyph::new(character);
        let runs = match case {
            Case::Lower => LOWER_CASE,
            Case::Upper => UPPER_CASE,
        };
        if let Some(changed) =
            self.scalar(character).filter(|_| EXTENDED).and_then(|c| shift(c, runs))
        {
            glyph.len = changed.encode_utf8(&mut glyph.bytes).len();
        }
        glyph
    }
}

/// From its first character, in the upper 23 bits of `.0`, a run covers as many as the low eight
/// bits say. Each of them, or with bit 8 every second one, has its other case `.1` away.
struct CaseRun(u32, i32);

// `core`'s own tables are six times as large.
include!(concat!(env!("OUT_DIR"), "/case_runs.rs"));

#[inline(never)]
fn shift(c: char, runs: &[CaseRun]) -> Option<char> {
    let c = u32::from(c);
    let &CaseRun(run, distance) = runs[..runs.partition_point(|run| run.0 >> 9 <= c)].last()?;
    let offset = c - (run >> 9);
    let is_member = offset < run & 0xff && offset & run >> 8 & 1 == 0;
    char::from_u32(c.wrapping_add_signed(distance)).filter(|_| is_member)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::string::{String, ToString};

    #[test]
    fn case_and_width_agree_with_the_standard_library() {
        let unicode = Builtin::for_flags(Flags::UTF8);
        for c in char::MIN..=char::MAX {
            let text = c.to_string();
            let one = |mapped: String| if mapped.chars().count() == 1 { mapped } else { c.into() };
            let changed = |case| unicode.change_case(text.as_bytes(), case);
            assert_eq!(changed(Case::Lower).as_bytes(), one(c.to_lowercase().collect()).as_bytes());
            assert_eq!(changed(Case::Upper).as_bytes(), one(c.to_uppercase().collect()).as_bytes());
            assert_eq!(utf8_width(text.as_bytes()).unwrap_or(1), text.len());
        }
    }
}
