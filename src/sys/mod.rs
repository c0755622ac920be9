//! The host: files, the locale, home directories and threads. One back end is chosen here.
#![allow(unsafe_code)]

#[cfg(feature = "capi")]
pub(crate) mod heap;

#[cfg_attr(backend = "linux", path = "linux/mod.rs")]
#[cfg_attr(backend = "bare", path = "bare.rs")]
mod backend;

pub(crate) use backend::*;
