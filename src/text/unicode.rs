//! UTF-8 ordered by code point, with Unicode's classes and case, for when the libc has none.

use super::builtin;
use super::charset::{Case, Charset, Encoding, Glyph};
use crate::mem::bytes::before;

pub(crate) struct Unicode;

/// The length of the valid UTF-8 sequence of two or more bytes that begins `text`.
pub(crate) fn utf8_width(text: &[u8]) -> Option<usize> {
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

fn scalar(character: &[u8]) -> Option<char> {
    match character {
        &[byte] if byte.is_ascii() => Some(byte.into()),
        [lead, rest @ ..] if utf8_width(character).is_some() => {
            let high = u32::from(lead & (0x3f >> rest.len()));
            char::from_u32(rest.iter().fold(high, |high, low| (high << 6) | u32::from(low & 0x3f)))
        }
        _ => None,
    }
}

fn encode(c: char) -> Glyph {
    let (c, len) = (u32::from(c), c.len_utf8());
    let mut glyph = Glyph { len, ..Glyph::default() };
    for (byte, later) in glyph.bytes.iter_mut().zip((0..len).rev()) {
        *byte = 0x80 | ((c >> (6 * later)) as u8 & 0x3f);
    }
    glyph.bytes[0] = if len == 1 { c as u8 } else { glyph.bytes[0] | !(0xff >> len) };
    glyph
}

/// For characters beyond ASCII.
fn classify(c: char, name: &[u8]) -> bool {
    let blank =
        matches!(u32::from(c), 0x1680 | 0x2000..=0x2006 | 0x2008..=0x200a | 0x205f | 0x3000);
    let space = blank || matches!(c, '\u{85}' | '\u{2028}' | '\u{2029}');
    let control = c < '\u{a0}';
    match name {
        b"alnum" | b"alpha" => is_in(c, ALPHABETIC),
        b"blank" => blank,
        b"cntrl" => control,
        b"graph" => !control && !space,
        b"lower" => c == 'ß' || shift(c, UPPER_CASE).is_some(),
        b"print" => !control,
        b"punct" => !control && !space && !is_in(c, ALPHABETIC),
        b"space" => space,
        b"upper" => shift(c, LOWER_CASE).is_some(),
        _ => false,
    }
}

impl Charset for Unicode {
    fn encoding(&self) -> Encoding {
        Encoding::Utf8
    }

    fn decode(&self, text: &[u8]) -> Option<usize> {
        utf8_width(text)
    }

    fn in_class(&self, character: &[u8], name: &[u8]) -> Option<bool> {
        let narrow = builtin::classify(character.first().map_or(0x80, |&byte| byte), name)?;
        Some(scalar(character).filter(|c| !c.is_ascii()).map_or(narrow, |c| classify(c, name)))
    }

    fn change_case(&self, character: &[u8], case: Case) -> Glyph {
        let runs = match case {
            Case::Lower => LOWER_CASE,
            Case::Upper => UPPER_CASE,
        };
        scalar(character).and_then(|c| shift(c, runs)).map_or(Glyph::new(character), encode)
    }
}

/// From its first character, in the upper 23 bits of `.0`, a run covers as many as the low eight
/// bits say. Each of them, or with bit 8 every second one, has its other case `.1` away.
struct CaseRun(u32, i32);

// `core`'s own tables are larger, and their look-ups can panic.
include!(concat!(env!("OUT_DIR"), "/unicode_tables.rs"));

/// `edges` has the first character in the set, the next that is not, and so on.
fn is_in(c: char, edges: &[u32]) -> bool {
    edges.partition_point(|&edge| edge <= c.into()) % 2 == 1
}

fn shift(c: char, runs: &[CaseRun]) -> Option<char> {
    let c = u32::from(c);
    let &CaseRun(run, distance) =
        before(runs, runs.partition_point(|run| run.0 >> 9 <= c)).last()?;
    let offset = c - (run >> 9);
    let is_member = offset < run & 0xff && offset & (run >> 8) & 1 == 0;
    char::from_u32(c.wrapping_add_signed(distance)).filter(|_| is_member)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::string::{String, ToString};

    #[test]
    fn case_and_width_agree_with_the_standard_library() {
        for c in char::MIN..=char::MAX {
            let text = c.to_string();
            let one = |mapped: String| if mapped.chars().count() == 1 { mapped } else { c.into() };
            let changed = |case| Unicode.change_case(text.as_bytes(), case);
            assert_eq!(changed(Case::Lower).as_bytes(), one(c.to_lowercase().collect()).as_bytes());
            assert_eq!(changed(Case::Upper).as_bytes(), one(c.to_uppercase().collect()).as_bytes());
            assert_eq!(Unicode.in_class(text.as_bytes(), b"alpha"), Some(c.is_alphabetic()));
            assert_eq!(utf8_width(text.as_bytes()).unwrap_or(1), text.len());
        }
    }
}
