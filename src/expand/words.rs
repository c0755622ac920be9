//! Splitting a pattern into words, as Perl's `csh_glob` does.

use super::Visitor;
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::host::Charset;
use crate::pattern::Unescaped;
use alloc::vec::Vec;

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub(super) fn split(pattern: &[u8], charset: &dyn Charset, visit: &mut Visitor<'_>) -> Result<()> {
    // The first pass only learns whether the quotes pair up.
    if scan(pattern, charset, &mut |_| Ok(()))? {
        return scan(pattern, charset, visit).map(drop);
    }
    let start = pattern.iter().take_while(|&&byte| is_space(byte)).count();
    let blanks = pattern[start..].iter().rev().take_while(|&&byte| is_space(byte)).count();
    visit(&pattern[start..pattern.len() - blanks])
}

/// Visits each word, and tells whether the last quote was closed.
fn scan(pattern: &[u8], charset: &dyn Charset, visit: &mut Visitor<'_>) -> Result<bool> {
    let mut word = Vec::new();
    let mut in_word = false;
    let mut quote = None;
    for (character, escaped) in Unescaped::new(pattern, true, charset) {
        let first = character[0];
        let is_quote = quote.map_or(matches!(first, b'"' | b'\''), |open| open == first);
        let separates = quote.is_none() && is_space(first);
        if separates && !escaped {
            if core::mem::take(&mut in_word) {
                visit(&word)?;
                word.clear();
            }
            continue;
        }
        in_word = true;
        if is_quote && !escaped {
            quote = quote.xor(Some(first));
            continue;
        }
        // Any other backslash is for the stages that follow.
        if escaped && !is_quote && !separates {
            word.try_push(b'\\')?;
        }
        word.try_extend(character)?;
    }
    if in_word {
        visit(&word)?;
    }
    Ok(quote.is_none())
}
