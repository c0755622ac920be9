//! Matching one name against one pattern. `fnmatch` and both walkers use this one matcher.
//!
//! [`wildcard`] is the loop for `*`, `?` and [brackets](bracket). It reads the pattern in place, and
//! allocates nothing. [`groups`] adds `@(a|b)` and its kin on top of that loop, and a build for firmware
//! can leave it out.
//!
//! `fnmatch` has one name, and calls [`matches()`], which looks at no more of the pattern than that
//! name needs. A walker has many, and keeps an [`Analysis`] of the pattern.

mod analysis;
mod bracket;
mod ends;
pub(crate) mod groups;
mod star;
mod subject;
mod wildcard;

pub(crate) use analysis::Analysis;
pub(crate) use bracket::find_reversed_range;

use crate::config::{Budget, MatchFlags};
use crate::error::Result;
use crate::mem::find;
use crate::sys::ErrnoSlot;
use crate::text::{Charset, Ctype};
use subject::Subject;

/// Whether `name` matches `pattern`. It fails only if the budget runs out, or if groups need more
/// memory than there is.
#[inline(always)]
pub(crate) fn matches(
    pattern: &[u8],
    name: &[u8],
    flags: MatchFlags,
    ctype: &dyn Ctype,
    budget: &mut Budget,
) -> Result<bool> {
    if ends::differ(pattern, name, flags) {
        return Ok(false);
    }
    let charset = Charset::for_texts(ctype, pattern, name);
    let mut subject = Subject::new(name, flags, &charset, budget);
    if flags.has_groups() && find(pattern, b'(').is_some() {
        // `malloc` may set `errno` even when it succeeds, but `fnmatch` has to leave that alone.
        ErrnoSlot::of_thread().preserve(|| groups::matches(pattern, &mut subject))
    } else {
        wildcard::matches(pattern, &mut subject)
    }
}

#[cfg(test)]
mod tests;
