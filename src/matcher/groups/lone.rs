//! A pattern with just one group, whose arms have no groups of their own. It is matched by trying
//! one plain pattern for each arm, and so costs about the sum of those.

use super::{Scratch, can_be_cut, matches_plain};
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
            && can_be_cut(pattern, groups);
        let prefix = before(pattern, span.start as usize);
        let suffix = after(pattern, span.end as usize);
        is_simple.then_some(Self { prefix, operator, body, suffix })
    }

    /// Whether the pattern matches exactly what one of its [expansions](Self::any_expansion) does.
    pub fn is_choice(&self) -> bool {
        matches!(self.operator, b'@' | b'?')
    }

    /// Calls `test` with the pattern that has each arm in place of the group, until that returns
    /// true. For `?()` the empty text counts as one more arm.
    #[inline]
    pub fn any_expansion(
        &self,
        flags: MatchFlags,
        charset: &Charset,
        scratch: &mut Scratch,
        mut test: impl FnMut(&[u8]) -> Result<bool>,
    ) -> Result<bool> {
        let mut test_arm = |arm| {
            if self.prefix.is_empty() && self.suffix.is_empty() {
                return test(arm);
            }
            scratch.clear();
            scratch.extend_all([self.prefix, arm, self.suffix])?;
            test(scratch)
        };
        let mut start = 0;
        for (_, symbol) in Tokens::new(self.body, flags, charset) {
            if symbol.syntax == b'|' {
                if test_arm(Span::new(start, symbol.start()).of(self.body))? {
                    return Ok(true);
                }
                start = symbol.end();
            }
        }
        Ok(test_arm(after(self.body, start))? || self.operator == b'?' && test_arm(b"")?)
    }

    /// Whether the name matches, or `None` if only the automaton can tell.
    #[inline]
    pub(super) fn matches(
        &self,
        scratch: &mut Scratch,
        subject: &mut Subject,
    ) -> Result<Option<bool>> {
        let is_negation = self.operator == b'!' && self.has_fixed_place(subject.flags);
        if is_negation {
            // `!(arms)` is then whatever a star matches and no arm does.
            scratch.clear();
            scratch.extend_all([self.prefix, b"*", self.suffix])?;
            if !matches_plain(scratch, subject)? {
                return Ok(Some(false));
            }
        } else if !self.is_choice() {
            return Ok(None);
        }
        let Subject { flags, charset, .. } = *subject;
        let test = |expansion: &[u8]| matches_plain(expansion, subject);
        let some_arm_matches = self.any_expansion(flags, charset, scratch, test)?;
        Ok(Some(some_arm_matches != is_negation))
    }

    /// Whether there is only one part of a name that the group can stand for.
    fn has_fixed_place(&self, flags: MatchFlags) -> bool {
        let has_star = self.prefix.iter().chain(self.suffix).any(|&byte| byte == b'*');
        !has_star && !flags.contains(MatchFlags::LEADING_DIR)
    }
}
