//! What NOCHECK and NOMAGIC return for a word that matches nothing.

use super::tilde::{Homes, Tilde};
use crate::config::Flags;
use crate::error::Result;
use crate::mem::List;
use crate::mem::bytes::{after, before};
use crate::text::{Charset, Reader};

pub(super) fn text<'a>(
    word: &'a [u8],
    flags: Flags,
    charset: &Charset<'_>,
    homes: &mut Homes,
    buffer: &'a mut List<u8>,
) -> Result<Option<&'a [u8]>> {
    let (always, csh) = (flags.has(Flags::NOCHECK), flags.has(Flags::CSHRULES));
    if !always && (word.is_empty() || is_magic(word, flags, charset)) {
        return Ok(None);
    }
    let (text, home) = match homes.expand(word, flags, charset)? {
        Tilde::Refused => return Ok(None),
        Tilde::Expanded { text, home, .. } if csh => (text, home),
        Tilde::Expanded { .. } if !always => return Ok(None),
        _ if csh => (word, 0),
        _ => return Ok(Some(word)),
    };
    buffer.extend(before(text, home))?;
    let rest = after(text, home);
    Reader::new(rest, flags.escapes(), charset)
        .try_for_each(|symbol| buffer.extend(symbol.character.of(rest)))?;
    Ok(Some(buffer))
}

/// NOMAGIC's idea of a wildcard, which is wider than the matcher's.
fn is_magic(word: &[u8], flags: Flags, charset: &Charset<'_>) -> bool {
    let mut previous = 0;
    Reader::new(word, flags.escapes(), charset).any(|symbol| {
        match (core::mem::replace(&mut previous, symbol.syntax), symbol.syntax) {
            (_, b'*' | b'?' | b'[') => true,
            (b'+' | b'@' | b'!', b'(') => flags.has(Flags::EXTGLOB),
            (_, b'\\' | 0) => flags.escapes() && !flags.has(Flags::CSHRULES),
            _ => false,
        }
    })
}
