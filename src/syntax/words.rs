//! Splitting a pattern into words at whitespace, as Perl's `csh_glob` does.
//!
//! Quotes keep a word together and then vanish, so `*.h "my *"` has the words `*.h` and `my *`.

use super::{Origins, TextVisitor};
use crate::error::Result;
use crate::mem::{List, Span};
use crate::text::ascii::is_space;
use crate::text::{Charset, Reader};

/// Visits each word. If a quote is never closed, the whole pattern, trimmed, is the only word.
pub(super) fn split(pattern: &[u8], charset: &Charset, visit: &mut TextVisitor) -> Result<()> {
    let quotes_are_closed = scan(pattern, charset, &mut |_, _| Ok(()))?;
    if quotes_are_closed {
        scan(pattern, charset, visit)?;
        return Ok(());
    }
    let start = pattern.iter().position(|&byte| !is_space(byte)).unwrap_or(0);
    let end = pattern.iter().rposition(|&byte| !is_space(byte)).map_or(0, |last| last + 1);
    let mut origins = Origins::default();
    origins.record(0, start)?;
    visit(Span::new(start, end).of(pattern), &origins)
}

/// Visits each word, and returns whether the last quote was closed.
fn scan(pattern: &[u8], charset: &Charset, visit: &mut TextVisitor) -> Result<bool> {
    let mut word = List::<u8>::new();
    let mut origins = Origins::default();
    let mut in_word = false;
    let mut open_quote = None;
    for symbol in Reader::new(pattern, true, charset) {
        let byte = symbol.character.of(pattern).first().copied().unwrap_or(0);
        let is_quote = open_quote.map_or(matches!(byte, b'"' | b'\''), |open| open == byte);
        let is_separator = open_quote.is_none() && is_space(byte);
        if is_separator && !symbol.is_escaped {
            if in_word {
                visit(&word, &origins)?;
                word.clear();
            }
            in_word = false;
            continue;
        }
        in_word = true;
        if is_quote && !symbol.is_escaped {
            open_quote = if open_quote.is_some() { None } else { Some(byte) };
            continue;
        }
        // A backslash that hid a quote or a space is used up. Any other is for the later layers.
        let start = symbol.start() + usize::from(is_quote || is_separator);
        origins.record(word.len(), start)?;
        word.extend(Span::new(start, symbol.end()).of(pattern))?;
    }
    if in_word {
        visit(&word, &origins)?;
    }
    Ok(open_quote.is_none())
}
