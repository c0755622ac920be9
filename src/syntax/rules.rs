//! The lines of an ignore file, read as git reads them: by bytes, in any locale.

use super::Alternative;
use super::parts::{Part, PartKind, Parts};
use super::token::{Token, Tokens};
use crate::config::{Budget, MatchFlags, cost};
use crate::error::Result;
use crate::mem::{Span, before, find};
use crate::text::{Ascii, Charset, Reader, Symbol};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

type RuleSink<'a> = dyn FnMut(Alternative, &mut Budget) -> Result<()> + 'a;

/// Passes each rule of an ignore file to `sink`, in order.
pub(crate) fn parse(file: &[u8], budget: &mut Budget, sink: &mut RuleSink) -> Result<()> {
    budget.spend_work(file.len().saturating_mul(cost::PATTERN_BYTE))?;
    let mut parts = Parts::new();
    for line in file.strip_prefix(BYTE_ORDER_MARK).unwrap_or(file).split(|&byte| byte == b'\n') {
        let line = trim(line);
        let is_negated = line.starts_with(b"!");
        let rule = line.strip_prefix(b"!").unwrap_or(line);
        let ends_in_slash = rule.ends_with(b"/");
        let rule = rule.strip_suffix(b"/").unwrap_or(rule);
        if rule.is_empty() || line.starts_with(b"#") {
            continue;
        }
        let is_anchored = find(rule, b'/').is_some();
        let text = rule.strip_prefix(b"/").unwrap_or(rule);
        split(text, is_anchored, &mut parts, budget)?;
        let is_unchecked = false;
        sink(Alternative { text, parts: &parts, ends_in_slash, is_unchecked, is_negated }, budget)?;
    }
    Ok(())
}

/// Whether a file begins with the byte order mark of UTF-16, or with two ASCII characters in that
/// encoding. [`parse`] would find no useful rule in it.
pub(crate) fn is_utf16(file: &[u8]) -> bool {
    matches!(file, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, _, 0, _, ..] | [_, 0, _, 0, ..])
}

/// A line without its carriage return, what follows a NUL, and the final spaces that no backslash
/// protects.
fn trim(line: &[u8]) -> &[u8] {
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    let line = before(line, find(line, 0).unwrap_or(line.len()));
    let charset = Charset::new(&Ascii);
    let last = Reader::new(line, true, &charset).filter(|symbol| symbol.syntax != b' ').last();
    before(line, last.map_or(0, Symbol::end))
}

/// Sets `parts` to those of a rule. An anchored rule describes a whole path, and any other
/// describes a name at any depth.
fn split(text: &[u8], is_anchored: bool, parts: &mut Parts, budget: &Budget) -> Result<()> {
    parts.assign(if is_anchored { &[] } else { &[Part::ANY_DEPTH] })?;
    let charset = Charset::new(&Ascii);
    let mut tokens = Tokens::new(text, MatchFlags::GIT, &charset);
    loop {
        let start = tokens.reader.at;
        let slash = next_slash(&mut tokens);
        let name = Span::new(start, slash.map_or(text.len(), Symbol::start));
        if is_anchored && name.len() > 1 && name.of(text).iter().all(|&byte| byte == b'*') {
            if !parts.last().is_some_and(Part::recurses) {
                parts.push(Part::ANY_DEPTH)?;
            }
            // At the end, or before an escaped slash, `**` takes at least one name.
            if slash.is_none_or(|slash| slash.is_escaped) {
                parts.push(Part { text: Span::new(start, start + 1), kind: PartKind::Pattern })?;
            }
        } else {
            parts.push(Part { text: name, kind: PartKind::Pattern })?;
        }
        budget.check_memory(2 * parts.footprint())?;
        if slash.is_none() {
            return Ok(());
        }
    }
}

/// Reads past the next slash that separates two names, which one in `[^/]` does not. After an
/// unclosed bracket there is none, since the rule matches nothing anyway.
fn next_slash(tokens: &mut Tokens) -> Option<Symbol> {
    let text = tokens.reader.text;
    let (token, symbol) = tokens.find(|&(token, symbol)| {
        token == Token::UnclosedBracket || symbol.character.of(text) == b"/"
    })?;
    (token == Token::Literal).then_some(symbol)
}
