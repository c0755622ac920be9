//! The Rust interface.

mod builder;
mod entries;
mod entry;
mod error;
mod pattern;
mod text;

pub use builder::Glob;
#[cfg(not(backend = "bare"))]
pub use entries::Entries;
pub use entries::EntriesIn;
pub use entry::Entry;
pub use error::Error;
pub use pattern::{Matches, Pattern, check_syntax, escape};
