//! Everything that the engine needs from outside: files, the locale, home directories, memory
//! for results. The traits are safe; their Linux and libc implementations hold the `unsafe`.

mod charset;
mod cpath;
mod fs;
#[cfg(feature = "capi")]
pub(crate) mod heap;
mod sieve;
mod unicode;

pub(crate) use charset::{Case, Charset, Collation, Encoding, MAX_ELEMENT_BYTES, MULTIBYTE, Unit};
pub(crate) use cpath::{CPath, LOOK_AHEAD, prefetch};
#[cfg(all(extended, target_os = "linux"))]
pub(crate) use fs::Announcer;
#[cfg(any(feature = "capi", target_os = "linux"))]
pub(crate) use fs::EntryVisitor;
pub use fs::{FileId, FileSystem, FileType, Metadata};
pub(crate) use fs::{Listing, Plain, Reached, Tree};
pub(crate) use sieve::Sieve;
pub(crate) use unicode::Builtin;

#[cfg(target_os = "linux")]
pub(crate) mod linux;
#[cfg(target_os = "linux")]
pub(crate) use linux::{Locale, arg_max, home_directory};

#[cfg(not(target_os = "linux"))]
mod bare;
#[cfg(not(target_os = "linux"))]
pub(crate) use bare::{Locale, arg_max, home_directory};
