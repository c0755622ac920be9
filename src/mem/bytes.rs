//! Slicing and searching short byte strings, with no way to panic.
//!
//! The `memchr` crate keeps the processor's features in a static, and the library has no state.

use super::List;
use crate::error::Result;
use crate::profile::SHORTCUTS;

const ONES: u64 = u64::MAX / 0xff;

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

/// The top bit of each byte of `word` that is `byte`.
fn occurrences(word: [u8; 8], byte: u8) -> u64 {
    let differences = u64::from_le_bytes(word) ^ (ONES * u64::from(byte));
    !(((differences & (ONES * 0x7f)) + ONES * 0x7f) | differences) & (ONES << 7)
}

pub(crate) fn find(text: &[u8], byte: u8) -> Option<usize> {
    let Some(&last) = text.last_chunk().filter(|_| SHORTCUTS) else {
        return text.iter().position(|&other| other == byte);
    };
    let mut rest = text;
    while let Some((&word, later)) = rest.split_first_chunk() {
        match occurrences(word, byte) {
            0 => rest = later,
            found => return Some(text.len() - rest.len() + found.trailing_zeros() as usize / 8),
        }
    }
    let found = core::num::NonZeroU64::new(occurrences(last, byte))?;
    Some(text.len() - 8 + found.trailing_zeros() as usize / 8)
}

pub(crate) fn rfind(mut text: &[u8], byte: u8) -> Option<usize> {
    while let Some((earlier, &word)) = text.split_last_chunk().filter(|_| SHORTCUTS) {
        match occurrences(word, byte) {
            0 => text = earlier,
            found => return Some(text.len() - 1 - found.leading_zeros() as usize / 8),
        }
    }
    text.iter().rposition(|&other| other == byte)
}

/// Whether a slash is followed by a dot or another slash.
pub(crate) fn has_slash_before_dot_or_slash(mut text: &[u8]) -> bool {
    const SLASHES: u64 = ONES * b'/' as u64;
    // Not zero if one of the first eight bytes begins such a pair.
    let pairs = |nine: &[u8; 9]| {
        let ([first @ .., _], [_, second @ ..]) = (nine, nine);
        let (first, second) = (u64::from_ne_bytes(*first), u64::from_ne_bytes(*second));
        let differences = (first ^ SLASHES) | ((second | ONES) ^ SLASHES);
        differences.wrapping_sub(ONES) & !differences & (ONES << 7)
    };
    let Some(mut found) = text.last_chunk().map(pairs) else {
        return text.iter().zip(after(text, 1)).any(|(&a, &b)| a == b'/' && b | 1 == b'/');
    };
    while let Some(nine) = text.first_chunk() {
        (found, text) = (found | pairs(nine), after(text, 8));
    }
    found != 0
}

/// The eight bytes of `text` from `depth` on, as a number that sorts like them. Zeros pad the end.
pub(crate) fn window(text: &[u8], depth: usize) -> u64 {
    let rest = after(text, depth);
    match (rest.first_chunk(), text.last_chunk()) {
        (Some(&bytes), _) => u64::from_be_bytes(bytes),
        (None, Some(&end)) => {
            u64::from_be_bytes(end).checked_shl(8 * (8 - rest.len() as u32)).unwrap_or(0)
        }
        (None, None) => {
            rest.iter().rev().fold(0, |key, &byte| (key >> 8) | (u64::from(byte) << 56))
        }
    }
}

/// The first and the last few bytes. With its length, they tell all of a text of up to 16.
fn ends(text: &[u8]) -> [u64; 2] {
    if let Some((&first, &last)) = text.first_chunk().zip(text.last_chunk()) {
        [u64::from_le_bytes(first), u64::from_le_bytes(last)]
    } else if let Some((&first, &last)) = text.first_chunk().zip(text.last_chunk()) {
        [u32::from_le_bytes(first).into(), u32::from_le_bytes(last).into()]
    } else {
        let byte = |at| text.get(at).map_or(0, |&byte| u64::from(byte));
        [byte(0) | (byte(text.len() / 2) << 8), byte(text.len().wrapping_sub(1))]
    }
}

/// `==` for names, most of which then take neither a loop nor a call.
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && if SHORTCUTS && a.len() <= 16 { ends(a) == ends(b) } else { a == b }
}

/// A hash whose high bits are the good ones.
#[inline]
pub(crate) fn hash(seed: u64, text: &[u8]) -> u64 {
    let ([first, last], mut middle) = (ends(text), after(text, 8));
    let mut hash = mix(mix(seed, text.len() as u64), first);
    while let Some((&word, later @ [_, ..])) = middle.split_first_chunk() {
        (hash, middle) = (mix(hash, u64::from_le_bytes(word)), later);
    }
    mix(hash, last)
}

/// One round of [`hash`].
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(27) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// The value of a text that has only digits, unless it is too large.
pub(crate) fn decimal(digits: &[u8]) -> Option<u64> {
    digits.iter().try_fold(0_u64, |sum, digit| {
        sum.checked_mul(10)?
            .checked_add(digit.checked_sub(b'0').filter(|&digit| digit < 10)?.into())
    })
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
            let is_odd = |pair: &[u8]| matches!(pair, b"/." | b"//");
            assert_eq!(has_slash_before_dot_or_slash(&text), text.windows(2).any(is_odd));
            let depth = random.usize(..30);
            let padded = core::array::from_fn(|at| *text.get(depth + at).unwrap_or(&0));
            assert_eq!(window(&text, depth), u64::from_be_bytes(padded));
        }
    }

    #[test]
    fn every_byte_counts_for_equality_and_for_the_hash() {
        for len in 0..50 {
            let text = std::vec![b'a'; len];
            assert!(same(&text, &text) && !same(&text, &[b'a'; 50]));
            for at in 0..len {
                let mut other = text.clone();
                other[at] = b'b';
                assert!(!same(&text, &other) && hash(0, &text) >> 32 != hash(0, &other) >> 32);
            }
        }
    }
}
