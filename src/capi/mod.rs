//! The C interface. `build.rs` turns the `pub` items of some of these files into the headers.
#![allow(unsafe_code, non_camel_case_types)]

mod altdir;
mod call;

#[cfg(iterator)]
mod extensions;
// Other libcs have other values for its flags.
#[cfg(any(known_libc, backend = "bare"))]
mod fnmatch;
mod glob;
mod heap;
#[cfg_attr(backend = "linux", path = "layout/linux.rs")]
#[cfg_attr(backend = "posix", path = "layout/posix.rs")]
#[cfg_attr(backend = "bare", path = "layout/bare.rs")]
mod layout;
mod pathv;
mod plain;
#[cfg(not(feature = "std"))]
mod runtime;
mod types;
