//! Matching tokens without groups.
//!
//! Only the latest star is ever retried, since whatever an earlier one could take, it can take
//! too. That bounds the work by pattern length times name length.

use super::subject::Subject;
use super::token::{Token, Tokens};
use crate::error::Result;
use crate::mem::{after, find};

#[inline(always)]
pub(super) fn run(tokens: &mut impl Tokens, subject: &mut Subject) -> Result<bool> {
    let (mut place, mut at) = match run_to_star(tokens, 0, subject, 0)? {
        Reached::Star { place, at } => (place, at),
        reached => return Ok(matches!(reached, Reached::End)),
    };
    'star: loop {
        subject.budget.spend_work(8)?;
        if subject.is_hidden(at) {
            return Ok(false);
        }
        let Some((first, rest)) = tokens.get(place) else {
            let is_barred = subject.rules.pathname && !subject.rules.leading_dir;
            return Ok(!is_barred || find(after(subject.name, at), b'/').is_none());
        };
        if let Token::Star = first {
            place = rest;
            continue;
        }
        loop {
            let Some(start) = subject.seek(&first, at)? else { return Ok(false) };
            at = start;
            if let Some(end) = subject.consume(&first, at)? {
                match run_to_star(tokens, rest, subject, end)? {
                    Reached::End => return Ok(true),
                    Reached::Star { place: next, at: from } => {
                        (place, at) = (next, from);
                        continue 'star;
                    }
                    Reached::Mismatch => {}
                }
            }
            if subject.is_separator(at) {
                return Ok(false);
            }
            at += subject.width_at(at);
        }
    }
}

enum Reached {
    /// The end of the pattern, where a match may end.
    End,
    /// A token that fails, or the end of the pattern where no match may end.
    Mismatch,
    /// It begins at `at`, and the next token is at `place`.
    Star { place: usize, at: usize },
}

#[inline(always)]
fn run_to_star(
    tokens: &mut impl Tokens,
    mut place: usize,
    subject: &mut Subject,
    mut at: usize,
) -> Result<Reached> {
    while let Some((token, next)) = tokens.get(place) {
        if let Token::Star = token {
            return Ok(Reached::Star { place: next, at });
        }
        let Some(end) = subject.consume(&token, at)? else { return Ok(Reached::Mismatch) };
        (place, at) = (next, end);
    }
    Ok(if subject.may_end_at(at) { Reached::End } else { Reached::Mismatch })
}
