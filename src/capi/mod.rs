//! The C interface. `build.rs` turns the `pub` items of some of these files into the headers.
#![allow(unsafe_code, non_camel_case_types)]

mod altdir;
mod call;
mod errno;
#[cfg(iterator)]
mod extensions;
mod glob;
mod layout;
mod pathv;
mod plain;
#[cfg(not(feature = "std"))]
mod runtime;
mod types;
#[cfg(not(backend = "bare"))]
mod variants;
