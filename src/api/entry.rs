//! One match.

use super::text::Text;
use crate::fs::FileType;
use core::ffi::CStr;
use core::fmt;

/// A path that matched. It is spelled like its pattern, so a relative one starts from the base
/// directory.
pub struct Entry {
    pub(super) path: Text,
    pub(super) file_type: FileType,
}

impl Entry {
    /// The path.
    #[cfg(all(feature = "std", unix))]
    #[must_use]
    pub fn path(&self) -> &std::path::Path {
        self.path.as_path()
    }

    /// The path as bytes, which need not be UTF-8.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        self.path.as_bytes()
    }

    /// The path as a C string.
    #[must_use]
    pub fn as_c_str(&self) -> &CStr {
        self.path.as_c_str()
    }

    /// The type of the entry itself: a link is not followed.
    #[must_use]
    pub fn file_type(&self) -> FileType {
        self.file_type
    }
}

#[cfg(all(feature = "std", unix))]
impl AsRef<std::path::Path> for Entry {
    fn as_ref(&self) -> &std::path::Path {
        self.path()
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry")
            .field("path", &self.as_c_str())
            .field("file_type", &self.file_type)
            .finish()
    }
}
