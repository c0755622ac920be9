//! Matching tokens without groups.
//!
//! Only the latest star is ever retried, since whatever an earlier one could take, it can take
//! too. That bounds the work by pattern length times name length.

use super::bracket;
use super::program::Token;
use super::subject::Subject;
use crate::error::Result;
use crate::mem::bytes::{after, before, has_prefix};
use crate::profile::SHORTCUTS;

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
                at = skip_hopeless(later, subject, at);
                (rest, star) = (later, Some((later, at)));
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

/// Runs up to where the first token has a chance, without going through the tokens each time.
fn skip_hopeless(tokens: &[Token], subject: &Subject<'_>, mut at: usize) -> usize {
    let text = before(subject.name, subject.end);
    match tokens.first().filter(|_| SHORTCUTS) {
        Some(Token::Text(span)) => {
            let first = span.of(&subject.store.text).first();
            while text.get(at).is_some_and(|byte| Some(byte) != first) {
                at += subject.width_at(at);
            }
            at
        }
        Some(&Token::Bracket(index)) => {
            let bracket = subject.store.brackets.get(index as usize);
            at + bracket.map_or(0, |bracket| bracket.known_misses(after(text, at)))
        }
        _ => at,
    }
}
