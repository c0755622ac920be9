//! The Rust interface: a thin layer of owned types over [`search`](crate::search).

mod builder;
mod bytes;
mod entries;
mod error;
mod pattern;

pub use builder::Glob;
pub use bytes::AsBytes;
pub use entries::{Entries, Entry};
pub use error::Error;
pub use pattern::{Matches, Pattern, check_syntax, escape, escape_str};
