//! The loop that matches `*`, `?`, brackets and literal text.
//!
//! Stars cut a pattern into *segments*: `a*b?*c` has `a`, `b?` and `c`. Each segment after a star
//! is tried at one place in the name after another, and keeps the first place that fits. An earlier
//! star never has to be tried again, since the latest star can take whatever that one could.
//!
//! So the work is at most the pattern's length times the name's. The exception is a long run of
//! `[` that some later `]` fails to close: each is read to the end of the pattern to find that out.

use super::bracket::{self, Verdict};
use super::subject::Subject;
use crate::config::{MatchFlags, cost};
use crate::error::Result;
use crate::mem::{after, before, find};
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
    if ends_differ(pattern, subject) {
        return Ok(false);
    }
    let mut segment = pattern;
    let mut start = 0;
    let mut follows_star = false;
    loop {
        let mut remaining = segment;
        let attempt = match_segment(&mut remaining, start, subject)?;
        let len = segment.len() - remaining.len();
        subject.spend_work(cost::ATTEMPT + len * cost::ATTEMPT_BYTE)?;
        match attempt {
            Attempt::Matched => return Ok(true),
            Attempt::ReachedStar(at) if subject.is_hidden(at) => return Ok(false),
            Attempt::ReachedStar(at) if remaining.is_empty() => {
                return Ok(final_star_matches(at, subject));
            }
            Attempt::ReachedStar(at) => {
                segment = remaining;
                start = at;
                follows_star = true;
            }
            // The star takes one more character.
            Attempt::Failed if follows_star && subject.allows_wildcard(start) => {
                start += subject.width_at(start);
            }
            Attempt::Failed => return Ok(false),
        }
        // Skipping ahead only saves attempts, so firmware goes without it.
        if cfg!(target_os = "none") {
            continue;
        }
        match segment {
            [b'[', members @ ..] if !cfg!(small) => {
                start = bracket::skip_mismatches(members, start, subject)?
            }
            [] | [b'*' | b'?' | b'[' | b'\\', ..] => {}
            _ => {
                let candidate = find_literal(segment, start, subject);
                subject.spend_work(candidate.unwrap_or(subject.name.len()) - start)?;
                let Some(candidate) = candidate else { return Ok(false) };
                start = candidate;
            }
        }
    }
}

/// Whether the plain text at the end of the pattern is missing from the end of the name. That
/// settles most misses, such as `*.c` on `main.h`, in a step or two.
#[inline(always)]
fn ends_differ(pattern: &[u8], subject: &Subject) -> bool {
    if cfg!(small) || subject.flags.intersects(MatchFlags::CASEFOLD | MatchFlags::LEADING_DIR) {
        return false;
    }
    let tail = pattern.iter().rev().take_while(|&&byte| is_plain(byte));
    tail.zip(subject.name.iter().rev()).any(|(wanted, found)| wanted != found)
}

/// Whether a star at the end of the pattern can take the name from `at` on.
fn final_star_matches(at: usize, subject: &Subject) -> bool {
    !subject.flags.contains(MatchFlags::PATHNAME)
        || subject.flags.contains(MatchFlags::LEADING_DIR)
        || find(after(subject.name, at), b'/').is_none()
}

/// Matches the segment that begins `pattern` at the offset `at` in the name, and moves `pattern`
/// past what has been read.
#[inline(always)]
fn match_segment(pattern: &mut &[u8], mut at: usize, subject: &mut Subject) -> Result<Attempt> {
    loop {
        // Most of a pattern is plain text, which needs none of the cases below.
        while let ([wanted, later @ ..], Some(found)) = (*pattern, subject.name.get(at)) {
            if cfg!(small) || wanted != found || !is_plain(*wanted) {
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
        let width = subject.charset.width(text);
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

/// The first offset from `start` on at which a segment that begins with a literal character has a
/// chance, or `None` if it has none.
#[inline(always)]
fn find_literal(segment: &[u8], start: usize, subject: &Subject) -> Option<usize> {
    let first = *segment.first()?;
    let text = after(subject.name, start);
    let ignores_case = subject.flags.ignores_case();
    let len = match *segment {
        _ if ignores_case && (cfg!(small) || !first.is_ascii()) => return Some(start),
        [b'a'..=b'z' | b'A'..=b'Z', ..] if ignores_case => find_ignoring_case(text, segment)?,
        // A whole alphabet may share its first byte, so the second tells more.
        [0x80..=0xff, second @ 0x80..=0xff, ..] => find(after(text, 1), second)?,
        _ => find(text, first)?,
    };
    let skipped = before(text, len);
    if subject.flags.contains(MatchFlags::PATHNAME) && find(skipped, b'/').is_some() {
        return None;
    }
    let mut candidate = start + len;
    // In a legacy encoding, the byte that was found may be the inside of a character.
    let may_be_inside = !first.is_ascii() || skipped.last().is_some_and(|byte| !byte.is_ascii());
    if may_be_inside && subject.charset.is_legacy() {
        candidate = start;
        while candidate < start + len {
            candidate += subject.width_at(candidate);
        }
    }
    Some(candidate)
}

/// The first offset in `text` that may have the first two characters of `segment` in some case.
/// The first of those is an ASCII letter.
#[inline(never)] // The loop needs the registers.
fn find_ignoring_case(text: &[u8], segment: &[u8]) -> Option<usize> {
    const CASE_BIT: u8 = 0x20;

    let first = segment.first()? | CASE_BIT;
    let second = segment.get(1).filter(|&&byte| is_plain(byte)).map(|byte| byte | CASE_BIT);
    // Only these letters have another case beyond ASCII: `İ` or `ı`, the Kelvin sign, and `ſ`.
    if matches!(first, b'i' | b'k' | b's') {
        return text.iter().position(|byte| byte | CASE_BIT == first || !byte.is_ascii());
    }
    let Some(second) = second else { return text.iter().position(|byte| byte | CASE_BIT == first) };
    text.iter().zip(after(text, 1)).position(|(byte, next)| {
        byte | CASE_BIT == first && (next | CASE_BIT == second || !next.is_ascii())
    })
}
