//! UTF-8 ordered by code point, with Unicode's classes and case, for when the libc has none.

use super::ascii::Ascii;
use super::charset::Ctype;
use crate::mem::before;

pub(super) struct Unicode;

/// The valid character that begins `text`, and its length.
pub(super) fn decode_utf8(text: &[u8]) -> Option<(u32, usize)> {
    let first = before(text, 4).utf8_chunks().next()?.valid().chars().next()?;
    Some((first.into(), first.len_utf8()))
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
        b"lower" => c == 'ß' || shift(c.into(), UPPER_CASE).is_some(),
        b"print" => !control,
        b"punct" => !control && !space && !is_in(c, ALPHABETIC),
        b"space" => space,
        b"upper" => shift(c.into(), LOWER_CASE).is_some(),
        _ => false,
    }
}

impl Ctype for Unicode {
    fn decode(&self, text: &[u8]) -> Option<(u32, usize)> {
        decode_utf8(text)
    }

    fn in_class(&self, wide: u32, name: &[u8]) -> Option<bool> {
        let narrow = Ascii.in_class(wide, name)?;
        Some(char::from_u32(wide).filter(|c| !c.is_ascii()).map_or(narrow, |c| classify(c, name)))
    }

    fn cases(&self, wide: u32) -> [u32; 2] {
        [LOWER_CASE, UPPER_CASE].map(|runs| shift(wide, runs).unwrap_or(wide))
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

fn shift(c: u32, runs: &[CaseRun]) -> Option<u32> {
    let &CaseRun(run, distance) =
        before(runs, runs.partition_point(|run| run.0 >> 9 <= c)).last()?;
    let offset = c - (run >> 9);
    let is_member = offset < run & 0xff && offset & (run >> 8) & 1 == 0;
    is_member.then_some(c.wrapping_add_signed(distance))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::string::{String, ToString};

    #[test]
    fn case_and_width_agree_with_the_standard_library() {
        for c in char::MIN..=char::MAX {
            let text = c.to_string();
            let one = |mapped: String| u32::from(mapped.parse().unwrap_or(c));
            let expected = [one(c.to_lowercase().collect()), one(c.to_uppercase().collect())];
            assert_eq!(Unicode.cases(c.into()), expected);
            assert_eq!(Unicode.in_class(c.into(), b"alpha"), Some(c.is_alphabetic()));
            assert_eq!(decode_utf8(text.as_bytes()), Some((c.into(), text.len())));
        }
    }
}
