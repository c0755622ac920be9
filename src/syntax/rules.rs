//! The lines of an ignore file, read as git reads them: by bytes, in any locale.

use super::parts::{Kind, Part, Parts};
use super::{Alternative, BYTE_STEPS, Brackets, Syntax};
use crate::config::Budget;
use crate::error::Result;
use crate::mem::{Span, before, find};
use crate::text::{Charset, Reader};

type Sink<'a> = dyn FnMut(Alternative, &mut Budget) -> Result<()> + 'a;

pub(crate) fn parse(file: &[u8], budget: &mut Budget, sink: &mut Sink) -> Result<()> {
    budget.spend_work(file.len().saturating_mul(BYTE_STEPS))?;
    let mut parts = Parts::new();
    for line in file.strip_prefix(b"\xef\xbb\xbf").unwrap_or(file).split(|&byte| byte == b'\n') {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let line = trim_spaces(before(line, find(line, 0).unwrap_or(line.len())));
        let (negated, rule) = line.strip_prefix(b"!").map_or((false, line), |rest| (true, rest));
        let (slash, rule) = rule.strip_suffix(b"/").map_or((false, rule), |rest| (true, rest));
        if !rule.is_empty() && !line.starts_with(b"#") {
            let text = rule.strip_prefix(b"/").unwrap_or(rule);
            split(text, find(rule, b'/').is_some(), &mut parts, budget)?;
            sink(Alternative { text, parts: &parts, slash, unchecked: false, negated }, budget)?;
        }
    }
    Ok(())
}

/// A rule that is `anchored` describes the whole path, and any other only its last name.
fn split(text: &[u8], anchored: bool, parts: &mut Parts, budget: &Budget) -> Result<()> {
    parts.assign(if anchored { &[] } else { &[Part::ANY_DEPTH] })?;
    let mut reader = Reader::new(text, true, &Charset::ASCII);
    let mut brackets = Brackets::default();
    loop {
        let start = reader.at;
        // A slash in `[^/]` separates nothing.
        let slash = loop {
            match reader.next() {
                Some(symbol) if symbol.syntax == b'[' => {
                    brackets.skip(&mut reader, Syntax::git(false))
                }
                Some(symbol) if symbol.character.of(text) != b"/" => {}
                end => break end,
            }
        };
        let name = Span::new(start, slash.map_or(text.len(), |slash| slash.start()));
        if anchored && name.len() > 1 && name.of(text).iter().all(|&byte| byte == b'*') {
            if !parts.last().is_some_and(Part::recurses) {
                parts.push(Part::ANY_DEPTH)?;
            }
            // At the end, or before an escaped slash, `**` takes at least one name.
            let star = Part { text: Span::new(start, start + 1), kind: Kind::Pattern };
            parts.extend(slash.is_none_or(|slash| slash.escaped).then_some(star).as_slice())?;
        } else {
            parts.push(Part { text: name, kind: Kind::Pattern })?;
        }
        budget.check_memory(2 * parts.footprint())?;
        if slash.is_none() {
            return Ok(());
        }
    }
}

/// Without the final spaces that no backslash protects.
fn trim_spaces(line: &[u8]) -> &[u8] {
    let symbols = Reader::new(line, true, &Charset::ASCII);
    before(line, symbols.filter(|symbol| symbol.syntax != b' ').last().map_or(0, |last| last.end()))
}
