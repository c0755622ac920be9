//! Groups: `@(a|b)` is one of its *arms*, `?()` one or none, `*()` any number, `+()` one or more,
//! and `!()` any other text.
//!
//! As much as possible is left to the plain loop in [`wildcard`]. Take `*.@(c|h).bak`:
//!
//! 1. A lone `@`, `?` or `!` group of plain arms is a choice among plain patterns. The name is
//!    simply tried against `*.c.bak` and `*.h.bak`. That is [`LoneGroup`].
//! 2. For any other pattern, the name first has to match `*.*.bak`, which has a star in place of
//!    the groups. Only then does the [`automaton`] run the pattern's [`program`].
//!
//! Both steps only save time, so a small build goes straight to the automaton.

mod automaton;
mod compiled;
mod lone;
mod program;

pub(super) use compiled::Compiled;
pub(crate) use lone::LoneGroup;

use super::subject::Subject;
use super::{ends, wildcard};
use crate::config::{MatchFlags, cost};
use crate::error::Result;
use crate::mem::{List, after, before};
use crate::syntax::groups::Groups;

const SCRATCH_BYTES: usize = 128;

/// Room for a pattern that is put together from pieces of another.
type Scratch = List<u8, SCRATCH_BYTES>;

/// Matches a pattern that may have groups, and compiles it only if this name needs that.
#[inline(never)] // A pattern without groups should not pay for this frame.
pub(super) fn matches(pattern: &[u8], subject: &mut Subject) -> Result<bool> {
    subject.spend_work(pattern.len() * cost::ATTEMPT_BYTE)?;
    let Subject { flags, charset, .. } = *subject;
    let groups = Groups::find(pattern, flags, charset, subject.budget)?;
    if groups.outermost.is_empty() {
        return matches_plain(pattern, subject);
    }
    if let Some(group) = plain_group(pattern, &groups, flags) {
        return group.matches(group.arms(flags, charset), subject);
    }
    if !ends_may_match(pattern, &groups, subject)? {
        return Ok(false);
    }
    let program = program::compile(pattern, &groups.outermost, flags, charset, subject.budget)?;
    automaton::run(&program.instructions, &program.negations, pattern, subject)
}

/// The pattern's lone group, if the plain loop can match that.
#[inline(always)]
fn plain_group<'a>(pattern: &'a [u8], groups: &Groups, flags: MatchFlags) -> Option<LoneGroup<'a>> {
    if cfg!(small) {
        return None;
    }
    LoneGroup::find(pattern, groups).filter(|group| group.is_plain(flags))
}

/// Whether the name matches with a star in place of the groups. If not, the automaton need not run.
#[inline(always)]
fn ends_may_match(pattern: &[u8], groups: &Groups, subject: &mut Subject) -> Result<bool> {
    let Some((first, last)) = groups.outermost.first().zip(groups.outermost.last()) else {
        return Ok(true);
    };
    let prefix = before(pattern, first.start as usize);
    let suffix = after(pattern, last.end as usize);
    if cfg!(small) || !groups.can_be_cut || prefix.len() + suffix.len() >= SCRATCH_BYTES {
        return Ok(true);
    }
    // An arm can match a slash or a leading dot, so the star that stands for it has to.
    let flags = subject.flags;
    subject.flags -= MatchFlags::PATHNAME | MatchFlags::PERIOD;
    let may_match = matches_with_star(prefix, suffix, subject);
    subject.flags = flags;
    may_match
}

fn matches_with_star(prefix: &[u8], suffix: &[u8], subject: &mut Subject) -> Result<bool> {
    let mut scratch = Scratch::new();
    scratch.extend_all([prefix, b"*", suffix])?;
    matches_plain(&scratch, subject)
}

/// One copy of the plain loop for all the callers here.
#[inline(never)]
fn matches_plain(pattern: &[u8], subject: &mut Subject) -> Result<bool> {
    subject.spend_work(cost::ARM)?;
    if !cfg!(small) && ends::differ(pattern, subject.name, subject.flags) {
        return Ok(false);
    }
    wildcard::matches(pattern, subject)
}
