//! What matching and sorting ask of a locale. A character is passed as its bytes.

use crate::mem::bytes::after;
use crate::profile::{MULTIBYTE, SHORTCUTS};
use core::cmp::Ordering;
use core::ffi::CStr;

/// A bound on the name in `[.name.]`, far above any in a real locale.
pub(crate) const MAX_ELEMENT_BYTES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    SingleByte,
    Utf8,
    /// GBK, Shift-JIS and their kin, where a later byte of a character can look like ASCII.
    Legacy,
}

/// What `?` takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Byte,
    Character,
}

#[derive(Clone, Copy)]
pub(crate) enum Case {
    Lower,
    Upper,
}

/// One encoded character.
#[derive(Default)]
pub(crate) struct Glyph {
    /// As long as glibc's `MB_LEN_MAX`.
    pub bytes: [u8; 16],
    pub len: usize,
}

impl Glyph {
    pub fn new(character: &[u8]) -> Self {
        let mut glyph = Self { len: character.len(), ..Self::default() };
        glyph.bytes.iter_mut().zip(character).for_each(|(to, from)| *to = *from);
        glyph
    }

    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.get(..self.len).unwrap_or_default()
    }
}

/// The provided methods describe a locale that orders by code point.
pub(crate) trait Charset: Sync {
    fn encoding(&self) -> Encoding;

    /// The length of the character that begins `text`, whose first byte is not ASCII.
    fn decode(&self, text: &[u8]) -> Option<usize>;

    /// `None` if `name` is no class.
    fn in_class(&self, character: &[u8], name: &[u8]) -> Option<bool>;

    /// Returns a character that has no such case, or is invalid, unchanged.
    fn change_case(&self, character: &[u8], case: Case) -> Glyph;

    fn in_range(&self, character: &[u8], low: &[u8], high: &[u8], _: Unit) -> bool {
        low <= character && character <= high
    }

    /// Whether the first character of `text` is in the equivalence class of `member`.
    fn is_equivalent(&self, text: &[u8], member: &[u8], _: Unit) -> bool {
        text.starts_with(member)
    }

    /// Whether several characters make one collating element, like `ch` in Czech.
    fn is_contraction(&self, _name: &[u8]) -> bool {
        false
    }
}

impl dyn Charset + '_ {
    pub fn is_single_byte(&self) -> bool {
        !MULTIBYTE || self.encoding() == Encoding::SingleByte
    }

    pub fn is_legacy(&self) -> bool {
        MULTIBYTE && self.encoding() == Encoding::Legacy
    }

    /// The length of the first unit of `text`; never zero.
    pub fn width(&self, text: &[u8], unit: Unit) -> usize {
        match text {
            [0x80..=0xff, ..] if MULTIBYTE && unit == Unit::Character => {
                self.decode(text).unwrap_or(1)
            }
            _ => 1,
        }
    }

    /// Characters if the encoding has multibyte ones and `text` is valid in it.
    pub fn unit_of(&self, mut text: &[u8]) -> Unit {
        if self.is_single_byte() {
            return Unit::Byte;
        }
        if SHORTCUTS && text.is_ascii() {
            return Unit::Character;
        }
        while let Some(at) = text.iter().position(|byte| !byte.is_ascii()) {
            let Some(width) = self.decode(after(text, at)) else { return Unit::Byte };
            text = after(text, at + width);
        }
        Unit::Character
    }
}

/// An order other than that of bytes.
pub(crate) trait Collation {
    fn compare(&self, a: &CStr, b: &CStr) -> Ordering;

    /// Writes as much as fits of what `strxfrm` makes of `text`, and returns its whole length.
    fn transform(&self, text: &CStr, key: &mut [u8]) -> usize;
}
