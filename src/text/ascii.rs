//! ASCII, which is the same in every locale but for its order and the case of Turkish `i`.

use super::locale::{Ctype, Encoding};
use crate::mem::has_prefix;

/// POSIX's classes, each with the first and the last byte of its ranges.
const CLASSES: [(&[u8], &[[u8; 2]]); 12] = [
    (b"alpha", &[*b"az", *b"AZ"]),
    (b"digit", &[*b"09"]),
    (b"alnum", &[*b"az", *b"AZ", *b"09"]),
    (b"upper", &[*b"AZ"]),
    (b"lower", &[*b"az"]),
    (b"space", &[*b"  ", *b"\t\r"]),
    (b"xdigit", &[*b"09", *b"af", *b"AF"]),
    (b"blank", &[*b"  ", *b"\t\t"]),
    (b"cntrl", &[*b"\0\x1f", *b"\x7f\x7f"]),
    (b"graph", &[*b"!~"]),
    (b"print", &[*b" ~"]),
    (b"punct", &[*b"!/", *b":@", *b"[`", *b"{~"]),
];

/// Whether `byte` is in the class `[:name:]`. `None` if that is not one of POSIX's twelve classes.
#[inline]
pub(crate) fn in_class(byte: u8, name: &[u8]) -> Option<bool> {
    let (_, ranges) =
        CLASSES.iter().find(|(other, _)| other.len() == name.len() && has_prefix(name, other))?;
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
