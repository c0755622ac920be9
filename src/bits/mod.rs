//! The values of the flags, as C has them.

pub(crate) mod added;
#[cfg_attr(not(feature = "capi"), allow(dead_code))]
pub(crate) mod standard;
