//! Expanding a leading `~` or `~user` to a home directory.

use crate::config::Flags;
use crate::error::Result;
use crate::mem::{List, after};
use crate::sys;
use crate::text::{Charset, Reader};

/// What became of a word's tilde. A word is *bare* if nothing follows the user's name.
pub(super) enum Tilde<'a> {
    /// The word has no tilde, or the flags give it no meaning.
    Absent,
    /// The first `home_len` bytes of `text` are the home directory, and are not a pattern.
    Expanded { text: &'a [u8], home_len: usize, is_bare: bool },
    /// The user is unknown, so the word stays as it is.
    UnknownUser { is_bare: bool },
    /// The user is unknown, and TILDE_CHECK makes the word match nothing.
    Refused,
}

/// Looks up home directories. It remembers the last one, which brace alternatives mostly share.
#[derive(Default)]
pub(super) struct Homes {
    /// The user of the last look-up, or `None` before the first.
    user: Option<List<u8>>,
    /// The home of that user, or `None` if the user is unknown.
    home: Option<List<u8>>,
    /// The text that [`Tilde::Expanded`] borrows.
    expanded: List<u8>,
}

impl Homes {
    #[inline]
    pub fn expand(&mut self, word: &[u8], flags: Flags, charset: &Charset) -> Result<Tilde<'_>> {
        match word {
            [b'~', text @ ..] if flags.has(Flags::TILDE | Flags::TILDE_CHECK) => {
                self.expand_user(text, flags, charset)
            }
            _ => Ok(Tilde::Absent),
        }
    }

    /// `text` is all that follows the tilde.
    fn expand_user(&mut self, text: &[u8], flags: Flags, charset: &Charset) -> Result<Tilde<'_>> {
        let mut user = List::new();
        let mut path = text;
        for symbol in Reader::new(text, flags.escapes(), charset) {
            match symbol.character.of(text) {
                b"/" => break,
                character if sys::HAS_USERS => user.extend(character)?,
                _ => {}
            }
            path = after(text, symbol.end());
        }
        let is_bare = path.is_empty();
        if sys::HAS_USERS && self.user.as_deref() != Some(&user) {
            self.home = sys::home_directory(&user)?;
            self.user = Some(user);
        }
        let home: &[u8] = match self.home.as_deref().filter(|_| sys::HAS_USERS) {
            None if flags.has(Flags::TILDE_CHECK) => return Ok(Tilde::Refused),
            None => return Ok(Tilde::UnknownUser { is_bare }),
            // With the root for a home, `~/x` is `/x` and not `//x`.
            Some(b"/") if !is_bare => b"",
            Some(home) => home,
        };
        self.expanded.assign(home)?;
        self.expanded.extend(path)?;
        Ok(Tilde::Expanded { text: &self.expanded, home_len: home.len(), is_bare })
    }
}
