//! The Rust interface.

mod builder;
mod entries;
mod entry;
mod error;
mod pattern;

pub use builder::{Glob, Limit};
#[cfg(target_os = "linux")]
pub use entries::Entries;
pub use entries::EntriesIn;
pub use entry::Entry;
pub use error::Error;
pub use pattern::{Pattern, escape};

#[cfg(all(feature = "std", unix))]
fn as_path(bytes: &[u8]) -> &std::path::Path {
    std::path::Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes))
}
