//! How the Rust interface takes patterns and paths as arguments, and how it stores them.

use crate::error::{Fatal, Result};
use crate::mem::List;
use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::CStr;

/// What can be a pattern or a path: a string, bytes, or with `std` on Unix, a `Path` or an `OsStr`.
pub trait AsBytes {
    /// The bytes, which need not be UTF-8.
    fn as_byte_slice(&self) -> &[u8];
}

macro_rules! as_bytes {
    ($([$($generics:tt)*] $type:ty, |$this:ident| $bytes:expr;)*) => {$(
        impl<$($generics)*> AsBytes for $type {
            fn as_byte_slice(&self) -> &[u8] {
                let $this = self;
                $bytes
            }
        }
    )*};
}

as_bytes! {
    [] [u8], |bytes| bytes;
    [const N: usize] [u8; N], |bytes| bytes;
    [] Vec<u8>, |bytes| bytes;
    [] str, |text| text.as_bytes();
    [] String, |text| text.as_bytes();
    [T: AsBytes + ?Sized] &T, |inner| (**inner).as_byte_slice();
    [T: AsBytes + ?Sized] Box<T>, |inner| (**inner).as_byte_slice();
    [T: AsBytes + ToOwned + ?Sized] Cow<'_, T>, |inner| (**inner).as_byte_slice();
    [] super::Entry, |entry| entry.as_bytes();
}

#[cfg(all(feature = "std", unix))]
as_bytes! {
    [] std::ffi::OsStr, |text| text.as_encoded_bytes();
    [] std::ffi::OsString, |text| text.as_encoded_bytes();
    [] std::path::Path, |path| path.as_os_str().as_encoded_bytes();
    [] std::path::PathBuf, |path| path.as_os_str().as_encoded_bytes();
}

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

    /// Copies an argument. One with a NUL is refused, since no path can have one.
    fn input(input: &impl AsBytes) -> Result<Self> {
        let bytes = input.as_byte_slice();
        if bytes.contains(&0) { Err(Fatal::Nul) } else { Self::new(bytes) }
    }

    pub fn set(place: &mut Option<Self>, input: &impl AsBytes) -> Result<()> {
        *place = Some(Self::input(input)?);
        Ok(())
    }

    #[allow(clippy::disallowed_methods, reason = "room has been reserved")]
    pub fn add(list: &mut Vec<Self>, input: &impl AsBytes) -> Result<()> {
        list.try_reserve(1).map_err(|_| Fatal::NoMemory)?;
        list.push(Self::input(input)?);
        Ok(())
    }

    pub fn borrow_all(texts: &[Self]) -> Result<List<&[u8]>> {
        List::collect(texts.iter().map(Self::as_bytes))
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
        <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(self.as_bytes()).as_ref()
    }
}

impl core::fmt::Debug for Text {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        self.as_c_str().fmt(f)
    }
}
