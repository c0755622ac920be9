//! Reading characters, and the questions that a locale answers about them.

use super::ascii::{Ascii, AsciiSet};
use super::unicode::{Unicode, decode_utf8};
use crate::config::Flags;
use crate::mem::after;
use core::cmp::Ordering;
use core::ffi::CStr;

/// A bound on the name in `[.name.]`, far above any in a real locale.
pub(crate) const MAX_ELEMENT_BYTES: usize = 32;
/// Together with a byte that is read by itself, it stands in for a wide character.
pub(crate) const RAW_BYTE: u32 = 1 << 31;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    Bytes,
    Utf8,
    /// GBK, Shift-JIS and their kin, where a later byte of a character can look like ASCII.
    Legacy,
}

/// What a locale says of wide characters. The provided methods order them by code point.
pub(crate) trait Ctype: Sync {
    /// The character that begins `text`, and its length.
    fn decode(&self, text: &[u8]) -> Option<(u32, usize)>;

    /// `None` if `name` is no class.
    fn in_class(&self, wide: u32, name: &[u8]) -> Option<bool>;

    /// Its lower and its upper case.
    fn cases(&self, wide: u32) -> [u32; 2];

    /// The place of a character in the order that ranges go by.
    fn rank(&self, wide: u32, _: Encoding) -> Option<u32> {
        Some(wide)
    }

    /// The ASCII character with the highest rank.
    fn last_ascii(&self) -> u8 {
        127
    }

    /// The rank of several characters, if they make one collating element like Czech `ch`.
    fn rank_of_contraction(&self, _name: &[u8], _: Encoding) -> Option<u32> {
        None
    }

    /// The ASCII characters in a range between two of them.
    fn ascii_range(&self, low: u8, high: u8) -> AsciiSet {
        AsciiSet::range(low, high)
    }

    /// Whether the first character of `text` collates like `member`.
    fn is_equivalent(&self, text: &[u8], member: &[u8]) -> bool {
        text.starts_with(member)
    }
}

/// An order other than that of bytes.
pub(crate) trait Collation {
    fn compare(&self, a: &CStr, b: &CStr) -> Ordering;

    /// Writes as much as fits of what `strxfrm` makes of `text`, and returns its whole length.
    fn transform(&self, text: &CStr, key: &mut [u8]) -> usize;
}

#[derive(Clone, Copy)]
pub(crate) struct Charset<'a> {
    pub encoding: Encoding,
    pub ctype: &'a dyn Ctype,
}

impl Charset<'_> {
    pub const ASCII: Charset<'static> = Charset { encoding: Encoding::Bytes, ctype: &Ascii };

    /// The characters of a host that has no locales.
    pub fn builtin(flags: Flags) -> Charset<'static> {
        match flags.has(Flags::UTF8) {
            true => Charset { encoding: Encoding::Utf8, ctype: &Unicode },
            false => Charset::ASCII,
        }
    }

    /// The first character of `text` and its length, which is never zero.
    pub fn read(&self, text: &[u8]) -> (u32, usize) {
        let first = text.first().copied().unwrap_or(0);
        let character = match self.encoding {
            _ if first.is_ascii() => return (first.into(), 1),
            Encoding::Bytes => None,
            // Past U+10FFFF, libcs differ on what is valid.
            Encoding::Utf8 if first < 0xf4 => decode_utf8(text),
            _ => self.ctype.decode(text),
        };
        character.unwrap_or((RAW_BYTE | u32::from(first), 1))
    }

    /// The length that [`Self::read`] gives.
    pub fn width(&self, text: &[u8]) -> usize {
        let is_long = matches!(text, [0x80..=0xff, ..]) && self.encoding != Encoding::Bytes;
        if is_long { self.read(text).1 } else { 1 }
    }

    #[inline]
    pub fn is_valid(&self, text: &[u8]) -> bool {
        self.encoding == Encoding::Bytes || text.is_ascii() || self.decodes(text)
    }

    fn decodes(&self, mut text: &[u8]) -> bool {
        if self.encoding == Encoding::Utf8 && core::str::from_utf8(text).is_ok() {
            return true;
        }
        while let Some(at) = text.iter().position(|byte| !byte.is_ascii()) {
            let (wide, len) = self.read(after(text, at));
            if wide & RAW_BYTE != 0 {
                return false;
            }
            text = after(text, at + len);
        }
        true
    }

    /// A text that is invalid in the encoding is read by bytes.
    #[inline(always)]
    pub fn for_text(self, text: &[u8]) -> Self {
        if self.is_valid(text) { self } else { Self { encoding: Encoding::Bytes, ..self } }
    }

    /// The lower and the upper case of a character.
    pub fn cases(&self, wide: u32) -> [u32; 2] {
        let is_universal = wide < 128 && wide as u8 | 0x20 != b'i';
        if is_universal { Ascii.cases(wide) } else { self.ctype.cases(wide) }
    }
}
