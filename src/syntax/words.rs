//! Splitting a pattern into words, as Perl's `csh_glob` does.

use super::{Origins, Visitor};
use crate::error::Result;
use crate::mem::{List, Span};
use crate::text::{Charset, Reader};

pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub(super) fn split(pattern: &[u8], charset: &Charset, visit: &mut Visitor) -> Result<()> {
    // The first pass only learns whether the quotes pair up.
    if scan(pattern, charset, &mut |_, _| Ok(()))? {
        return scan(pattern, charset, visit).map(drop);
    }
    let start = pattern.iter().position(|&byte| !is_space(byte)).unwrap_or(0);
    let end = pattern.iter().rposition(|&byte| !is_space(byte)).map_or(0, |last| last + 1);
    let origins = &mut Origins::default();
    origins.note(0, start)?;
    visit(Span::new(start, end).of(pattern), origins)
}

/// Visits each word, and tells whether the last quote was closed.
fn scan(pattern: &[u8], charset: &Charset, visit: &mut Visitor) -> Result<bool> {
    let (mut word, origins) = (List::<u8>::new(), &mut Origins::default());
    let (mut in_word, mut quote) = (false, None);
    for symbol in Reader::new(pattern, true, charset) {
        let first = symbol.character.of(pattern).first().map_or(0, |&byte| byte);
        let is_quote = quote.map_or(matches!(first, b'"' | b'\''), |open| open == first);
        let separates = quote.is_none() && is_space(first);
        if separates && !symbol.escaped {
            if core::mem::take(&mut in_word) {
                visit(&word, origins)?;
                word.clear();
            }
            continue;
        }
        in_word = true;
        if is_quote && !symbol.escaped {
            quote = quote.xor(Some(first));
            continue;
        }
        // Any other backslash is for the layers that follow.
        let start = symbol.start() + usize::from(is_quote || separates);
        origins.note(word.len(), start)?;
        word.extend(Span::new(start, symbol.end()).of(pattern))?;
    }
    if in_word {
        visit(&word, origins)?;
    }
    Ok(quote.is_none())
}
