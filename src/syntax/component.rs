//! Telling a literal component, which can be looked up, from one that needs a directory read.

use super::groups::Groups;
use super::token::{Tokens, is_plain};
use crate::config::{Budget, MatchFlags};
use crate::error::Result;
use crate::mem::List;
use crate::text::{Charset, Ctype};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ComponentKind {
    /// The component stands for one name.
    Literal,
    /// The component has a wildcard or a group.
    Wildcard,
    /// The component has neither, but it ends in a lone backslash, and so matches nothing.
    Unmatchable,
}

/// Finds out what kind of component `text` is. If it is a literal, the name that it stands for is
/// appended to `name`. Otherwise the start of such a name may have been.
pub(crate) fn unescape_component<const N: usize>(
    text: &[u8],
    flags: MatchFlags,
    ctype: &dyn Ctype,
    name: &mut List<u8, N>,
    budget: &Budget,
) -> Result<ComponentKind> {
    if !cfg!(small) && text.iter().all(|&byte| is_plain(byte)) {
        name.extend(text)?;
        return Ok(ComponentKind::Literal);
    }
    let charset = Charset::for_texts(ctype, text, b"");
    let mut kind = ComponentKind::Literal;
    for (token, symbol) in Tokens::new(text, flags, &charset) {
        if token.is_wildcard() {
            return Ok(ComponentKind::Wildcard);
        }
        if !token.is_literal() {
            kind = ComponentKind::Unmatchable;
        }
        name.extend(symbol.character.of(text))?;
    }
    if flags.has_groups() && !Groups::find(text, flags, &charset, budget)?.outermost.is_empty() {
        return Ok(ComponentKind::Wildcard);
    }
    Ok(kind)
}

/// Whether ignoring case could make a difference to `name`.
pub(crate) fn has_case(name: &[u8]) -> bool {
    name.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
}
