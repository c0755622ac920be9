//! The host: files, the locale, home directories and threads. Its parts are chosen here.
//!
//! ```text
//! target                   descriptors   the rest
//! Linux, glibc or musl     linux         gnu_musl
//! the same, on request     posix         gnu_musl
//! any other POSIX libc     posix         other_libc
//! bare metal               none          bare
//! ```
#![allow(unsafe_code)]

#[cfg(feature = "capi")]
pub(crate) mod heap;

#[cfg(not(backend = "bare"))]
#[cfg_attr(backend = "linux", path = "linux/mod.rs")]
#[cfg_attr(backend = "posix", path = "posix/mod.rs")]
mod descriptor;
#[cfg(not(backend = "bare"))]
mod files;

#[cfg_attr(known_libc, path = "gnu_musl/mod.rs")]
#[cfg_attr(all(backend = "posix", not(known_libc)), path = "other_libc.rs")]
#[cfg_attr(backend = "bare", path = "bare.rs")]
mod host;

#[cfg(all(backend = "posix", feature = "capi"))]
pub(crate) use descriptor::calls as adapter;
pub(crate) use host::*;
#[cfg(not(backend = "bare"))]
pub(crate) use {descriptor::CURRENT_DIRECTORY, files::Native};
