//! ASCII, which is the same in every locale but for its order and the case of Turkish `i`.

use super::charset::Ctype;

/// A set of ASCII characters.
#[derive(Clone, Copy, Default)]
pub(crate) struct AsciiSet(pub [u64; 2]);

impl AsciiSet {
    pub const ALL: Self = Self([u64::MAX; 2]);

    /// Empty for a byte that is not ASCII.
    pub fn of(byte: u8) -> Self {
        let bit = 1 << (byte % 64);
        Self([if byte / 64 == 0 { bit } else { 0 }, if byte / 64 == 1 { bit } else { 0 }])
    }

    pub const fn range(low: u8, high: u8) -> Self {
        let bits = (u128::MAX << (low % 128)) & (u128::MAX >> (127 - high % 128));
        Self([bits as u64, (bits >> 64) as u64])
    }

    /// `None` if `name` is none of POSIX's classes.
    pub fn class(name: &[u8]) -> Option<Self> {
        const DIGIT: AsciiSet = AsciiSet::range(b'0', b'9');
        const LOWER: AsciiSet = AsciiSet::range(b'a', b'z');
        const UPPER: AsciiSet = AsciiSet::range(b'A', b'Z');
        Some(match name {
            b"alnum" => DIGIT | LOWER | UPPER,
            b"alpha" => LOWER | UPPER,
            b"blank" => Self::of(b' ') | Self::of(b'\t'),
            b"cntrl" => !Self::range(b' ', b'~'),
            b"digit" => DIGIT,
            b"graph" => Self::range(b'!', b'~'),
            b"lower" => LOWER,
            b"print" => Self::range(b' ', b'~'),
            b"punct" => !(!Self::range(b'!', b'~') | DIGIT | LOWER | UPPER),
            b"space" => Self::of(b' ') | Self::range(b'\t', b'\r'),
            b"upper" => UPPER,
            b"xdigit" => DIGIT | Self::range(b'a', b'f') | Self::range(b'A', b'F'),
            _ => return None,
        })
    }

    /// `byte` must be ASCII.
    pub fn contains(&self, byte: u8) -> bool {
        self.0.get(usize::from(byte / 64 % 2)).is_some_and(|word| (word >> (byte % 64)) & 1 != 0)
    }

    /// With both cases of each letter.
    pub fn folded(self) -> Self {
        let [low, high] = self.0;
        let letters = (high | (high >> 32)) & Self::range(b'A', b'Z').0[1];
        Self([low, high | letters | (letters << 32)])
    }
}

impl core::ops::BitOr for AsciiSet {
    type Output = Self;

    fn bitor(self, Self([low, high]): Self) -> Self {
        Self([self.0[0] | low, self.0[1] | high])
    }
}

impl core::ops::Not for AsciiSet {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// The C locale, which needs no libc.
pub(crate) struct Ascii;

impl Ctype for Ascii {
    fn decode(&self, _: &[u8]) -> Option<(u32, usize)> {
        None
    }

    fn in_class(&self, wide: u32, name: &[u8]) -> Option<bool> {
        AsciiSet::class(name).map(|class| wide < 128 && class.contains(wide as u8))
    }

    fn cases(&self, wide: u32) -> [u32; 2] {
        let cases = |byte: u8| [byte.to_ascii_lowercase().into(), byte.to_ascii_uppercase().into()];
        wide.try_into().map_or([wide; 2], cases)
    }
}
