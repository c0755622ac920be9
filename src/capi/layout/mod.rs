//! Where the hooks' structs keep the few fields that are read.

#[cfg_attr(backend = "linux", path = "linux.rs")]
#[cfg_attr(backend = "posix", path = "posix.rs")]
#[cfg_attr(backend = "bare", path = "bare.rs")]
mod target;

pub(super) use target::{Layout, StatBuffer};
