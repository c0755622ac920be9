//! Direct tests of the parser.

use super::*;
use crate::config::{Budget, Flags};
use crate::error::{Fatal, Limit, Result};
use crate::text::Ascii;
use std::string::String;
use std::vec::Vec;
use std::{format, vec};

/// Each alternative as its parts, with a final `/` if it has one.
fn alternatives(pattern: &str, flags: Flags) -> Result<Vec<String>> {
    let mut all = Vec::new();
    let mut sink = |_, item: Item, _: &mut Budget| {
        if let Item::Alternative { alternative, .. } = item {
            let Alternative { text, parts, ends_in_slash: slash, .. } = alternative;
            let show = |part: &Part| match part.kind {
                PartKind::Recurse { follows_links: follow } => {
                    String::from(if follow { "<follow>" } else { "<recurse>" })
                }
                _ => format!("'{}'", part.text.of(text).escape_ascii()),
            };
            all.push(parts.iter().map(show).collect::<String>() + if slash { "/" } else { "" });
        }
        Ok(())
    };
    let budget = &mut Budget::default();
    Expander::new(flags, BareTilde::Checked, &Ascii, budget, &mut sink)
        .expand(&[pattern.as_bytes()])?;
    Ok(all)
}

#[test]
fn slashes_cut_an_alternative_into_parts() {
    for (pattern, expected) in [
        ("/a//b", "'''a''''b'"),
        ("a\\/b//", "'a''b'/"),
        ("///", "''/"),
        ("a//**//***/", "'a'<follow>/"),
        ("**//a**", "<recurse>'a**'"),
        ("@(a/b|c)/(d/e)/+(f/g", "'@(a/b|c)''(d''e)''+(f''g'"),
    ] {
        assert_eq!(
            alternatives(pattern, Flags::STAR | Flags::EXTGLOB),
            Ok(vec![expected.into()]),
            "{pattern}"
        );
    }
}

#[test]
fn braces_expand_in_the_order_written() {
    let flags = Flags::BRACE | Flags::EXTGLOB | Flags::CSHRULES;
    let expanded = alternatives("{a,{b,}c,{-1..01},{}}", flags).unwrap().concat();
    assert_eq!(expanded, "'a''bc''c''-1''00''01''{}'");
    assert_eq!(alternatives("{{a}}{}{x{b,c}", flags).unwrap().concat(), "'{{a}}{}{xb''{{a}}{}{xc'");
    assert_eq!(alternatives("{{a}}{}{x{b,c}", Flags::BRACE).unwrap().concat(), "'a{x{b,c}'");
    assert_eq!(alternatives("{a,b}{c", flags).unwrap().concat(), "'a{c''b{c'");
}

#[test]
fn too_much_is_refused_by_name() {
    let refusal = |pattern: &str| alternatives(pattern, Flags::BRACE).unwrap_err();
    assert_eq!(refusal(&"{a,b}".repeat(21)), Fatal::Exceeded(Limit::Alternatives));
    assert_eq!(refusal(&"a".repeat((4 << 20) + 1)), Fatal::Exceeded(Limit::PatternBytes));
    let wide = "{a,b}".repeat(10) + &"a".repeat(1 << 20);
    assert_eq!(refusal(&wide), Fatal::Exceeded(Limit::ExpandedBytes));
}
