//! Patterns and paths that the interface owns.

use crate::error::{Fatal, Result};
use crate::mem::List;
use alloc::vec::Vec;
use core::ffi::CStr;
use core::fmt;
#[cfg(all(feature = "std", unix))]
use std::os::unix::ffi::OsStrExt;

/// Bytes with a NUL after them. It is a `Vec`, so that a caller can take it over.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Text(Vec<u8>);

impl Text {
    #[allow(clippy::disallowed_methods, reason = "room has been reserved")]
    pub fn new(bytes: &[u8]) -> Result<Self> {
        let mut text = Vec::new();
        text.try_reserve_exact(bytes.len() + 1).map_err(|_| Fatal::NoMemory)?;
        text.extend_from_slice(bytes);
        text.push(0);
        Ok(Self(text))
    }

    /// Input with a NUL is refused.
    pub fn input(bytes: &[u8]) -> Result<Self> {
        if bytes.contains(&0) { Err(Fatal::Invalid) } else { Self::new(bytes) }
    }

    pub fn as_bytes(&self) -> &[u8] {
        self.0.split_last().map_or(b"", |(_, bytes)| bytes)
    }

    pub fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.0).unwrap_or_default()
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        self.0.pop();
        self.0
    }

    #[cfg(all(feature = "std", unix))]
    pub fn as_path(&self) -> &std::path::Path {
        std::ffi::OsStr::from_bytes(self.as_bytes()).as_ref()
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_c_str().fmt(f)
    }
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Texts(Vec<Text>);

impl Texts {
    #[allow(clippy::disallowed_methods, reason = "room has been reserved")]
    pub fn add(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.try_reserve(1).map_err(|_| Fatal::NoMemory)?;
        self.0.push(Text::input(bytes)?);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn borrow(&self) -> Result<List<&[u8]>> {
        let mut list = List::new();
        self.0.iter().try_for_each(|text| list.push(text.as_bytes()))?;
        Ok(list)
    }
}

impl fmt::Debug for Texts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(all(feature = "std", unix))]
pub(super) fn bytes_of(path: &impl AsRef<std::path::Path>) -> &[u8] {
    path.as_ref().as_os_str().as_bytes()
}
