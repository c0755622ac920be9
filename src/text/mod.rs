//! Characters, case and collation: what matching and sorting ask of a locale.

mod ascii;
mod charset;
mod reader;
mod unicode;

pub(crate) use ascii::AsciiSet;
pub(crate) use charset::{Charset, Collation, Ctype, Encoding, MAX_ELEMENT_BYTES, RAW_BYTE};
pub(crate) use reader::Reader;
