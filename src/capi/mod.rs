//! The C interface. `build.rs` turns the `pub` items of some of these files into the headers.
#![allow(unsafe_code, non_camel_case_types)]

#[cfg(backend = "posix")]
mod adapted;
mod altdir;
mod call;
mod errno;
#[cfg(iterator)]
mod extensions;
mod glob;
mod layout;
mod pathv;
mod plain;
mod report;
mod results;
#[cfg(not(feature = "std"))]
mod runtime;
mod types;
#[cfg(backend = "linux")]
mod variants;
