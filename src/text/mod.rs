//! Characters, case and collation: what matching and sorting need to know of a locale.
//!
//! [`Ctype`] and [`Collation`] are the questions. The host's libc answers them in `sys`, and
//! [`Ascii`] and [`Unicode`] answer them without a libc. A [`Charset`] asks them as seldom as it
//! can, since ASCII reads the same in every locale.

pub(crate) mod ascii;
mod charset;
mod locale;
mod reader;
mod unicode;
mod wide_ranks;

pub(crate) use ascii::Ascii;
pub(crate) use charset::{Charset, RAW_BYTE};
pub(crate) use locale::{Collation, Ctype, Encoding, MAX_ELEMENT_BYTES};
pub(crate) use reader::{Reader, Symbol};
pub(crate) use unicode::Unicode;
pub(crate) use wide_ranks::WideRanks;
