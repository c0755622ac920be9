//! The C interface. `build.rs` turns the `pub` items of some of these files into the headers.
#![allow(unsafe_code, non_camel_case_types)]

mod altdir;
mod call;
#[cfg(all(extended, target_os = "linux"))]
mod extensions;
mod glob;
mod layout;
mod pathv;
#[cfg(not(feature = "std"))]
mod runtime;
#[cfg(target_os = "linux")]
mod variants;
