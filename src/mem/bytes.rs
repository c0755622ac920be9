//! Slicing and searching short byte strings, with no way to panic.
//!
//! The `memchr` crate would serve, but it keeps the processor's features in a static, and the
//! library may have no state.
#![allow(unsafe_code)]

use super::List;
use crate::error::Result;
use core::str::FromStr;

/// `items[start..]`, or nothing if there are fewer items.
pub(crate) fn after<T>(items: &[T], start: usize) -> &[T] {
    items.get(start..).unwrap_or_default()
}

/// `items[..end]`, or all of the items if there are fewer.
pub(crate) fn before<T>(items: &[T], end: usize) -> &[T] {
    items.get(..end).unwrap_or(items)
}

/// `starts_with` as a plain loop. These texts are a few bytes long, and `memcmp` is slow to start.
pub(crate) fn has_prefix(text: &[u8], prefix: &[u8]) -> bool {
    text.len() >= prefix.len() && prefix.iter().zip(text).all(|(a, b)| a == b)
}

/// How many bytes two texts have in common at their start.
pub(crate) fn common_prefix_len(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// `memchr`.
#[cfg(unix)]
pub(crate) fn find(text: &[u8], byte: u8) -> Option<usize> {
    // SAFETY: the pointer and the length are those of one slice.
    let found = unsafe { libc::memchr(text.as_ptr().cast(), byte.into(), text.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}

#[cfg(not(unix))]
pub(crate) fn find(text: &[u8], byte: u8) -> Option<usize> {
    text.iter().position(|&other| other == byte)
}

/// `memrchr`. Libcs other than glibc lack it, or go a byte at a time.
#[cfg(all(unix, target_env = "gnu"))]
pub(crate) fn rfind(text: &[u8], byte: u8) -> Option<usize> {
    // SAFETY: the pointer and the length are those of one slice.
    let found = unsafe { libc::memrchr(text.as_ptr().cast(), byte.into(), text.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}

#[cfg(not(all(unix, target_env = "gnu")))]
pub(crate) fn rfind(text: &[u8], byte: u8) -> Option<usize> {
    text.iter().rposition(|&other| other == byte)
}

/// The first eight bytes of `text`, padded with zeros, as a number that sorts as they do.
pub(crate) fn leading_word(text: &[u8]) -> u64 {
    match text.first_chunk() {
        Some(&bytes) => u64::from_be_bytes(bytes),
        None => text.iter().rfold(0, |word, &byte| (word >> 8) | (u64::from(byte) << 56)),
    }
}

/// Warms the cache for a loop over `items` that has come to the index `next`.
///
/// Once a huge list is sorted, the texts of neighbouring items lie far apart. Loads in a row wait
/// for memory together, so now and then this reads the texts of the next few items.
pub(crate) fn prefetch<'a, T>(items: &[T], next: usize, text: impl Fn(&T) -> &'a [u8]) {
    const AT_ONCE: usize = 32;
    const FITS_THE_CACHE: usize = 10_000;

    if next % AT_ONCE == 0 && items.len() > FITS_THE_CACHE {
        let texts = before(after(items, next), AT_ONCE).iter().map(text);
        core::hint::black_box(texts.filter_map(|text| Some(text.first()? ^ text.last()?)).max());
    }
}

/// A quick multiplicative hash. It does not resist collisions that someone has chosen.
pub(crate) fn hash(mut text: &[u8]) -> u32 {
    let mut hash = text.len() as u64;
    while let Some((&word, later @ [_, ..])) = text.split_first_chunk() {
        hash = mix(hash, u64::from_le_bytes(word));
        text = later;
    }
    (mix(hash, leading_word(text).swap_bytes()) >> 32) as u32
}

/// Adds a word to a hash, whose upper half then depends on all of the word's bits.
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    (hash.rotate_left(27) ^ word).wrapping_mul(GOLDEN_RATIO)
}

/// Parses a decimal number, with or without a sign.
pub(crate) fn parse<T: FromStr>(text: &[u8]) -> Option<T> {
    core::str::from_utf8(text).ok()?.parse().ok()
}

/// How many decimal digits a number has.
pub(crate) fn digit_count(number: u64) -> usize {
    number.checked_ilog10().unwrap_or(0) as usize + 1
}

/// Appends a number, with zeros in front to make it `width` digits. `core::fmt` could panic.
pub(crate) fn write_decimal<const N: usize>(
    mut number: u64,
    width: usize,
    text: &mut List<u8, N>,
) -> Result<()> {
    let start = text.len();
    text.pad(start + width.max(digit_count(number)), b'0')?;
    for digit in text.iter_mut().skip(start).rev() {
        *digit = b'0' + (number % 10) as u8;
        number /= 10;
    }
    Ok(())
}

pub(crate) const WORD_BYTES: usize = size_of::<u32>();

/// The 32-bit word with this index in a table, in the machine's byte order.
#[inline]
pub(crate) fn word(table: &[u8], index: u32) -> Option<u32> {
    let bytes = table.get((index as usize).checked_mul(WORD_BYTES)?..)?;
    Some(u32::from_ne_bytes(*bytes.first_chunk()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_agree_with_a_plain_loop() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let text: std::vec::Vec<u8> =
                (0..random.usize(..30)).map(|_| b"/.0\xafaaaa"[random.usize(..8)]).collect();
            assert_eq!(find(&text, b'/'), text.iter().position(|&byte| byte == b'/'));
            assert_eq!(rfind(&text, b'/'), text.iter().rposition(|&byte| byte == b'/'));
            let padded = core::array::from_fn(|at| *text.get(at).unwrap_or(&0));
            assert_eq!(leading_word(&text), u64::from_be_bytes(padded));
        }
    }

    #[test]
    fn every_byte_counts_for_the_hash() {
        for len in 0..50 {
            let text = std::vec![b'a'; len];
            for at in 0..len {
                let mut other = text.clone();
                other[at] = b'b';
                assert_ne!(hash(&text), hash(&other));
            }
        }
    }
}
