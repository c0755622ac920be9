//! Slicing and searching short byte strings, with no way to panic.
//!
//! The `memchr` crate keeps the processor's features in a static, and the library has no state.
#![allow(unsafe_code)]

use super::List;
use crate::error::Result;
use core::str::FromStr;

/// What follows the first `start` items, if anything.
pub(crate) fn after<T>(items: &[T], start: usize) -> &[T] {
    items.get(start..).unwrap_or_default()
}

/// At most the first `end` items.
pub(crate) fn before<T>(items: &[T], end: usize) -> &[T] {
    items.get(..end).unwrap_or(items)
}

/// A plain loop, since these texts are a few bytes long and `memcmp` takes longer to start.
pub(crate) fn has_prefix(text: &[u8], prefix: &[u8]) -> bool {
    text.len() >= prefix.len() && prefix.iter().zip(text).all(|(a, b)| a == b)
}

/// `core`'s own takes the last seven bytes one by one, and most names are hardly longer.
pub(crate) fn is_ascii(text: &[u8]) -> bool {
    let word = |bytes: &[u8]| bytes.first_chunk().map_or(0, |&word| u64::from_ne_bytes(word));
    let all = match text.last_chunk() {
        Some(&last) => {
            text.chunks_exact(8).fold(u64::from_ne_bytes(last), |all, next| all | word(next))
        }
        None => text.iter().fold(0, |all, byte| all | byte).into(),
    };
    all & 0x8080_8080_8080_8080 == 0
}

/// `memchr`.
#[cfg(unix)]
pub(crate) fn find(text: &[u8], byte: u8) -> Option<usize> {
    // SAFETY: the length is that of `text`.
    let found = unsafe { libc::memchr(text.as_ptr().cast(), byte.into(), text.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}

#[cfg(not(unix))]
pub(crate) fn find(text: &[u8], byte: u8) -> Option<usize> {
    text.iter().position(|&other| other == byte)
}

/// `memrchr`, which other libcs lack or do a byte at a time.
#[cfg(all(unix, target_env = "gnu"))]
pub(crate) fn rfind(text: &[u8], byte: u8) -> Option<usize> {
    // SAFETY: the length is that of `text`.
    let found = unsafe { libc::memrchr(text.as_ptr().cast(), byte.into(), text.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}

#[cfg(not(all(unix, target_env = "gnu")))]
pub(crate) fn rfind(text: &[u8], byte: u8) -> Option<usize> {
    text.iter().rposition(|&other| other == byte)
}

/// The first eight bytes, as a number that sorts like them. Zeros pad the end.
pub(crate) fn window(text: &[u8]) -> u64 {
    let short = || text.iter().rfold(0, |word, &byte| (word >> 8) | (u64::from(byte) << 56));
    text.first_chunk().map_or_else(short, |&first| u64::from_be_bytes(first))
}

/// For a loop that has come to `next`. Once sorted, the texts of a huge list lie far apart. Loads in
/// a row wait for memory together, so now and then this fetches those of the next few items.
pub(crate) fn prefetch<'a, T>(items: &[T], next: usize, text: impl Fn(&T) -> &'a [u8]) {
    const FEW: usize = 32;
    if next % FEW == 0 && items.len() > 10_000 {
        let texts = before(after(items, next), FEW).iter().map(text);
        core::hint::black_box(texts.filter_map(|text| Some(text.first()? ^ text.last()?)).max());
    }
}

pub(crate) fn hash(mut text: &[u8]) -> u32 {
    let mix =
        |hash: u64, word: u64| (hash.rotate_left(27) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut hash = text.len() as u64;
    while let Some((&word, later @ [_, ..])) = text.split_first_chunk() {
        (hash, text) = (mix(hash, u64::from_le_bytes(word)), later);
    }
    (mix(hash, window(text).swap_bytes()) >> 32) as u32
}

/// A number in decimal, with or without a sign.
pub(crate) fn parse<T: FromStr>(text: &[u8]) -> Option<T> {
    core::str::from_utf8(text).ok()?.parse().ok()
}

/// Appends a number, with zeros in front to make it `width` digits. `core::fmt` can panic.
pub(crate) fn write_decimal<const N: usize>(
    mut number: u64,
    width: usize,
    text: &mut List<u8, N>,
) -> Result<()> {
    let start = text.len();
    text.pad(start + width.max(number.checked_ilog10().unwrap_or(0) as usize + 1), b'0')?;
    for digit in text.iter_mut().skip(start).rev() {
        (*digit, number) = (b'0' + (number % 10) as u8, number / 10);
    }
    Ok(())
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
            assert_eq!(is_ascii(&text), text.is_ascii());
            let padded = core::array::from_fn(|at| *text.get(at).unwrap_or(&0));
            assert_eq!(window(&text), u64::from_be_bytes(padded));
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
