//! ASCII, which is the same in every locale but for its order and the case of Turkish `i`.

use super::locale::{Ctype, Encoding};

/// Whether `byte` is in the class `[:name:]`. `None` if that is not one of POSIX's twelve classes.
#[inline]
pub(crate) fn in_class(byte: u8, name: &[u8]) -> Option<bool> {
    Some(match name {
        b"alnum" => byte.is_ascii_alphanumeric(),
        b"alpha" => byte.is_ascii_alphabetic(),
        b"blank" => matches!(byte, b' ' | b'\t'),
        b"cntrl" => byte.is_ascii_control(),
        b"digit" => byte.is_ascii_digit(),
        b"graph" => byte.is_ascii_graphic(),
        b"lower" => byte.is_ascii_lowercase(),
        b"print" => matches!(byte, b' '..=b'~'),
        b"punct" => byte.is_ascii_punctuation(),
        b"space" => is_space(byte),
        b"upper" => byte.is_ascii_uppercase(),
        b"xdigit" => byte.is_ascii_hexdigit(),
        _ => return None,
    })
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
