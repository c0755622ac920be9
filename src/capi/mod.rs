//! The C interface. `make headers` turns the `pub` items of some of these files, and their comments,
//! into the headers.
#![allow(unsafe_code, non_camel_case_types)]

mod altdir;
mod call;
#[cfg(engine)]
mod engine;
#[cfg(iterator)]
mod extensions;
// Other libcs keep their own `fnmatch`, since they give its flags other values.
#[cfg(any(known_libc, backend = "bare"))]
mod fnmatch;
mod glob;
mod heap;
#[cfg_attr(backend = "linux", path = "layout/linux.rs")]
#[cfg_attr(backend = "posix", path = "layout/posix.rs")]
#[cfg_attr(backend = "bare", path = "layout/bare.rs")]
mod layout;
mod paths;
mod pathv;
#[cfg(engine)]
mod route;
#[cfg(not(feature = "std"))]
mod runtime;
#[cfg(engine)]
mod shortcuts;
mod types;
