//! Learning from `strxfrm` how a locale orders the ASCII characters of some texts.
//!
//! Collation compares the primary weights of two whole texts before anything else. If each
//! character has its own weight wherever it stands, those can be put together without the libc.
//! That is checked for every pair of characters that occurs. A character that fails, or that is
//! not ASCII, is [doubtful](DOUBTFUL), and leaves its text to `strcoll`.

use super::Texts;
use super::keys::{DOUBTFUL, Weights};
use crate::error::{Fatal, Result};
use crate::mem::{List, after, before, leading_word};
use crate::text::Collation;
use core::ffi::CStr;

/// A shorter list does not pay for the questions.
const WORTH_LEARNING: usize = 256;

/// Some contractions of three have no pair that gives them away, such as Breton `c'h`. All have
/// an apostrophe.
const APOSTROPHE: u8 = b'\'';

/// Primary weights, as a [window] on their bytes.
#[derive(Clone, Copy, PartialEq)]
struct Primary {
    bytes: u64,
    len: u32,
}

impl Primary {
    /// `None` if the weights of the text, which ends in a NUL, are longer than a window.
    fn of(text: &[u8], collation: &dyn Collation) -> Option<Self> {
        /// It ends each level.
        const SEPARATOR: u8 = 1;

        let mut key = [0; 64];
        let len = collation.transform(CStr::from_bytes_until_nul(text).ok()?, &mut key);
        let len =
            key.get(..=len)?.iter().position(|&byte| byte <= SEPARATOR).filter(|&len| len < 8)?;
        Some(Self { bytes: leading_word(before(&key, len)), len: len as u32 })
    }

    fn then(self, next: Self) -> Self {
        Self { bytes: self.bytes | (next.bytes >> (8 * self.len)), len: self.len + next.len }
    }

    /// Whether `other` begins with it and goes on.
    fn is_stem_of(self, other: Self) -> bool {
        0 < self.len
            && self.len < other.len
            && (self.bytes ^ other.bytes) >> (64 - 8 * self.len) == 0
    }
}

/// Each pair of characters in `texts`, where zero stands for the end of one. Bytes that are not
/// ASCII only cause needless checks.
fn pairs(texts: &Texts) -> Result<List<[u8; 2]>> {
    let (mut seen, mut rest) = (List::<bool>::new(), &texts.bytes[..]);
    seen.pad(1 << 15, false)?;
    let seen: &mut [bool; 1 << 15] = seen.first_chunk_mut().ok_or(Fatal::Bug)?;
    while let Some(&pair) = rest.first_chunk() {
        *seen.get_mut(usize::from(u16::from_le_bytes(pair) & 0x7f7f)).ok_or(Fatal::Bug)? = true;
        rest = after(rest, 1);
    }
    let all = (0..128).flat_map(|second| (1..128).map(move |first| [first, second]));
    let is_seen = |&pair: &[u8; 2]| seen.get(usize::from(u16::from_le_bytes(pair))) == Some(&true);
    List::collect(all.filter(is_seen))
}

/// Where learning them does not pay, they are guessed.
pub(super) fn weights(texts: &Texts, collation: &dyn Collation) -> Result<Weights> {
    let mut weights = Weights::guessed();
    let pairs = (texts.len() >= WORTH_LEARNING).then(|| pairs(texts)).transpose()?;
    let Some(pairs) = pairs.filter(|pairs| pairs.len() <= texts.len()) else { return Ok(weights) };
    let mut primaries = [None; 128];
    for &[byte, _] in pairs.iter().filter(|&&[byte, _]| byte != APOSTROPHE) {
        if let Some(unknown @ None) = primaries.get_mut(usize::from(byte)) {
            *unknown = Primary::of(&[byte, 0], collation);
        }
    }
    let primary = |byte: u8| primaries.get(usize::from(byte)).copied().flatten();
    for (byte, weight) in (0..128).zip(&mut weights.0) {
        let Some(own) = primary(byte) else { continue };
        let known = primaries.iter().flatten();
        let rank = known.clone().filter(|other| other.bytes < own.bytes).count() as u16;
        let is_ambiguous = known.clone().any(|other| other.is_stem_of(own));
        *weight = if own.len == 0 { 0 } else { rank + 1 } | if is_ambiguous { DOUBTFUL } else { 0 };
    }
    for &[first, second] in pairs.iter() {
        let Some((a, b)) = primary(first).zip(primary(second)) else { continue };
        if Primary::of(&[first, second, 0], collation) != Some(a.then(b)) {
            *weights.0.get_mut(usize::from(second)).ok_or(Fatal::Bug)? |= DOUBTFUL;
        }
    }
    Ok(weights)
}
