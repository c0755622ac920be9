//! The syntax of patterns, which both walkers and the matcher share.
//!
//! A pattern passes through layers, each of which reads the output of the one before:
//!
//! ```text
//! pattern   ~/src/*.{c,h} x
//! words     ~/src/*.{c,h}                                    x
//! braces    ~/src/*.c                 ~/src/*.h              x
//! tilde     /home/u/src/*.c           /home/u/src/*.h        x
//! parts     "" home u src *.c         "" home u src *.h      x
//! ```
//!
//! [`expand`] runs those layers. The other modules describe the inside of one part: its
//! [`token`]s, [`bracket`]s and [`groups`].

mod braces;
pub(crate) mod bracket;
mod component;
mod escape;
mod expand;
mod flaw;
pub(crate) mod groups;
mod origins;
mod parts;
mod range;
pub(crate) mod rules;
mod tilde;
pub(crate) mod token;
mod words;

pub(crate) use component::{ComponentKind, has_case, unescape_component};
pub(crate) use escape::escape;
pub(crate) use expand::{
    Alternative, BareTilde, Expander, Item, MAX_PATTERN_BYTES, for_each_alternative,
};
pub(crate) use flaw::first_malformed;
pub use flaw::{Flaw, SyntaxCause};
pub(crate) use origins::Origins;
pub(crate) use parts::{Part, PartKind, Parts};

/// Takes a word or an alternative, and the way back to the text that it was made from.
type TextVisitor<'a> = dyn FnMut(&[u8], &Origins) -> crate::error::Result<()> + 'a;

#[cfg(test)]
mod tests;
