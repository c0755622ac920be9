//! How much of the name a star has to take before the [segment](super::wildcard) after it has a
//! chance to match. All of this only saves attempts, so firmware goes without it.

use super::bracket;
use super::subject::Subject;
use crate::config::cost;
use crate::error::Result;
use crate::mem::{after, before, find};
use crate::text::Encoding;

/// If more bytes than this follow a `[`, the bracket may be too long to read at every offset.
const LONG_BRACKET_BYTES: usize = 64;

/// The earliest offset at which the segment that begins `pattern` can start, after a star that
/// starts at `at`. Also returns whether that is the only such offset.
#[inline(always)]
pub(super) fn earliest_start(
    pattern: &[u8],
    at: usize,
    subject: &mut Subject,
) -> Result<(usize, bool)> {
    if cfg!(target_os = "none") {
        return Ok((at, false));
    }
    let Some(count) = last_segment_len(pattern, subject.name.len() - at, subject)? else {
        return Ok((at, false));
    };
    // Under LEADING_DIR, the segment may also end at a later slash, or at the end of the name.
    let end = subject.first_end(at);
    Ok((count_back(count, at, end, subject), end == subject.name.len()))
}

/// If the segment that begins `pattern` is the last, how many characters it takes. Counting stops
/// past `room`, since the name is then too short whatever follows.
#[inline(always)]
fn last_segment_len(
    mut pattern: &[u8],
    room: usize,
    subject: &mut Subject,
) -> Result<Option<usize>> {
    // A final star spares the count. If that star is escaped, the search still gives the right answer.
    if let [.., b'*'] = pattern {
        return Ok(None);
    }
    let mut count = 0;
    let is_last = loop {
        pattern = match pattern {
            [] => break true,
            _ if count > room => break true,
            [b'*', ..] => break false,
            [b'[', members @ ..] => match bracket::skip(members, subject)? {
                Some(later) => later,
                None => break false,
            },
            [b'\\', hidden @ ..] if subject.flags.escapes() => after(hidden, subject.width(hidden)),
            text => after(text, subject.width(text)),
        };
        count += 1;
    };
    subject.spend_work(count * cost::ATTEMPT_BYTE)?;
    Ok(is_last.then_some(count))
}

/// The offset that is `count` characters before `end`, but not before `start`.
#[inline(always)]
fn count_back(count: usize, start: usize, end: usize, subject: &Subject) -> usize {
    let by_bytes = end.saturating_sub(count).max(start);
    // In a legacy encoding, ASCII after any other byte may be the inside of a character.
    let mut near = after(before(subject.name, end), by_bytes.saturating_sub(1));
    while let [..0x80, later @ ..] = near {
        near = later;
    }
    if near.is_empty() || subject.charset.encoding() == Encoding::Bytes {
        by_bytes
    } else {
        count_forwards(count, start, end, subject)
    }
}

/// [`count_back`] beyond ASCII. A legacy encoding can be read only forwards, so one offset runs
/// `count` characters ahead of the other.
#[inline(never)]
fn count_forwards(count: usize, mut start: usize, end: usize, subject: &Subject) -> usize {
    let mut ahead = start;
    let mut distance = 0;
    while ahead < end {
        ahead += subject.width_at(ahead);
        if distance < count {
            distance += 1;
        } else {
            start += subject.width_at(start);
        }
    }
    start
}

/// The first offset from `start` on at which the name may have the first character of `segment`, or
/// `None` if there is no such offset.
#[inline(always)]
pub(super) fn search(segment: &[u8], start: usize, subject: &mut Subject) -> Result<Option<usize>> {
    Ok(match segment {
        _ if cfg!(target_os = "none") => Some(start),
        [b'[', members @ ..] if !cfg!(small) && members.len() > LONG_BRACKET_BYTES => {
            Some(bracket::skip_mismatches(members, start, subject)?)
        }
        [b'[', members @ ..] if !cfg!(small) && !is_ascii_at(start, subject) => {
            Some(bracket::skip_other_scripts(members, start, subject)?)
        }
        [] | [b'*' | b'?' | b'[', ..] => Some(start),
        [b'\\', hidden @ ..] if subject.flags.escapes() => find_literal(hidden, start, subject),
        text => find_literal(text, start, subject),
    })
}

#[inline(always)]
fn is_ascii_at(at: usize, subject: &Subject) -> bool {
    subject.name.get(at).is_none_or(u8::is_ascii)
}

#[inline(always)]
fn find_literal(literal: &[u8], start: usize, subject: &Subject) -> Option<usize> {
    let first = *literal.first()?;
    let text = after(subject.name, start);
    let ignores_case = subject.flags.ignores_case();
    let len = match *literal {
        [b'a'..=b'z' | b'A'..=b'Z', ..] if ignores_case => find_letter(text, first)?,
        [0x80..=0xff, ..] if ignores_case => return Some(start),
        // A whole alphabet may share its first byte, so the second tells more.
        [0x80..=0xff, second @ 0x80..=0xff, ..] => find(after(text, 1), second)?,
        _ => find(text, first)?,
    };
    let mut candidate = start + len;
    // In a legacy encoding, the byte that was found may be the inside of a character.
    let may_be_inside =
        !first.is_ascii() || before(text, len).last().is_some_and(|byte| !byte.is_ascii());
    if may_be_inside && subject.charset.is_legacy() {
        candidate = start;
        while candidate < start + len {
            candidate += subject.width_at(candidate);
        }
    }
    Some(candidate)
}

/// The first offset in `text` that may have an ASCII `letter` in some case.
#[inline(always)]
fn find_letter(text: &[u8], letter: u8) -> Option<usize> {
    const CASE_BIT: u8 = 0x20;

    let lower = letter | CASE_BIT;
    // Only these letters have another case beyond ASCII: `İ` or `ı`, the Kelvin sign, and `ſ`.
    let has_wide_case = matches!(lower, b'i' | b'k' | b's');
    text.iter().position(|byte| byte | CASE_BIT == lower || has_wide_case && !byte.is_ascii())
}
