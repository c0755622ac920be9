//! Containers whose every allocation may fail and whose every access is checked.

pub(crate) mod bytes;
mod list;
mod span;

#[cfg(feature = "capi")]
pub(crate) use list::copy_short;
pub(crate) use list::{Boxed, List};
pub(crate) use span::Span;
