//! Turning a name into a pattern for just that name.

use super::words::is_space;
use crate::config::Flags;
use crate::error::{Fatal, Result};
use crate::mem::List;
use crate::text::{Charset, Reader};

/// Fails for a brace under BRACE and NOESCAPE: brackets do not hide one.
pub(crate) fn escape(name: &[u8], flags: Flags, charset: &Charset) -> Result<List<u8>> {
    let mut pattern = List::new();
    for symbol in Reader::new(name, false, charset) {
        let (first, character) = (symbol.syntax, symbol.character.of(name));
        let is_special = match first {
            b'*' | b'?' | b'[' => true,
            // WORDS reads backslashes even under NOESCAPE.
            b'\\' => flags.escapes() || flags.has(Flags::WORDS),
            // The closing characters matter when the result is pasted inside braces or a group.
            b'{' => flags.has(Flags::BRACE),
            b',' | b'}' => flags.has(Flags::BRACE) && flags.escapes(),
            b'(' | b'|' | b')' => flags.has(Flags::EXTGLOB),
            b'~' => symbol.start() == 0 && flags.has(Flags::TILDE | Flags::TILDE_CHECK),
            _ => false,
        };
        let splits = flags.has(Flags::WORDS) && (is_space(first) || matches!(first, b'"' | b'\''));
        if splits || is_special && flags.escapes() {
            pattern.extend(&[b'\\', first])?;
        } else if !is_special {
            pattern.extend(character)?;
        } else if first == b'{' {
            return Err(Fatal::Invalid);
        } else {
            pattern.extend(&[b'[', first, b']'])?;
        }
    }
    Ok(pattern)
}
