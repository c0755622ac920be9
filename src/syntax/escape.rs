//! Turning a name into a pattern that matches just that name.

use crate::config::Flags;
use crate::error::{Fatal, Result};
use crate::mem::List;
use crate::text::ascii::is_space;
use crate::text::{Charset, Reader, Symbol};

/// Hides each special character with a backslash, or under NOESCAPE in a bracket. It fails for a
/// `{` under both BRACE and NOESCAPE, since a bracket does not hide that.
pub(crate) fn escape(name: &[u8], flags: Flags, charset: &Charset) -> Result<List<u8>> {
    let mut pattern = List::new();
    for symbol in Reader::new(name, false, charset) {
        let byte = symbol.syntax;
        let is_special = is_special(symbol, flags);
        let ends_word = flags.has(Flags::WORDS) && (is_space(byte) || matches!(byte, b'"' | b'\''));
        if ends_word || is_special && flags.escapes() {
            pattern.extend(&[b'\\', byte])?;
        } else if !is_special {
            pattern.extend(symbol.character.of(name))?;
        } else if byte == b'!' {
            pattern.extend(b"@(!)")?;
        } else if byte == b'{' {
            return Err(Fatal::Invalid);
        } else {
            pattern.extend(&[b'[', byte, b']'])?;
        }
    }
    Ok(pattern)
}

fn is_special(symbol: Symbol, flags: Flags) -> bool {
    match symbol.syntax {
        b'*' | b'?' | b'[' => true,
        // WORDS reads backslashes even under NOESCAPE.
        b'\\' => flags.escapes() || flags.has(Flags::WORDS),
        b'{' => flags.has(Flags::BRACE),
        // The closing characters matter when the result is pasted inside braces or a group.
        b',' | b'}' => flags.has(Flags::BRACE) && flags.escapes(),
        b'(' | b'|' | b')' => flags.has(Flags::EXTGLOB),
        b'~' => symbol.start() == 0 && flags.has(Flags::TILDE | Flags::TILDE_CHECK),
        // An exclusion may not begin with this.
        b'!' => symbol.start() == 0 && flags.contains(Flags::UNAMBIGUOUS | Flags::EXTGLOB),
        _ => false,
    }
}
