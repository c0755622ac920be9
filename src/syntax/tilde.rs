//! `~` and `~user`.

use crate::config::Flags;
use crate::error::Result;
use crate::mem::{List, after};
use crate::sys;
use crate::text::{Charset, Reader};

/// A `bare` word has nothing after the user's name.
pub(super) enum Tilde<'a> {
    /// The word has none, or the flags give it no meaning.
    Absent,
    /// The first `home` bytes of `text` are a name rather than a pattern.
    Expanded { text: &'a [u8], home: usize, bare: bool },
    /// The user is unknown, so the word stays as it is.
    Unknown { bare: bool },
    /// The user is unknown, and TILDE_CHECK is set.
    Refused,
}

/// Remembers the last look-up, since brace alternatives mostly share theirs.
#[derive(Default)]
pub(super) struct Homes {
    last: Option<(List<u8>, Option<List<u8>>)>,
    expanded: List<u8>,
}

impl Homes {
    pub fn expand(&mut self, word: &[u8], flags: Flags, charset: &Charset) -> Result<Tilde<'_>> {
        let ([b'~', text @ ..], true) = (word, flags.has(Flags::TILDE | Flags::TILDE_CHECK)) else {
            return Ok(Tilde::Absent);
        };
        let (mut user, mut rest) = (List::new(), text);
        for symbol in Reader::new(text, flags.escapes(), charset) {
            match symbol.character.of(text) {
                b"/" => break,
                character => user.extend(character)?,
            }
            rest = after(text, symbol.end());
        }
        let bare = rest.is_empty();
        let (_, home) = match &mut self.last {
            Some(last) if *last.0 == *user => last,
            stale => {
                let home = sys::home_directory(&user)?;
                stale.insert((user, home))
            }
        };
        let home: &[u8] = match home.as_deref() {
            None if flags.has(Flags::TILDE_CHECK) => return Ok(Tilde::Refused),
            None => return Ok(Tilde::Unknown { bare }),
            Some(b"/") if !bare => b"",
            Some(home) => home,
        };
        self.expanded.assign(home)?;
        self.expanded.extend(rest)?;
        Ok(Tilde::Expanded { text: &self.expanded, home: home.len(), bare })
    }
}
