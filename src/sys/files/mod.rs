//! The operating system's file system, on top of either kind of [descriptor](super::descriptor).

mod base;
mod native;
mod resolver;
mod shortcuts;
mod stretches;

pub(crate) use native::Native;
