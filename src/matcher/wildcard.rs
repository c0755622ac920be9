//! Matching tokens without groups.
//!
//! Only the latest star is ever retried, since whatever an earlier one could take, it can take
//! too. That bounds the work by pattern length times name length.

use super::bracket;
use super::program::Token;
use super::subject::Subject;
use crate::error::Result;
use crate::mem::bytes::{after, before, find, has_prefix};
use crate::profile::SHORTCUTS;
use crate::text::Unit;

/// Where a token that takes text ends, if it matches at `at`.
pub(super) fn consume(token: Token, subject: &mut Subject<'_>, at: usize) -> Result<Option<usize>> {
    let taken = match token {
        Token::Text(span) => {
            let text = span.of(&subject.store.text);
            has_prefix(after(subject.name, at), text).then_some(text.len())
        }
        Token::Any => Some(subject.width_at(at)),
        Token::Bracket(index) => bracket::consume(index, subject, at)?,
        _ => None,
    };
    Ok(taken.map(|len| at + len).filter(|&end| end <= subject.end))
}

/// Whether `tokens` match exactly the part of the name from `at` to the subject's end.
pub(super) fn run(tokens: &[Token], subject: &mut Subject<'_>, mut at: usize) -> Result<bool> {
    let end = subject.end;
    let mut rest = tokens;
    // The tokens after the latest star, and where that star now ends.
    let mut star = None;
    loop {
        let mut tried = 0;
        match rest {
            [] if at == end => return Ok(true),
            [] => {}
            [Token::Star] => return Ok(true),
            [Token::Star, later @ ..] => {
                if let Some(start) = start_of_ending(later, subject) {
                    if start < at {
                        return Ok(false);
                    }
                    (rest, star, at) = (later, None, start);
                } else {
                    at = skip_hopeless(later, subject, at);
                    (rest, star) = (later, Some((later, at)));
                }
                continue;
            }
            [token, later @ ..] => match (consume(*token, subject, at)?, token) {
                (Some(next), _) => {
                    (rest, at) = (later, next);
                    continue;
                }
                (None, Token::Text(text)) => tried = text.len().min(end - at),
                (None, _) => {}
            },
        }
        let Some((later, from)) = star.filter(|&(_, from)| from < end) else { return Ok(false) };
        subject.budget.work(4 * (at - from + 2) + tried)?;
        at = skip_hopeless(later, subject, from + subject.width_at(from));
        (rest, star) = (later, Some((later, at)));
    }
}

/// Where `tokens` have to begin, if they have no star and take a known number of bytes.
fn start_of_ending(tokens: &[Token], subject: &Subject<'_>) -> Option<usize> {
    let mut start = Some(subject.end).filter(|_| SHORTCUTS)?;
    for token in tokens {
        start = start.checked_sub(match *token {
            Token::Text(span) => span.len(),
            Token::Any => 1,
            Token::Bracket(at) if subject.store.brackets.get(at as usize)?.memo_limit > 0 => 1,
            _ => return None,
        })?;
    }
    let ending = after(before(subject.name, subject.end), start);
    (subject.unit == Unit::Byte || ending.iter().all(u8::is_ascii) && !subject.charset.is_legacy())
        .then_some(start)
}

/// Runs up to where the first token has a chance, without going through the tokens each time.
fn skip_hopeless(tokens: &[Token], subject: &Subject<'_>, at: usize) -> usize {
    let text = before(subject.name, subject.end);
    match tokens.first().filter(|_| SHORTCUTS) {
        // In a legacy encoding, the byte could be the inside of a character.
        Some(Token::Text(span)) if subject.unit == Unit::Byte || !subject.charset.is_legacy() => {
            let (first, rest) = (span.of(&subject.store.text).first(), after(text, at));
            at + first.and_then(|&first| find(rest, first)).unwrap_or(rest.len())
        }
        Some(&Token::Bracket(index)) => {
            let bracket = subject.store.brackets.get(index as usize);
            at + bracket.map_or(0, |bracket| bracket.known_misses(after(text, at)))
        }
        _ => at,
    }
}
