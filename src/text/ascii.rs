//! ASCII, which is the same in every locale but for its order and the case of Turkish `i`.

use super::locale::{Ctype, Encoding};

/// The longest name of a class, and the most ranges that one has.
const MAX_NAME_BYTES: usize = 6;
const MAX_RANGES: usize = 4;

/// POSIX's classes, each with the first and the last byte of its ranges. The entries are padded to
/// one size, since pointers would make the table three times as large.
const CLASSES: [([u8; MAX_NAME_BYTES], [[u8; 2]; MAX_RANGES]); 12] = [
    (*b"alpha ", [*b"az", *b"AZ", NONE, NONE]),
    (*b"digit ", [*b"09", NONE, NONE, NONE]),
    (*b"alnum ", [*b"az", *b"AZ", *b"09", NONE]),
    (*b"upper ", [*b"AZ", NONE, NONE, NONE]),
    (*b"lower ", [*b"az", NONE, NONE, NONE]),
    (*b"space ", [*b"  ", *b"\t\r", NONE, NONE]),
    (*b"xdigit", [*b"09", *b"af", *b"AF", NONE]),
    (*b"blank ", [*b"  ", *b"\t\t", NONE, NONE]),
    (*b"cntrl ", [*b"\0\x1f", *b"\x7f\x7f", NONE, NONE]),
    (*b"graph ", [*b"!~", NONE, NONE, NONE]),
    (*b"print ", [*b" ~", NONE, NONE, NONE]),
    (*b"punct ", [*b"!/", *b":@", *b"[`", *b"{~"]),
];
/// An empty range.
const NONE: [u8; 2] = [1, 0];

/// Whether `byte` is in the class `[:name:]`. `None` if that is not one of POSIX's twelve classes.
#[inline]
pub(crate) fn in_class(byte: u8, name: &[u8]) -> Option<bool> {
    let padded = match *name {
        [a, b, c, d, e] => [a, b, c, d, e, b' '],
        [a, b, c, d, e, f] if f != b' ' => [a, b, c, d, e, f],
        _ => return None,
    };
    let (_, ranges) = CLASSES.iter().find(|(other, _)| *other == padded)?;
    Some(ranges.iter().any(|&[first, last]| (first..=last).contains(&byte)))
}

/// `isspace`. Rust's `is_ascii_whitespace` leaves out the vertical tab.
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The C locale, which needs no libc.
pub(crate) struct Ascii;

impl Ctype for Ascii {
    fn encoding(&self) -> Encoding {
        Encoding::Bytes
    }

    fn decode(&self, _: &[u8]) -> Option<(u32, usize)> {
        None
    }

    fn in_class(&self, wide: u32, name: &[u8]) -> Option<bool> {
        // No class holds the byte 0xff.
        in_class(wide.try_into().unwrap_or(0xff), name)
    }

    fn cases(&self, wide: u32) -> [u32; 2] {
        match u8::try_from(wide) {
            Ok(byte) => [byte.to_ascii_lowercase().into(), byte.to_ascii_uppercase().into()],
            Err(_) => [wide; 2],
        }
    }
}
