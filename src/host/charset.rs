//! What matching and sorting ask of a locale. A character is passed as its bytes.

use core::cmp::Ordering;
use core::ffi::CStr;

/// The small build for bare metal has only the C locale.
pub(crate) const MULTIBYTE: bool = cfg!(any(extended, target_os = "linux"));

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
#[derive(Clone, Copy, PartialEq)]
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
pub(crate) trait Charset {
    fn encoding(&self) -> Encoding;

    /// The length of the character that begins `text`, whose first byte is not ASCII.
    fn decode(&self, text: &[u8]) -> Option<usize>;

    fn is_class(&self, name: &[u8]) -> bool;

    fn in_class(&self, character: &[u8], name: &[u8]) -> bool;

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
    /// The length of the first unit of `text`; never zero.
    #[inline(always)]
    pub fn width(&self, text: &[u8], unit: Unit) -> usize {
        match text {
            [0x80..=0xff, ..] if MULTIBYTE && unit == Unit::Character => self.long_width(text),
            _ => 1,
        }
    }

    #[inline(never)]
    fn long_width(&self, text: &[u8]) -> usize {
        self.decode(text).unwrap_or(1)
    }

    /// The length of the first character of `text`, or 1 if that is invalid.
    #[inline(always)]
    pub fn step(&self, text: &[u8]) -> usize {
        self.width(text, Unit::Character)
    }

    /// Characters if the encoding has multibyte ones and `text` is valid in it.
    #[inline(always)]
    pub fn unit_of(&self, text: &[u8]) -> Unit {
        if MULTIBYTE { self.validate(text) } else { Unit::Byte }
    }

    fn validate(&self, mut text: &[u8]) -> Unit {
        if self.encoding() == Encoding::SingleByte {
            return Unit::Byte;
        }
        if crate::flags::EXTENDED && text.is_ascii() {
            return Unit::Character;
        }
        while let [first, ..] = text {
            let width = if first.is_ascii() { Some(1) } else { self.decode(text) };
            let Some(rest) = width.and_then(|width| text.get(width..)) else { return Unit::Byte };
            text = rest;
        }
        Unit::Character
    }
}

/// An order other than that of bytes.
pub(crate) trait Collation {
    fn compare(&self, a: &CStr, b: &CStr) -> Ordering;
}
