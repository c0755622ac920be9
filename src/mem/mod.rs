//! Containers whose every allocation may fail and whose every access is checked.

pub(crate) mod bytes;
mod copy;
mod list;
mod shared;
mod span;

pub(crate) use copy::copy_short;
pub(crate) use list::{Boxed, List, PADDING};
pub(crate) use shared::{Shared, boxed};
pub(crate) use span::Span;
