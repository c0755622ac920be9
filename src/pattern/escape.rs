//! Turning a name into a pattern for just that name.

use super::Characters;
use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::flags::Flags;
use crate::host::Charset;
use alloc::vec::Vec;

/// Fails with EINVAL for a brace under BRACE and NOESCAPE: brackets do not hide one.
pub(crate) fn escape(name: &[u8], flags: Flags, charset: &dyn Charset) -> Result<Vec<u8>> {
    let mut pattern = Vec::new();
    for (index, character) in Characters::new(name, charset).enumerate() {
        let is_special = match character[0] {
            b'*' | b'?' | b'[' => true,
            // WORDS reads backslashes even under NOESCAPE.
            b'\\' => flags.escapes() || flags.has(Flags::WORDS),
            // The closing characters matter when the result is pasted inside braces or a group.
            b'{' => flags.has(Flags::BRACE),
            b',' | b'}' => flags.has(Flags::BRACE) && flags.escapes(),
            b'(' | b'|' | b')' => flags.has(Flags::EXTGLOB),
            b'~' => index == 0 && flags.has(Flags::TILDE | Flags::TILDE_CHECK),
            _ => false,
        };
        let splits =
            flags.has(Flags::WORDS) && matches!(character[0], b' ' | b'\t'..=b'\r' | b'"' | b'\'');
        if splits || is_special && flags.escapes() {
            pattern.try_push(b'\\')?;
            pattern.try_extend(character)?;
        } else if !is_special {
            pattern.try_extend(character)?;
        } else if character == b"{" {
            return Err(Errno::EINVAL);
        } else {
            pattern.try_extend(&[b'[', character[0], b']'])?;
        }
    }
    Ok(pattern)
}
