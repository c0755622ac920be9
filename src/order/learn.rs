//! Learning from the locale how it orders the ASCII characters of some texts.
//!
//! Collation compares the primary weights of two whole texts before anything else. In English
//! `a`, `A` and `á` have one primary weight, and `b` has a higher one. If each character has its own
//! weight wherever it stands, a text's key can be put together without the libc.
//!
//! That is checked for every pair of neighbouring characters that occurs. A character that fails
//! the check, or that is not ASCII, is [doubtful](DOUBTFUL), and leaves its text to `strcoll`.

use super::keys::{DOUBTFUL, Weights};
use super::merge;
use super::rank::{Tails, Texts};
use crate::error::{Fatal, Result};
use crate::mem::List;
use crate::text::Collation;
use core::cmp::Ordering;

/// A shorter list does not pay for the questions.
const WORTH_LEARNING: usize = 512;

/// Some contractions of three characters have no pair that gives them away, such as Breton `c'h`.
/// All of those have an apostrophe, so that is never learnt.
const APOSTROPHE: u8 = b'\'';

/// A control character, which has no weight but keeps its neighbours from being a contraction.
const SEPARATOR: u8 = 1;

/// The weights for `texts`. Where learning them does not pay, they are guessed.
pub(super) fn weights(texts: &Tails<impl Texts>, collation: &dyn Collation) -> Result<Weights> {
    let mut weights = Weights::guessed();
    if texts.count() < WORTH_LEARNING || !is_learnable(collation) {
        return Ok(weights);
    }
    let pairs = occurring_pairs(texts)?;
    if pairs.len() > texts.count() {
        return Ok(weights);
    }
    rank_characters(&pairs, collation, &mut weights)?;
    for &[first, second] in pairs.iter().filter(|[_, second]| *second != 0) {
        let apart = collation.compare_primary(&[first, second], &[first, SEPARATOR, second]);
        if apart != Some(Ordering::Equal) {
            *weights.of_mut(second)? |= DOUBTFUL;
        }
    }
    Ok(weights)
}

/// Whether the locale compares primary weights from left to right, and ignores the separator.
fn is_learnable(collation: &dyn Collation) -> bool {
    collation.compare_primary(b"01", b"10") == Some(Ordering::Less)
        && collation.compare_primary(&[SEPARATOR], b"") == Some(Ordering::Equal)
}

/// Each pair of neighbouring bytes in `texts`, ordered by the first. A zero stands for the end of
/// a text. Bytes beyond ASCII lose their top bit, which only causes needless checks.
fn occurring_pairs(texts: &Tails<impl Texts>) -> Result<List<[u8; 2]>> {
    const TABLE_LEN: usize = 1 << 15;
    let index = |pair| usize::from(u16::from_le_bytes(pair) & 0x7f7f);

    let mut occurs = List::<bool>::new();
    occurs.pad(TABLE_LEN, false)?;
    let occurs: &mut [bool; TABLE_LEN] = occurs.first_chunk_mut().ok_or(Fatal::Bug)?;
    for text in texts.iter() {
        let mut next = 0;
        for &byte in text.iter().rev() {
            *occurs.get_mut(index([byte, next])).ok_or(Fatal::Bug)? = true;
            next = byte;
        }
    }
    let all = (1..128).flat_map(|first| (0..128).map(move |second| [first, second]));
    List::collect(all.filter(|&pair| occurs.get(index(pair)) == Some(&true)))
}

/// Gives each character that begins one of the `pairs` its rank by primary weight. A character
/// that the locale ignores gets zero.
fn rank_characters(
    pairs: &[[u8; 2]],
    collation: &dyn Collation,
    weights: &mut Weights,
) -> Result<()> {
    let is_less = |a: &[u8], b: &[u8]| collation.compare_primary(a, b) == Some(Ordering::Less);
    let mut ranked = List::<u32>::new();
    for &[byte, _] in pairs.iter().filter(|[byte, _]| *byte != APOSTROPHE) {
        if collation.compare_primary(&[byte], b"") == Some(Ordering::Equal) {
            *weights.of_mut(byte)? = 0;
        } else if ranked.last() != Some(&byte.into()) {
            ranked.push(byte.into())?;
        }
    }
    merge::sort(&mut ranked, &|a, b| is_less(&[a as u8], &[b as u8]))?;
    let (Some(&lowest), Some(&highest)) = (ranked.first(), ranked.last()) else { return Ok(()) };
    let [lowest, highest] = [lowest as u8, highest as u8];
    let mut rank = 1;
    let mut previous = lowest;
    let mut is_consistent = true;
    for byte in ranked.iter().map(|&byte| byte as u8) {
        if is_less(&[previous], &[byte]) {
            rank += 1;
            // If `x` collated as `ks`, what follows a `k` would decide how the two compare.
            let high = [previous, SEPARATOR, highest, SEPARATOR, highest, SEPARATOR, highest];
            is_consistent &= is_less(&high, &[byte]);
        }
        *weights.of_mut(byte)? = rank;
        previous = byte;
    }
    if !is_consistent {
        *weights = Weights::guessed();
    }
    Ok(())
}
