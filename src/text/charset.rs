//! Reading the characters of a pattern and a name, with as few questions to the locale as possible.

use super::ascii::{self, Ascii};
use super::locale::{Ctype, Encoding};
use super::unicode::decode_utf8;
use crate::config::{Flags, cost};
use crate::mem::after;
use core::cell::Cell;

/// Set in a wide character that stands for one byte beyond ASCII, which is in its lowest bits.
pub(crate) const RAW_BYTE: u32 = 1 << 31;

/// Firmware has only the C locale, unless it is built with UTF-8. The compiler then drops all code
/// for other locales.
const ONLY_ASCII: bool = cfg!(all(small, target_os = "none")) && !Flags::UTF8.is_built();

/// A locale, and the encoding in which some texts are read there.
///
/// That is the locale's own encoding if the texts are valid in it, and otherwise bytes. Finding out
/// is put off until a byte beyond ASCII turns up, which for most names is never.
pub(crate) struct Charset<'a> {
    ctype: &'a dyn Ctype,
    texts: [&'a [u8]; 2],
    encoding: Cell<Option<Encoding>>,
    /// The steps that validating and decoding have taken, until a budget is charged for them.
    work: Cell<usize>,
}

impl<'a> Charset<'a> {
    /// For any text in the locale's encoding. An invalid byte counts as one character.
    pub fn new(ctype: &'a dyn Ctype) -> Self {
        Self::for_texts(ctype, b"", b"")
    }

    /// For a pattern and a name, which are both read by bytes if either is invalid.
    pub fn for_texts(ctype: &'a dyn Ctype, pattern: &'a [u8], name: &'a [u8]) -> Self {
        Self { ctype, texts: [pattern, name], encoding: Cell::new(None), work: Cell::new(0) }
    }

    /// For texts of which one is known to be invalid.
    pub fn by_bytes(ctype: &'a dyn Ctype) -> Self {
        Self { encoding: Cell::new(Some(Encoding::Bytes)), ..Self::new(ctype) }
    }

    /// The steps of work since the latest call. Only the engine has a budget to charge for them.
    #[inline(always)]
    pub fn take_work(&self) -> usize {
        if cfg!(engine) { self.work.take() } else { 0 }
    }

    fn add_work(&self, steps: usize) {
        if cfg!(engine) {
            self.work.set(self.work.get().saturating_add(steps));
        }
    }

    #[inline(always)]
    pub fn ctype(&self) -> &'a dyn Ctype {
        if ONLY_ASCII { &Ascii } else { self.ctype }
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn encoding(&self) -> Encoding {
        if ONLY_ASCII {
            return Encoding::Bytes;
        }
        self.encoding.get().unwrap_or_else(|| self.find_encoding())
    }

    /// Whether the encoding is [`Encoding::Legacy`]. Only glibc has such locales.
    #[inline(always)]
    pub fn is_legacy(&self) -> bool {
        cfg!(target_env = "gnu") && self.encoding() == Encoding::Legacy
    }

    #[inline(never)]
    fn find_encoding(&self) -> Encoding {
        self.encoding.set(Some(self.ctype.encoding()));
        if !self.texts.iter().all(|text| self.is_valid(text)) {
            self.encoding.set(Some(Encoding::Bytes));
        }
        self.encoding.get().unwrap_or(Encoding::Bytes)
    }

    /// The first character of `text` and its length in bytes, which is never zero.
    #[inline]
    pub fn decode(&self, text: &[u8]) -> (u32, usize) {
        let first = text.first().copied().unwrap_or(0);
        if first.is_ascii() {
            return (first.into(), 1);
        }
        let character = match self.encoding() {
            Encoding::Bytes => None,
            // Past U+10FFFF, which this first byte may begin, libcs differ on what is valid.
            Encoding::Utf8 if first < 0xf4 && !cfg!(small) => decode_utf8(text),
            _ => {
                self.add_work(cost::DECODED_CHARACTER);
                self.ctype().decode(text)
            }
        };
        character.unwrap_or((RAW_BYTE | u32::from(first), 1))
    }

    /// The length in bytes of the first character of `text`.
    #[cfg_attr(not(small), inline(always))]
    pub fn width(&self, text: &[u8]) -> usize {
        match text {
            [0x80..=0xff, ..] if self.encoding() != Encoding::Bytes => self.decode(text).1,
            _ => 1,
        }
    }

    /// Like [`Self::width`], but quicker, for a part of a text that is valid in the encoding.
    #[cfg_attr(not(small), inline(always))]
    pub fn width_if_valid(&self, text: &[u8]) -> usize {
        match (self.encoding(), text) {
            (Encoding::Utf8, [first, ..]) => first.leading_ones().max(1) as usize,
            _ => self.width(text),
        }
    }

    /// Whether all of `text` is valid in the encoding.
    pub fn is_valid(&self, mut text: &[u8]) -> bool {
        let encoding = self.encoding();
        if encoding == Encoding::Bytes {
            return true;
        }
        self.add_work(text.len().saturating_mul(cost::VALIDATED_BYTE));
        if encoding == Encoding::Utf8 && !cfg!(small) && core::str::from_utf8(text).is_ok() {
            return true;
        }
        while !text.is_empty() {
            let (wide, len) = self.decode(text);
            if wide & RAW_BYTE != 0 {
                return false;
            }
            text = after(text, len);
        }
        true
    }

    /// Whether a character is in the class `[:name:]`. `None` if the locale has no such class.
    pub fn in_class(&self, wide: u32, name: &[u8]) -> Option<bool> {
        if wide < 128 && !cfg!(small) {
            if let Some(answer) = ascii::in_class(wide as u8, name) {
                return Some(answer);
            }
        }
        self.ctype().in_class(wide, name)
    }

    /// The lower case and the upper case of a character, in that order.
    #[inline]
    pub fn cases(&self, wide: u32) -> [u32; 2] {
        // In Turkish, the other case of `i` or `I` lies beyond ASCII.
        let is_same_everywhere = wide < 128 && !matches!(wide as u8, b'i' | b'I');
        if is_same_everywhere { Ascii.cases(wide) } else { self.ctype().cases(wide) }
    }

    /// Whether a character of a name matches one of a pattern when case is ignored: if it does in
    /// either case, or if the two have the same lower case.
    pub fn matches_ignoring_case(&self, in_name: u32, in_pattern: u32) -> bool {
        let [lower, upper] = self.cases(in_name);
        let [pattern_lower, _] = self.cases(in_pattern);
        in_pattern == lower || in_pattern == upper || pattern_lower == lower
    }
}
