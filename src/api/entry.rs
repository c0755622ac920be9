//! One match.

use super::bytes::Text;
use crate::fs::{FileType, path};
use core::cmp::Ordering;
use core::ffi::CStr;
use core::hash::{Hash, Hasher};
#[cfg(all(feature = "std", unix))]
use std::{
    ffi::{OsStr, OsString},
    os::unix::ffi::{OsStrExt, OsStringExt},
};

/// A path that matched. It is spelled like its pattern, so a relative one starts from the base
/// directory. Entries compare by the bytes of their paths.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) path: Text,
    pub(super) file_type: FileType,
    pub(super) pattern: u32,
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

    /// Whether the entry itself is a directory: a link is not followed.
    #[must_use]
    pub fn is_dir(&self) -> bool {
        self.file_type == FileType::Directory
    }

    /// The path, without copying it.
    #[cfg(all(feature = "std", unix))]
    #[must_use]
    pub fn into_path(self) -> std::path::PathBuf {
        OsString::from_vec(self.path.into_bytes()).into()
    }

    /// The last name of the path, without a slash. That of the root is empty.
    #[cfg(all(feature = "std", unix))]
    #[must_use]
    pub fn file_name(&self) -> &OsStr {
        OsStr::from_bytes(path::split_name(self.as_bytes()).1)
    }

    /// How many names the path has, as [`Glob::max_depth`](crate::Glob::max_depth) counts them.
    #[must_use]
    pub fn depth(&self) -> usize {
        path::depth(self.as_bytes())
    }

    /// The index of the first pattern that matches.
    #[must_use]
    pub fn pattern_index(&self) -> usize {
        self.pattern as usize
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Eq for Entry {}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        self.path.cmp(&other.path)
    }
}

impl Hash for Entry {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
    }
}

#[cfg(all(feature = "std", unix))]
impl AsRef<std::path::Path> for Entry {
    fn as_ref(&self) -> &std::path::Path {
        self.path()
    }
}
