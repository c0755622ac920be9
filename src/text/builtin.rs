//! The C locale, which needs no libc.

use super::charset::{Case, Charset, Encoding, Glyph};
use super::unicode::Unicode;
use crate::config::Flags;

/// The characters of a host that has no locales.
pub(crate) fn builtin(flags: Flags) -> &'static dyn Charset {
    if flags.has(Flags::UTF8) { &Unicode } else { &Ascii }
}

pub(crate) struct Ascii;

/// `None` if `name` is no class.
pub(super) fn classify(byte: u8, name: &[u8]) -> Option<bool> {
    /// Each class's name, and the ends of its ranges.
    const CLASSES: [(&[u8], &[u8]); 12] = [
        (b"alnum", b"09AZaz"),
        (b"alpha", b"AZaz"),
        (b"blank", b"\t\t  "),
        (b"cntrl", b"\0\x1f\x7f\x7f"),
        (b"digit", b"09"),
        (b"graph", b"!~"),
        (b"lower", b"az"),
        (b"print", b" ~"),
        (b"punct", b"!/:@[`{~"),
        (b"space", b"\t\r  "),
        (b"upper", b"AZ"),
        (b"xdigit", b"09AFaf"),
    ];
    let mut ranges = CLASSES.iter().find(|class| class.0 == name)?.1;
    while let [low, high, rest @ ..] = ranges {
        if (*low..=*high).contains(&byte) {
            return Some(true);
        }
        ranges = rest;
    }
    Some(false)
}

impl Charset for Ascii {
    fn encoding(&self) -> Encoding {
        Encoding::SingleByte
    }

    fn decode(&self, _: &[u8]) -> Option<usize> {
        Some(1)
    }

    fn in_class(&self, character: &[u8], name: &[u8]) -> Option<bool> {
        classify(character.first().map_or(0x80, |&byte| byte), name)
    }

    fn change_case(&self, character: &[u8], case: Case) -> Glyph {
        let byte = character.first().map_or(0, |&byte| byte);
        Glyph::new(&[match case {
            Case::Lower => byte.to_ascii_lowercase(),
            Case::Upper => byte.to_ascii_uppercase(),
        }])
    }
}
