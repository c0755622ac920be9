//! Finding the flaws of a pattern, and where they are in its text.

use super::Syntax;
use super::braces::{Braces, Expansion, Origins};
use super::flaw::{Flaw, SyntaxCause};
use super::parts::{self, Kind, Parts};
use super::{MAX_ALTERNATIVES, MAX_EXPANDED_BYTES, MAX_PATTERN_BYTES, check_size, words};
use crate::config::{Budget, Flags};
use crate::error::{Limit, Result};
use crate::text::Charset;

/// The earliest flaw in any alternative, with its position in `pattern`.
pub(crate) fn check(
    pattern: &[u8],
    flags: Flags,
    charset: &Charset<'_>,
    budget: &mut Budget,
) -> Result<Option<Flaw>> {
    check_size(pattern.len(), Limit::PatternBytes, MAX_PATTERN_BYTES, budget)?;
    let mut parts = Parts::new();
    let (mut total, mut earliest) = (super::Size::default(), None);
    let mut check_word = |word: &[u8], in_pattern: &Origins| {
        let mut braces = Braces::default();
        let (program, size) = braces.parse(word, flags, charset, budget)?;
        total = total.plus(size);
        check_size(total.count, Limit::Alternatives, MAX_ALTERNATIVES, budget)?;
        check_size(total.bytes, Limit::ExpandedBytes, MAX_EXPANDED_BYTES, budget)?;
        let mut note = |at, cause| {
            let flaw = Flaw { at: in_pattern.of(at), cause };
            earliest = Some(earliest.map_or(flaw, |other| flaw.min(other)));
        };
        braces.unclosed.into_iter().for_each(|at| note(at, SyntaxCause::UnclosedBrace));
        braces.expand(program, word, &mut Expansion::recording(), &mut |text, in_word| {
            budget.work(text.len().saturating_mul(super::BYTE_STEPS))?;
            parts::split(text, 0, flags, charset, &mut parts, budget)?;
            for part in parts.iter().filter(|part| part.kind == Kind::Pattern) {
                if let Some(flaw) =
                    crate::matcher::flaw(part.text.of(text), Syntax::of(flags), *charset, budget)?
                {
                    note(in_word.of(part.text.start as usize + flaw.at), flaw.cause);
                    break;
                }
            }
            Ok(())
        })
    };
    if flags.has(Flags::WORDS) {
        words::split(pattern, charset, &mut Origins::recording(), &mut check_word)?;
    } else {
        check_word(pattern, &Origins::default())?;
    }
    Ok(earliest)
}
