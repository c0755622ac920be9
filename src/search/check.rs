//! Finding the flaws of a whole pattern, for `rglob_check` and `check_syntax`.

use super::limited;
use crate::config::{Budget, Flags, MatchFlags};
use crate::error::Result;
use crate::matcher::find_reversed_range;
use crate::mem::after;
use crate::syntax::token::{Token, Tokens};
use crate::syntax::{BareTilde, Expander, Flaw, Item, PartKind, SyntaxCause, first_malformed};
use crate::sys::Locale;
use crate::text::{Charset, Ctype};

/// The earliest flaw in any alternative of `pattern`.
pub(crate) fn check(pattern: &[u8], flags: Flags) -> Result<Option<Flaw>> {
    flags.validate()?;
    // A home directory has no syntax, and `*(` is no flaw.
    let flags = flags - Flags::TILDE - Flags::TILDE_CHECK - Flags::UNAMBIGUOUS;
    let locale = Locale::current(flags);
    let mut earliest: Option<Flaw> = None;
    let mut note = |flaw: Flaw| {
        // Stars that meet only after braces have been expanded, as in `{a*,b}*`, are no mistake.
        let is_typed = after(pattern, flaw.at).starts_with(b"**");
        if is_typed || flaw.cause != SyntaxCause::StarsInName {
            earliest = Some(earliest.map_or(flaw, |other| other.min(flaw)));
        }
    };
    let sink = &mut |_, item: Item, budget: &mut Budget| {
        match item {
            Item::Alternative { alternative, in_word, in_pattern } => {
                for part in alternative.parts.iter().filter(|part| part.kind == PartKind::Pattern) {
                    let note_in_part = &mut |flaw: Flaw| {
                        let in_alternative = part.text.start as usize + flaw.at;
                        let at = in_pattern.source_of(in_word.source_of(in_alternative));
                        note(Flaw { at, ..flaw });
                    };
                    let text = part.text.of(alternative.text);
                    check_component(text, flags, locale.ctype(), budget, note_in_part)?;
                }
            }
            Item::UnclosedBrace(at) => note(Flaw { at, cause: SyntaxCause::UnclosedBrace }),
            Item::Fallback(_) => {}
        }
        Ok(())
    };
    let budget = &mut limited(Budget::default(), flags);
    Expander::new(flags, BareTilde::Checked, locale.ctype(), budget, sink).expand(&[pattern])?;
    Ok(earliest)
}

/// Passes the flaws of one component to `note`, in any order.
fn check_component(
    text: &[u8],
    flags: Flags,
    ctype: &dyn Ctype,
    budget: &mut Budget,
    note: &mut dyn FnMut(Flaw),
) -> Result<()> {
    let match_flags = MatchFlags::for_components(flags);
    if let Some(flaw) = first_malformed(text, match_flags, ctype, budget)? {
        note(flaw);
    }
    let charset = Charset::for_texts(ctype, text, b"");
    for (token, symbol) in Tokens::new(text, match_flags, &charset) {
        let at = symbol.start();
        match (token, after(text, at + 1)) {
            // The second star begins a group.
            (Token::Star, [b'*', b'(', ..]) if flags.has(Flags::EXTGLOB) => {}
            (Token::Star, [b'*', ..]) if flags.has(Flags::STAR) => {
                note(Flaw { at, cause: SyntaxCause::StarsInName });
            }
            (Token::Bracket, members) => {
                if let Some(offset) = find_reversed_range(members, match_flags, &charset, budget)? {
                    note(Flaw { at: at + 1 + offset, cause: SyntaxCause::ReversedRange });
                }
            }
            _ => {}
        }
    }
    Ok(())
}
