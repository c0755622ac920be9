//! A pattern with just one group, whose arms have no groups of their own. It is matched by trying
//! one plain pattern for each arm, and so costs about the sum of those.

use super::{Scratch, matches_plain, matches_with_star};
use crate::config::MatchFlags;
use crate::error::Result;
use crate::matcher::subject::Subject;
use crate::mem::{Span, after, before};
use crate::syntax::groups::Groups;
use crate::syntax::token::Tokens;
use crate::text::Charset;

/// The text around the group is read again for each arm. With more of it than this, the cost
/// could be the square of the pattern's length.
const MAX_SURROUNDING_BYTES: usize = 64;

/// The pattern `prefix`, `operator`, `(`, `body`, `)`, `suffix`.
pub(crate) struct LoneGroup<'a> {
    prefix: &'a [u8],
    operator: u8,
    body: &'a [u8],
    suffix: &'a [u8],
}

impl<'a> LoneGroup<'a> {
    #[inline]
    pub fn find(pattern: &'a [u8], groups: &Groups) -> Option<Self> {
        let &[span] = &*groups.outermost else { return None };
        let &[operator, _, ref body @ .., _] = span.of(pattern) else { return None };
        let is_simple = groups.parentheses == 1
            && pattern.len() - span.len() <= MAX_SURROUNDING_BYTES
            && groups.can_be_cut;
        let prefix = before(pattern, span.start as usize);
        let suffix = after(pattern, span.end as usize);
        is_simple.then_some(Self { prefix, operator, body, suffix })
    }

    /// Whether the pattern matches exactly what one of its [expansions](Self::any_expansion) does.
    pub fn is_choice(&self) -> bool {
        matches!(self.operator, b'@' | b'?')
    }

    /// Whether [`Self::matches`] can stand in for the automaton.
    pub(super) fn is_plain(&self, flags: MatchFlags) -> bool {
        self.is_choice() || self.operator == b'!' && self.has_fixed_place(flags)
    }

    /// Where each arm is in the body. For `?()` the empty text counts as one more arm.
    #[inline]
    pub fn arms(&self, flags: MatchFlags, charset: &'a Charset) -> impl Iterator<Item = Span> {
        let bars = Tokens::new(self.body, flags, charset).filter(|(_, bar)| bar.syntax == b'|');
        let ends = bars.map(|(_, bar)| bar.start()).chain([self.body.len()]);
        let mut start = 0;
        let arms = ends.map(move |end| {
            let arm = Span::new(start, end);
            start = end + 1;
            arm
        });
        arms.chain((self.operator == b'?').then_some(Span::EMPTY))
    }

    /// Calls `test` with the pattern that has each of the `arms` in place of the group, until that
    /// returns true.
    #[inline]
    pub fn any_expansion(
        &self,
        arms: impl Iterator<Item = Span>,
        mut test: impl FnMut(&[u8]) -> Result<bool>,
    ) -> Result<bool> {
        let mut scratch = Scratch::new();
        for arm in arms {
            let mut expansion = arm.of(self.body);
            if !self.prefix.is_empty() || !self.suffix.is_empty() {
                scratch.clear();
                scratch.extend_all([self.prefix, expansion, self.suffix])?;
                expansion = &scratch;
            }
            if test(expansion)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    pub(super) fn matches(
        &self,
        arms: impl Iterator<Item = Span>,
        subject: &mut Subject,
    ) -> Result<bool> {
        let is_negation = self.operator == b'!';
        // `!(arms)` is whatever a star matches and no arm does.
        if is_negation && !matches_with_star(self.prefix, self.suffix, subject)? {
            return Ok(false);
        }
        let test = |expansion: &[u8]| matches_plain(expansion, subject);
        Ok(self.any_expansion(arms, test)? != is_negation)
    }

    /// Whether there is only one part of a name that the group can stand for.
    fn has_fixed_place(&self, flags: MatchFlags) -> bool {
        let has_star = self.prefix.iter().chain(self.suffix).any(|&byte| byte == b'*');
        !has_star && !flags.contains(MatchFlags::LEADING_DIR)
    }
}
