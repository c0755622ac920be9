//! Where musl's glob differs from glibc's on purpose, rglob follows the libc it is built for.
//!
//! Ranges and order differ too, but those belong to the locale.

const MUSL: bool = cfg!(target_env = "musl");

/// Before a slash, it still lets no wildcard take `.` or `..`.
pub(crate) const PERIOD_IN_EVERY_COMPONENT: bool = MUSL;
pub(crate) const ESCAPES_IN_BRACKETS: bool = !MUSL;
pub(crate) const REJECTS_UNKNOWN_FLAGS: bool = !MUSL;
