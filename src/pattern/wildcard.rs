//! Matching tokens without groups.
//!
//! Only the latest star is ever retried, since whatever an earlier one could take, it can take
//! too. That bounds the work by pattern length times name length.

use super::{Matchers, Subject, Token};
use crate::flags::EXTENDED;

/// Whether `tokens` match exactly the part of the name from `start` to `end`.
#[inline]
pub(super) fn run(
    matchers: &Matchers,
    tokens: &[Token],
    subject: Subject<'_>,
    start: usize,
    end: usize,
) -> bool {
    let (mut next, mut at) = (0, start);
    // The token after the latest star, and where that star now ends.
    let mut star = None;
    loop {
        match tokens.get(next) {
            None if at == end => return true,
            None => {}
            Some(Token::Star) if next + 1 == tokens.len() => return true,
            Some(Token::Star) => {
                next += 1;
                star = Some((next, at));
                continue;
            }
            Some(&token) => {
                if let Some(len) =
                    matchers.consume(token, &subject, at).filter(|len| at + len <= end)
                {
                    (next, at) = (next + 1, at + len);
                    continue;
                }
            }
        }
        let Some((after_star, star_end)) = star.as_mut().filter(|(_, star_end)| *star_end < end)
        else {
            return false;
        };
        *star_end += subject.width_at(*star_end);
        // Run up to where the next token has a chance, without going through the tokens each time.
        match tokens.get(*after_star) {
            Some(&Token::Text(text)) if EXTENDED => {
                let first = matchers.literal(text).first();
                while *star_end < end && subject.name.get(*star_end) != first {
                    *star_end += subject.width_at(*star_end);
                }
            }
            Some(&Token::Bracket(index)) if EXTENDED => {
                let rest = subject.name.get(*star_end..end).unwrap_or_default();
                *star_end += matchers.brackets.known_misses(index, rest);
            }
            _ => {}
        }
        (next, at) = (*after_star, *star_end);
    }
}
