//! Characters, case and collation, as traits and tables.

mod builtin;
mod charset;
mod reader;
mod unicode;

pub(crate) use builtin::{Ascii, builtin};
pub(crate) use charset::{Case, Charset, Collation, Encoding, MAX_ELEMENT_BYTES, Unit};
pub(crate) use reader::Reader;
#[cfg(known_libc)]
pub(crate) use {charset::Glyph, unicode::utf8_width};
