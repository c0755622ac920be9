//! The order of `strverscmp(3)`: `000 < 00 < 01 < 010 < 09 < 0 < 1 < 9 < 10`.

use crate::mem::{after, before};
use core::cmp::Ordering;

pub(super) fn compare(a: &[u8], b: &[u8]) -> Ordering {
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let shared_digits =
        before(a, same).iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let number = after(before(a, same), same - shared_digits);
    let (a, b) = (after(a, same), after(b, same));
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_integer = |text: &[u8]| matches!(number.first().or(text.first()), Some(b'1'..=b'9'));
    let by_number = if is_integer(a) && is_integer(b) {
        digits(a).cmp(&digits(b))
    } else if !number.is_empty() && number.iter().all(|&digit| digit == b'0') {
        // Leading zeros make a fraction, and one that goes on comes before one that ends.
        (digits(a) == 0).cmp(&(digits(b) == 0))
    } else {
        Ordering::Equal
    };
    by_number.then_with(|| a.first().cmp(&b.first()))
}
