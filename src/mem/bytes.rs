//! Slicing and searching short byte strings, with no way to panic.
//!
//! The `memchr` crate keeps the processor's features in a static, and the library has no state.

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
    let mut rest = text;
    while let Some((&word, later)) = rest.split_first_chunk() {
        match occurrences(word, byte) {
            0 => rest = later,
            found => return Some(text.len() - rest.len() + found.trailing_zeros() as usize / 8),
        }
    }
    Some(text.len() - rest.len() + rest.iter().position(|&other| other == byte)?)
}

pub(crate) fn rfind(mut text: &[u8], byte: u8) -> Option<usize> {
    while let Some((earlier, &word)) = text.split_last_chunk() {
        match occurrences(word, byte) {
            0 => text = earlier,
            found => return Some(text.len() - 1 - found.leading_zeros() as usize / 8),
        }
    }
    text.iter().rposition(|&other| other == byte)
}

/// Whether a slash is followed by a dot or another slash.
pub(crate) fn has_slash_before_dot_or_slash(text: &[u8]) -> bool {
    let test = |word: [u8; 8]| {
        let either = (u64::from_le_bytes(word) | ONES).to_le_bytes();
        occurrences(word, b'/') & (occurrences(either, b'/') >> 8) != 0
    };
    // The words overlap, so that no pair is cut in two.
    let mut rest = text;
    while let Some(&word) = rest.first_chunk() {
        if test(word) {
            return true;
        }
        rest = after(rest, 7);
    }
    test(text.last_chunk().copied().unwrap_or_else(|| window(text, 0).to_be_bytes()))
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

/// A hash whose high bits are the good ones.
pub(crate) fn hash(seed: u64, text: &[u8]) -> u64 {
    let (mut hash, mut at) = (seed, 0);
    while at < text.len() {
        (hash, at) = (mix(hash, window(text, at)), at + 8);
    }
    hash
}

/// One round of [`hash`], which is all that a text of up to eight bytes takes.
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(27) ^ word.swap_bytes()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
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
}
