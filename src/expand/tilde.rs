//! `~` and `~user`.

use super::Alternative;
use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::Flags;
use crate::host::{self, Charset};
use crate::pattern::Unescaped;
use alloc::vec::Vec;

pub(super) enum Tilde<'a> {
    Absent,
    Expanded(Alternative<'a>),
    /// The user is unknown.
    AsTyped(Alternative<'a>),
    /// The user is unknown, and TILDE_CHECK is set.
    Refused,
}

/// Remembers the last look-up, since brace alternatives mostly share theirs.
#[derive(Default)]
pub(super) struct Homes {
    last: Option<(Vec<u8>, Option<Vec<u8>>)>,
    expanded: Vec<u8>,
}

impl Homes {
    pub fn expand<'a>(
        &'a mut self,
        text: &'a [u8],
        flags: Flags,
        charset: &dyn Charset,
    ) -> Result<Tilde<'a>> {
        let [b'~', after @ ..] = text else { return Ok(Tilde::Absent) };
        if !flags.has(Flags::TILDE | Flags::TILDE_CHECK) {
            return Ok(Tilde::Absent);
        }
        let mut user = Vec::new();
        let mut characters = Unescaped::new(after, flags.escapes(), charset);
        let mut rest = after;
        while let Some((character, _)) = characters.next().filter(|(next, _)| *next != b"/") {
            user.try_extend(character)?;
            rest = characters.rest();
        }
        let unchecked = rest.is_empty();

        let (_, home) = match &mut self.last {
            Some(last) if last.0 == user => last,
            stale => {
                let home = host::home_directory(&user)?;
                stale.insert((user, home))
            }
        };
        let Some(home) = home else {
            let verbatim = if unchecked { text.len() } else { 0 };
            let as_typed = Tilde::AsTyped(Alternative { text, verbatim, unchecked });
            return Ok(if flags.has(Flags::TILDE_CHECK) { Tilde::Refused } else { as_typed });
        };
        let home: &[u8] = if home == b"/" && !unchecked { b"" } else { home };
        self.expanded.try_assign(home)?;
        self.expanded.try_extend(rest)?;
        Ok(Tilde::Expanded(Alternative { text: &self.expanded, verbatim: home.len(), unchecked }))
    }
}
