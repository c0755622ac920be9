//! Where the hooks' structs keep the few fields that are read.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "bare.rs")]
mod target;

pub(super) use target::Layout;

/// Room for any target's `struct stat`.
pub(super) type StatBuffer = [u64; 32];
