//! Reading text by characters. In GBK or Shift-JIS the second byte of a character can look
//! like a backslash or a bracket, so nothing may search a pattern byte by byte.

use crate::host::Charset;

/// The characters of a text. A byte that begins no valid character counts as one.
pub(crate) struct Characters<'a, 'c> {
    rest: &'a [u8],
    charset: &'c dyn Charset,
}

impl<'a, 'c> Characters<'a, 'c> {
    pub fn new(text: &'a [u8], charset: &'c dyn Charset) -> Self {
        Self { rest: text, charset }
    }
}

impl<'a> Iterator for Characters<'a, '_> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let character;
        (character, self.rest) = self.rest.split_at_checked(self.charset.step(self.rest))?;
        Some(character)
    }
}

/// The characters of a pattern, each with whether a backslash hid it. A final lone backslash
/// comes as itself, unhidden.
pub(crate) struct Unescaped<'a, 'c> {
    characters: Characters<'a, 'c>,
    escapes: bool,
}

impl<'a, 'c> Unescaped<'a, 'c> {
    pub fn new(text: &'a [u8], escapes: bool, charset: &'c dyn Charset) -> Self {
        Self { characters: Characters::new(text, charset), escapes }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.characters.rest
    }
}

impl<'a> Iterator for Unescaped<'a, '_> {
    type Item = (&'a [u8], bool);

    fn next(&mut self) -> Option<Self::Item> {
        let character = self.characters.next()?;
        if self.escapes
            && character == b"\\"
            && let Some(hidden) = self.characters.next()
        {
            return Some((hidden, true));
        }
        Some((character, false))
    }
}
