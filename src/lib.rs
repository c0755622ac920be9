//! Finds the paths that match a pattern: a replacement for `glob(3)`, with `**`, braces,
//! extglob, exclusions and git's ignore rules.
//!
//! ```
//! for entry in rglob::Glob::new("src/**/*.rs").walk()? {
//!     println!("{:?}", entry?.path());
//! }
//! # Ok::<(), rglob::Error>(())
//! ```
//!
//! [`Glob`] searches the kernel's file system, or any [`FileSystem`]. [`Pattern`] matches paths
//! with none. Patterns and paths are bytes, and running out of memory is an error like any other.
//!
//! # Features
//! - `std` (default): `Path` conversions and error messages. Without it the crate needs `alloc`.
//! - `cli` (default): the `rglob` command. A library user should turn it off.
//! - `capi`, `extensions`, `headers`: for the Makefile, which builds the C libraries.

// A pattern goes one way, and each module uses only those after it in this list:
//
//   capi, api, bin         the front ends
//   stream, path_pattern   what the iterators and the compiled patterns share
//   search                 ties the following together
//   walk                   reads directories, and yields paths in byte order
//   plan                   all alternatives as one tree of components
//   expand                 words, braces and the tilde
//   pattern, order         matching one name; sorting
//   host                   files, the locale, users and threads

#![no_std]
#![deny(unsafe_code, missing_docs)]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(extended)]
mod api;
#[cfg(feature = "capi")]
mod capi;
mod dialect;
mod errno;
mod expand;
mod fallible;
mod flags;
mod host;
mod options;
mod order;
mod path;
#[cfg(extended)]
mod path_pattern;
mod pattern;
mod plan;
mod search;
mod span;
#[cfg(extended)]
mod stream;
mod walk;

#[cfg(all(extended, target_os = "linux"))]
pub use api::Entries;
#[cfg(extended)]
pub use api::{EntriesIn, Entry, Error, Glob, Limit, Pattern, escape};
pub use errno::Errno;
pub use flags::Flags;
pub use host::{FileId, FileSystem, FileType, Metadata};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/rust.md")]
mod manual {}
