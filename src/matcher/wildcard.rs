//! The loop that matches `*`, `?`, brackets and literal text.
//!
//! Stars cut a pattern into *segments*: `a*b?*c` has `a`, `b?` and `c`. The first is tied to the
//! start of the name. The last is tied to the end, since it takes a fixed number of characters. Each
//! of the others is tried at one place after another, and keeps the first place that fits. An
//! earlier star never has to be tried again, since the latest star can take whatever that one could.
//!
//! So the work is at most the pattern's length times the name's. The exception is a long run of
//! `[` that some later `]` fails to close: each is read to the end of the pattern to find that out.

use super::bracket::{self, Verdict};
use super::star;
use super::subject::Subject;
use crate::config::cost;
use crate::error::Result;
use crate::mem::{after, before};
use crate::syntax::token::is_plain;

/// How an attempt to match one segment has ended.
enum Attempt {
    /// The segment was the last, and the whole name has matched.
    Matched,
    Failed,
    /// The segment has matched up to this offset in the name, and a star follows it.
    ReachedStar(usize),
}

#[cfg_attr(not(small), inline(always))]
pub(super) fn matches(pattern: &[u8], subject: &mut Subject) -> Result<bool> {
    let mut segment = pattern;
    let mut start = 0;
    // The segment has no other place than `start`.
    let mut is_tied = true;
    loop {
        let mut remaining = segment;
        let attempt = match_segment(&mut remaining, start, subject)?;
        let len = segment.len() - remaining.len();
        subject.spend_work(cost::ATTEMPT + len * cost::ATTEMPT_BYTE)?;
        // The latest star has taken the name up to here, and is to take it up to `start`.
        let taken = match attempt {
            Attempt::Matched => return Ok(true),
            Attempt::ReachedStar(at) if subject.is_hidden(at) => return Ok(false),
            Attempt::ReachedStar(at) => {
                segment = remaining;
                (start, is_tied) = star::earliest_start(segment, at, subject)?;
                at
            }
            Attempt::Failed if !is_tied && subject.allows_wildcard(start) => {
                start += subject.width_at(start);
                start
            }
            Attempt::Failed => return Ok(false),
        };
        let found = if is_tied { Some(start) } else { star::search(segment, start, subject)? };
        subject.spend_work(found.unwrap_or(subject.name.len()) - taken)?;
        match found {
            Some(found) if !subject.has_separator(taken, found) => start = found,
            _ => return Ok(false),
        }
    }
}

/// Matches the segment that begins `pattern` at the offset `at` in the name, and moves `pattern`
/// past what has been read.
#[inline(always)]
fn match_segment(pattern: &mut &[u8], mut at: usize, subject: &mut Subject) -> Result<Attempt> {
    loop {
        // Most of a pattern is plain text, which needs none of the cases below.
        while let ([wanted, later @ ..], Some(found)) = (*pattern, subject.name.get(at)) {
            if cfg!(target_os = "none") || wanted != found || !is_plain(*wanted) {
                break;
            }
            *pattern = later;
            at += 1;
        }
        let text = match *pattern {
            [] if subject.may_end_at(at) => return Ok(Attempt::Matched),
            [] => return Ok(Attempt::Failed),
            [b'*', later @ ..] => {
                *pattern = later;
                return Ok(Attempt::ReachedStar(at));
            }
            [b'?' | b'[', ..] if !subject.allows_wildcard(at) => return Ok(Attempt::Failed),
            [b'?', later @ ..] => {
                *pattern = later;
                at += subject.width_at(at);
                continue;
            }
            [b'[', members @ ..] => match bracket::test(members, at, subject)? {
                Verdict::Match { len, later } => {
                    *pattern = later;
                    at += len;
                    continue;
                }
                Verdict::Mismatch { later } => {
                    *pattern = later;
                    return Ok(Attempt::Failed);
                }
                Verdict::Unclosed => *pattern,
            },
            [b'\\', hidden @ ..] if subject.flags.escapes() => hidden,
            text => text,
        };
        // The text is empty after a final backslash, which matches nothing.
        let (Some(&wanted), Some(&found)) = (text.first(), subject.name.get(at)) else {
            return Ok(Attempt::Failed);
        };
        if are_same_byte(wanted, found, subject) {
            *pattern = after(text, 1);
            at += 1;
            continue;
        }
        if !may_match(wanted, found, subject) {
            return Ok(Attempt::Failed);
        }
        let width = subject.width(text);
        let Some(len) = subject.match_literal(before(text, width), at)? else {
            return Ok(Attempt::Failed);
        };
        *pattern = after(text, width);
        at += len;
    }
}

/// Whether a byte of literal text matches a byte of the name, whatever characters they belong to.
#[inline(always)]
fn are_same_byte(wanted: u8, found: u8, subject: &Subject) -> bool {
    let is_bytewise = || !subject.flags.ignores_case() && !subject.charset.is_legacy();
    wanted == found && (wanted.is_ascii() || is_bytewise())
}

/// Whether two characters that begin with these bytes have any chance to match.
#[inline(always)]
fn may_match(wanted: u8, found: u8, subject: &Subject) -> bool {
    let may_be_cases = !(wanted | found).is_ascii() || wanted.eq_ignore_ascii_case(&found);
    wanted == found || subject.flags.ignores_case() && may_be_cases
}
