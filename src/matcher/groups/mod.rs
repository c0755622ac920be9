//! Groups: `@(a|b)` is one of its *arms*, `?()` one or none, `*()` any number, `+()` one or more,
//! and `!()` any other text.
//!
//! As much as possible is left to the plain loop in [`wildcard`]. Take `*.@(c|h).bak`:
//!
//! 1. A lone `@`, `?` or `!` group of plain arms is a choice among plain patterns. The name is
//!    simply tried against `*.c.bak` and `*.h.bak`. That is [`LoneGroup`].
//! 2. For any other pattern, the name first has to match `*.*.bak`, which has a star in place of
//!    the groups. Only then is the pattern compiled to a [`program`] and run by the [`automaton`].
//!
//! Both steps only save time, so a small build goes straight to the automaton.

mod automaton;
mod lone;
mod program;

pub(crate) use lone::LoneGroup;

use super::subject::Subject;
use super::wildcard;
use crate::config::{MatchFlags, cost};
use crate::error::Result;
use crate::mem::{List, after, before};
use crate::syntax::groups::Groups;

/// Room for a pattern that is put together from pieces of another.
type Scratch = List<u8, 128>;

#[inline(never)] // A pattern without groups should not pay for this frame.
pub(super) fn matches(pattern: &[u8], subject: &mut Subject) -> Result<bool> {
    subject.budget.spend_work(pattern.len() * cost::ATTEMPT_BYTE)?;
    let groups = Groups::find(pattern, subject.flags, subject.charset, subject.budget)?;
    if groups.outermost.is_empty() {
        return matches_plain(pattern, subject);
    }
    if !cfg!(small) {
        if let Some(is_match) = try_plain_loop(pattern, &groups, subject)? {
            return Ok(is_match);
        }
    }
    let program = program::compile(pattern, &groups.outermost, subject)?;
    automaton::run(&program, pattern, subject)
}

/// The answer for a pattern with groups, if the plain loop can give it.
#[inline(always)]
fn try_plain_loop(pattern: &[u8], groups: &Groups, subject: &mut Subject) -> Result<Option<bool>> {
    let mut scratch = Scratch::new();
    if let Some(group) = LoneGroup::find(pattern, groups) {
        if let Some(is_match) = group.matches(&mut scratch, subject)? {
            return Ok(Some(is_match));
        }
    }
    let ends = groups.outermost.first().zip(groups.outermost.last());
    let Some((first, last)) = ends.filter(|_| can_be_cut(pattern, groups)) else { return Ok(None) };
    let prefix = before(pattern, first.start as usize);
    let suffix = after(pattern, last.end as usize);
    scratch.clear();
    scratch.extend_all([prefix, b"*", suffix])?;
    // An arm can match a slash or a leading dot, so the star that stands for it has to.
    let flags = subject.flags;
    subject.flags -= MatchFlags::PATHNAME | MatchFlags::PERIOD;
    let may_match = matches_plain(&scratch, subject);
    subject.flags = flags;
    Ok(if may_match? { None } else { Some(false) })
}

/// One copy of the plain loop for all the callers here.
#[inline(never)]
fn matches_plain(pattern: &[u8], subject: &mut Subject) -> Result<bool> {
    subject.budget.spend_work(cost::ARM)?;
    wildcard::matches(pattern, subject)
}

/// Whether pieces of the pattern read the same when they are joined in another way. An unclosed
/// `[`, a `[.` or a `[=` might find its end in the next piece.
fn can_be_cut(pattern: &[u8], groups: &Groups) -> bool {
    let has_open_end =
        || pattern.iter().zip(after(pattern, 1)).any(|pair| matches!(pair, (b'[', b'.' | b'=')));
    !(groups.has_unclosed_bracket || groups.has_bracket && has_open_end())
}
