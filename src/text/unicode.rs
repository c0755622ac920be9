//! A UTF-8 locale that needs no libc, for `GLOB_UTF8`. Classes and case come from Unicode, and
//! ranges go by code point.

use super::ascii::Ascii;
use super::locale::{Ctype, Encoding};
use crate::mem::before;

pub(crate) struct Unicode;

/// The valid character that begins `text`, and its length in bytes.
pub(super) fn decode_utf8(text: &[u8]) -> Option<(u32, usize)> {
    let first = before(text, 4).utf8_chunks().next()?.valid().chars().next()?;
    Some((first.into(), first.len_utf8()))
}

/// Whether a character beyond ASCII is in the class `[:name:]`.
fn in_class(c: char, name: &[u8]) -> bool {
    let is_blank =
        matches!(u32::from(c), 0x1680 | 0x2000..=0x2006 | 0x2008..=0x200a | 0x205f | 0x3000);
    let is_space = is_blank || matches!(c, '\u{85}' | '\u{2028}' | '\u{2029}');
    let is_control = c < '\u{a0}';
    match name {
        b"alnum" | b"alpha" => is_alphabetic(c),
        b"blank" => is_blank,
        b"cntrl" => is_control,
        b"graph" => !is_control && !is_space,
        b"lower" => c == 'ß' || map_case(c.into(), UPPER_CASE).is_some(),
        b"print" => !is_control,
        b"punct" => !is_control && !is_space && !is_alphabetic(c),
        b"space" => is_space,
        b"upper" => map_case(c.into(), LOWER_CASE).is_some(),
        _ => false,
    }
}

impl Ctype for Unicode {
    fn encoding(&self) -> Encoding {
        Encoding::Utf8
    }

    fn decode(&self, text: &[u8]) -> Option<(u32, usize)> {
        decode_utf8(text)
    }

    fn in_class(&self, wide: u32, name: &[u8]) -> Option<bool> {
        let in_ascii_class = Ascii.in_class(wide, name)?;
        match char::from_u32(wide) {
            Some(c) if !c.is_ascii() => Some(in_class(c, name)),
            _ => Some(in_ascii_class),
        }
    }

    fn cases(&self, wide: u32) -> [u32; 2] {
        [LOWER_CASE, UPPER_CASE].map(|runs| map_case(wide, runs).unwrap_or(wide))
    }
}

/// Characters in a row whose other case lies the same distance away.
struct CaseRun {
    /// From the highest bits down: the first character, one bit that is set if only every second
    /// character belongs to the run, and eight bits of length.
    packed: u32,
    distance: i32,
}

impl CaseRun {
    fn first(&self) -> u32 {
        self.packed >> 9
    }

    /// Whether the run holds `c`, which is not below its first character.
    fn contains(&self, c: u32) -> bool {
        let offset = c - self.first();
        let alternates = self.packed & 0x100 != 0;
        offset < self.packed & 0xff && !(alternates && offset % 2 == 1)
    }
}

// The build script generates the tables. Those of `core` are larger, and their look-ups can panic.
include!(concat!(env!("OUT_DIR"), "/unicode_tables.rs"));

fn is_alphabetic(c: char) -> bool {
    // The table has the first letter, the next character that is no letter, and so on in turn.
    ALPHABETIC.partition_point(|&edge| edge <= c.into()) % 2 == 1
}

/// The character that `runs` map `c` to, if they have it.
fn map_case(c: u32, runs: &[CaseRun]) -> Option<u32> {
    let run = before(runs, runs.partition_point(|run| run.first() <= c)).last()?;
    run.contains(c).then_some(c.wrapping_add_signed(run.distance))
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
            let lower = if c == 'İ' { 'i'.into() } else { one(c.to_lowercase().collect()) };
            let expected = [lower, one(c.to_uppercase().collect())];
            assert_eq!(Unicode.cases(c.into()), expected);
            assert_eq!(Unicode.in_class(c.into(), b"alpha"), Some(c.is_alphabetic()));
            assert_eq!(decode_utf8(text.as_bytes()), Some((c.into(), text.len())));
        }
    }
}
