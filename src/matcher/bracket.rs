//! Testing one character of a name against a bracket, member by member.

use super::subject::Subject;
use crate::config::dialect::{PASSES_OVER_UNKNOWN_NAMES, REVERSED_RANGE_HOLDS_ENDS};
use crate::config::{Budget, MatchFlags, cost};
use crate::error::Result;
use crate::mem::{after, before, find, has_prefix};
use crate::syntax::bracket::{AsciiMember, Member, Members};
use crate::text::{Charset, Encoding, RAW_BYTE, WideRanks, ascii};
use core::ops::RangeInclusive;

pub(super) enum Verdict<'p> {
    /// The bracket matches `len` bytes of the name, and the pattern goes on with `later`.
    Match { len: usize, later: &'p [u8] },
    /// The bracket does not match, and the pattern goes on with `later`.
    Mismatch { later: &'p [u8] },
    /// The `[` has no `]`, and so is an ordinary character.
    Unclosed,
}

/// What a member says of the name.
#[derive(Clone, Copy, PartialEq)]
enum Membership {
    No,
    /// The member matches one character.
    Character,
    /// The member matches several characters, of this many bytes.
    Contraction(usize),
    /// The member is malformed, or names something that the locale lacks. As in glibc, the bracket
    /// then fails, even if it is negated, unless an earlier member has matched.
    Invalid,
}

/// What a class or a collating element says if the locale lacks it.
const UNKNOWN_NAME: Membership =
    if PASSES_OVER_UNKNOWN_NAMES { Membership::No } else { Membership::Invalid };

/// Tests the name at the offset `at` against the bracket whose `[` comes before `text`. The
/// caller pays for reading the bracket, and this function for its questions to the locale.
#[inline(always)]
pub(super) fn test<'p>(text: &'p [u8], at: usize, subject: &mut Subject) -> Result<Verdict<'p>> {
    if text.len() <= subject.unclosed_len {
        return Ok(Verdict::Unclosed);
    }
    if !cfg!(target_os = "none") {
        if let Some((is_match, later)) = test_ascii(text, at, subject) {
            return Ok(if is_match {
                Verdict::Match { len: 1, later }
            } else {
                Verdict::Mismatch { later }
            });
        }
    }
    test_in_locale(text, at, subject)
}

/// The pattern after the bracket whose `[` comes before `text`. `None` if the bracket is unclosed, or
/// if it may take several characters, since it names a contraction.
#[inline(never)]
pub(super) fn skip<'p>(text: &'p [u8], subject: &mut Subject) -> Result<Option<&'p [u8]>> {
    if text.len() <= subject.unclosed_len {
        return Ok(None);
    }
    let mut members = Members::new(text, subject.flags, subject.charset);
    let later = loop {
        match members.read() {
            Some(Member::Element(element)) if subject.width(element) < element.len() => break None,
            Some(_) => {}
            None => break None,
        }
        if members.close() {
            break Some(after(text, text.len() - members.remaining.len()));
        }
    };
    subject.spend_work((text.len() - members.remaining.len()) * cost::BRACKET_BYTE)?;
    Ok(later)
}

/// The offset of the first range whose ends are in the wrong order, in the bracket whose `[` comes
/// before `text`.
pub(crate) fn find_reversed_range(
    text: &[u8],
    flags: MatchFlags,
    charset: &Charset,
    budget: &mut Budget,
) -> Result<Option<usize>> {
    let subject = &mut Subject::new(b"", flags, charset, budget);
    let mut members = Members::new(text, flags, charset);
    loop {
        let at = text.len() - members.remaining.len();
        let Some(member) = members.read() else { return Ok(None) };
        if let Member::Range(low, high) = member {
            let ranks = end_rank(low, subject)?.flatten().zip(end_rank(high, subject)?.flatten());
            if ranks.is_some_and(|(low, high)| low > high) {
                return Ok(Some(at));
            }
        }
        if members.close() {
            return Ok(None);
        }
    }
}

/// Passes over the ASCII from `at` on that the bracket plainly does not match, and returns the offset
/// that it comes to. The bracket is read only once for each different byte.
#[cold]
pub(super) fn skip_mismatches(text: &[u8], mut at: usize, subject: &mut Subject) -> Result<usize> {
    if text.len() <= subject.unclosed_len {
        return Ok(at);
    }
    let mut mismatches = 0_u128;
    while let Some(&byte @ ..0x80) = subject.name.get(at) {
        if mismatches & (1 << byte) == 0 {
            let Some((false, later)) = test_ascii(text, at, subject) else { break };
            subject.spend_work((text.len() - later.len()) * cost::ATTEMPT_BYTE)?;
            mismatches |= 1 << byte;
        }
        at += 1;
    }
    Ok(at)
}

/// Passes over the characters beyond ASCII that a bracket of ASCII members does not match, as `[a-z]`
/// does not match those of a Russian name. Testing each would rank the ends of every range again.
#[cold]
pub(super) fn skip_other_scripts(
    text: &[u8],
    mut at: usize,
    subject: &mut Subject,
) -> Result<usize> {
    let mut members = Members::new(text, subject.flags, subject.charset);
    if subject.charset.encoding() != Encoding::Utf8
        || subject.flags.intersects(MatchFlags::CASEFOLD | MatchFlags::GIT)
        || members.is_negated
    {
        return Ok(at);
    }
    let Some(ranks) = covering_ranks(&mut members, subject) else { return Ok(at) };
    let text_len = text.len() - members.remaining.len();
    subject.spend_work(cost::LOCALE_QUERY + text_len * cost::BRACKET_BYTE)?;
    while let name @ [0x80..=0xff, ..] = after(subject.name, at) {
        let (wide, len) = subject.charset.decode(name);
        if rank(wide, subject).is_some_and(|rank| ranks.contains(&rank)) {
            break;
        }
        subject.spend_work(cost::ATTEMPT)?;
        at += len;
    }
    Ok(at)
}

/// Reads a bracket to its end, and returns one span of ranks that covers all of its ranges. Returns
/// `None` unless every member is an ASCII character or a range of such characters.
fn covering_ranks(members: &mut Members, subject: &mut Subject) -> Option<RangeInclusive<u32>> {
    let mut lowest = u32::MAX;
    let mut highest = 0;
    loop {
        match members.read_ascii()? {
            AsciiMember::Byte(_) => {}
            AsciiMember::Range(low, high) => {
                lowest = lowest.min(rank(low.into(), subject)?);
                highest = highest.max(rank(high.into(), subject)?);
            }
            AsciiMember::Class(_) | AsciiMember::Equivalent(_) => return None,
        }
        if members.close() {
            return Some(lowest..=highest);
        }
    }
}

/// The usual case, in which the character and the members are ASCII and case counts. Returns
/// whether the bracket matches and the text after it, or `None` if this is not that case.
#[inline(always)]
fn test_ascii<'p>(text: &'p [u8], at: usize, subject: &mut Subject) -> Option<(bool, &'p [u8])> {
    let byte = *subject.name.get(at).filter(|byte| byte.is_ascii())?;
    if subject.flags.intersects(MatchFlags::CASEFOLD | MatchFlags::GIT) {
        return None;
    }
    let mut members = Members::new(text, subject.flags - MatchFlags::GIT, subject.charset);
    let mut is_member = false;
    loop {
        is_member |= match members.read_ascii()? {
            AsciiMember::Byte(member) => member == byte,
            AsciiMember::Class(name) => ascii::in_class(byte, name)?,
            // Without collation rules, a character is equivalent to itself alone.
            AsciiMember::Equivalent(member) if byte_ranks(subject).is_none() => member == byte,
            AsciiMember::Equivalent(_) => return None,
            AsciiMember::Range(low, high) => match byte_ranks(subject) {
                None => is_in_range(byte.into(), low.into(), high.into(), subject),
                Some(ranks) => {
                    let rank = |byte| ranks.get(usize::from(byte));
                    (rank(low)..=rank(high)).contains(&rank(byte))
                }
            },
        };
        if members.close() {
            return Some((
                is_member != members.is_negated,
                after(text, text.len() - members.remaining.len()),
            ));
        }
    }
}

/// [`test`] for any bracket and any character.
#[inline(never)]
pub(super) fn test_in_locale<'p>(
    text: &'p [u8],
    at: usize,
    subject: &mut Subject,
) -> Result<Verdict<'p>> {
    let name = after(subject.name, at);
    let (wide, len) = subject.charset.decode(name);
    let mut members = Members::new(text, subject.flags, subject.charset);
    let mut membership = Membership::No;
    let is_closed = loop {
        let Some(member) = members.read() else { break false };
        // Once a member has decided, the others are read only to find the end.
        if membership == Membership::No {
            membership = test_member(member, name, wide, subject)?;
        }
        if members.close() {
            break true;
        }
    };
    let text_len = text.len() - members.remaining.len();
    subject.spend_work(text_len * cost::BRACKET_BYTE)?;
    // In a long run of `[`, each one would otherwise be read to the end of the pattern.
    if !is_closed && find(text, b']').is_none() {
        subject.unclosed_len = text.len();
    }
    let later = after(text, text_len);
    Ok(match (membership, members.is_negated) {
        _ if !is_closed => Verdict::Unclosed,
        (Membership::Character, false) | (Membership::No, true) => Verdict::Match { len, later },
        (Membership::Contraction(len), false) => Verdict::Match { len, later },
        _ => Verdict::Mismatch { later },
    })
}

/// Tests one member against the start of `name`, where the character `wide` is.
#[inline(always)]
fn test_member(
    member: Member,
    name: &[u8],
    wide: u32,
    subject: &mut Subject,
) -> Result<Membership> {
    subject.spend_work(cost::LOCALE_QUERY)?;
    let charset = subject.charset;
    let is_member = match member {
        Member::Element(element) => match as_character(element, subject) {
            Some(element) => is_same(wide, element, subject),
            None if contraction_rank(element, subject)?.is_none() => {
                return Ok(UNKNOWN_NAME);
            }
            None if has_prefix(name, element) => return Ok(Membership::Contraction(element.len())),
            None => false,
        },
        Member::Range(low, high) => {
            let (Some(low), Some(high)) = (end_rank(low, subject)?, end_rank(high, subject)?)
            else {
                return Ok(Membership::Invalid);
            };
            in_any_case(wide, subject, |form, subject| {
                let ranks = rank(form, subject).zip(low.zip(high));
                ranks.is_some_and(|(rank, (low, high))| is_in_range(rank, low, high, subject))
            })
        }
        Member::Class(class) => match charset.in_class(wide, class) {
            None => return Ok(UNKNOWN_NAME),
            Some(false) if subject.flags.ignores_case() => {
                charset.cases(wide).iter().any(|&form| charset.in_class(form, class) == Some(true))
            }
            Some(is_member) => is_member,
        },
        Member::Equivalent(element) => {
            let ctype = charset.ctype();
            if cfg!(engine) {
                let character = before(name, charset.width(name));
                let look_ups = ctype.equivalence_cost(character) + ctype.equivalence_cost(element);
                subject.spend_work(cost::CONTRACTION_QUERY + look_ups)?;
            }
            ctype.starts_with_equivalent(name, element)
                || is_same(wide, charset.decode(element).0, subject)
        }
        Member::Malformed => return Ok(Membership::Invalid),
    };
    Ok(if is_member { Membership::Character } else { Membership::No })
}

/// Whether `test` holds for a character, or if case is ignored, for its lower or upper case.
fn in_any_case(wide: u32, subject: &mut Subject, test: impl Fn(u32, &mut Subject) -> bool) -> bool {
    let [lower, upper] = match subject.flags.ignores_case() {
        true => subject.charset.cases(wide),
        false => [wide; 2],
    };
    test(wide, subject) || [lower, upper].iter().any(|&form| form != wide && test(form, subject))
}

fn is_same(in_name: u32, in_pattern: u32, subject: &Subject) -> bool {
    in_name == in_pattern
        || subject.flags.ignores_case()
            && subject.charset.matches_ignoring_case(in_name, in_pattern)
}

/// The wide character that an element is, unless it is the name of a contraction or of nothing.
fn as_character(element: &[u8], subject: &Subject) -> Option<u32> {
    let (wide, len) = subject.charset.decode(element);
    (len == element.len()).then_some(wide)
}

#[inline(always)]
fn is_in_range(rank: u32, low: u32, high: u32, subject: &Subject) -> bool {
    // A branch between the two comparisons would often be mispredicted.
    let is_between = (low <= rank) & (rank <= high);
    // To git, a reversed range holds its first character.
    if subject.flags.is_git() {
        return is_between | (rank == low);
    }
    is_between | (REVERSED_RANGE_HOLDS_ENDS & ((rank == low) | (rank == high)))
}

/// The rank of one end of a range. The outer `None` means that the end is invalid, and the inner
/// one that the locale gives it no rank, which makes the range empty.
fn end_rank(element: &[u8], subject: &mut Subject) -> Result<Option<Option<u32>>> {
    Ok(match as_character(element, subject) {
        Some(wide) => Some(rank(wide, subject)),
        None => contraction_rank(element, subject)?.map(Some),
    })
}

fn contraction_rank(element: &[u8], subject: &mut Subject) -> Result<Option<u32>> {
    subject.spend_work(cost::CONTRACTION_QUERY)?;
    Ok(subject.charset.ctype().contraction_rank(element, subject.charset.encoding()))
}

/// The place of a character in the order that ranges go by.
fn rank(wide: u32, subject: &mut Subject) -> Option<u32> {
    if subject.charset.encoding() != Encoding::Bytes {
        return wide_ranks(subject).map_or(Some(wide), |table| table.get(wide));
    }
    // The other case of a byte may be a character that no single byte stands for.
    let is_byte = wide < 128 || wide & RAW_BYTE != 0;
    let byte = is_byte.then_some(wide as u8)?;
    match byte_ranks(subject) {
        Some(ranks) => ranks.get(usize::from(byte)).map(|&rank| rank.into()),
        None => Some(byte.into()),
    }
}

/// The locale's ranks of wide characters, which are asked for once in a match.
#[inline(always)]
fn wide_ranks<'a>(subject: &mut Subject<'a>) -> Option<WideRanks<'a>> {
    // Only glibc has an order other than that of code points.
    if !cfg!(target_env = "gnu") {
        return None;
    }
    let charset = subject.charset;
    *subject.wide_ranks.get_or_insert_with(|| charset.ctype().wide_ranks())
}

/// The locale's ranks of bytes, which are asked for once in a match.
#[inline(always)]
fn byte_ranks<'a>(subject: &mut Subject<'a>) -> Option<&'a [u8; 256]> {
    // Only glibc has an order other than that of code points.
    if !cfg!(target_env = "gnu") {
        return None;
    }
    let charset = subject.charset;
    *subject.byte_ranks.get_or_insert_with(|| charset.ctype().byte_ranks())
}
