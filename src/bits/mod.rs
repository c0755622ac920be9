//! The values of the flags, as C has them. The headers are generated from these files.

pub(crate) mod added;
pub(crate) mod fnmatch;
pub(crate) mod standard;
