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

// There are two walkers. The *simple walker* does POSIX `glob` in one file, and is all that a small
// build has. The *engine* does everything else, and is made of the modules marked with a star.
// Each module uses only those after it in this list:
//
//   capi, api*, bin*   the front ends
//   simple             the simple walker
//   search*            the engine's front door
//   walk*              lists, matches and sorts each directory, alone or with threads
//   filter*            exclusions and ignore rules
//   set*               many patterns as one tree
//   matcher            one pattern against one name
//   syntax             words, braces, the tilde and the tokens of a component
//   order              sorting
//   sys                the host's files, locale, users and threads
//   fs, text           what the walkers need of a file system, and of a locale
//   config             flags, options and limits
//   mem                containers that cannot abort
//   error, bits        errors, and the values of C's flags

#![no_std]
#![deny(unsafe_code, missing_docs)]
#![cfg_attr(not(test), deny(clippy::disallowed_methods, clippy::indexing_slicing))]
// Which parts are reached depends on the front ends that a build has.
#![cfg_attr(
    any(small, not(all(feature = "capi", backend = "linux"))),
    allow(dead_code, unused_imports)
)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(engine)]
mod api;
mod bits;
#[cfg(feature = "capi")]
mod capi;
mod config;
mod error;
#[cfg(engine)]
mod filter;
mod fs;
mod matcher;
mod mem;
mod order;
#[cfg(engine)]
mod search;
#[cfg(engine)]
mod set;
#[cfg(feature = "capi")]
mod simple;
mod syntax;
mod sys;
mod text;
#[cfg(engine)]
mod walk;

#[cfg(engine)]
pub use api::{
    AsBytes, Entries, Entry, Error, Glob, Matches, Pattern, check_syntax, escape, escape_str,
};
pub use config::Flags;
pub use error::{Errno, Limit};
#[cfg(engine)]
pub use filter::Repository;
pub use fs::{FileId, FileSystem, FileType, Metadata};
pub use syntax::{Flaw, SyntaxCause};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/rust.md")]
mod manual {}
