//! Which failures to read a directory reach errfunc. Both walkers follow glibc in this.

use super::FileType;
use crate::error::{Errno, Result};

/// When it counts as an error that a directory cannot be read, from least often to most often. That
/// depends on how the walk came to it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Report {
    /// A wildcard matched a link or an entry of unknown type, which may not be a directory at all.
    IfDirectory,
    /// The name is a literal after a wildcard, as in `*/sub/*`, and most matches may lack it.
    IfExists,
    /// The pattern spells out the whole path, or the parent lists the name as a directory.
    #[default]
    Always,
}

impl Report {
    /// For a name of this type that a listing has given.
    pub fn for_listed(file_type: FileType) -> Self {
        if file_type == FileType::Directory { Self::Always } else { Self::IfDirectory }
    }

    pub fn for_literal(follows_wildcard: bool) -> Self {
        if follows_wildcard { Self::IfExists } else { Self::Always }
    }

    /// The error to report, if any, for a directory whose listing has failed with `errno`.
    ///
    /// If `only_literals` were sought there, they are tried as typed, which needs no listing.
    /// `file_type(follow)` calls `lstat` on the directory, or with `follow`, `stat`.
    pub fn error(
        self,
        errno: Errno,
        only_literals: bool,
        file_type: impl FnOnce(bool) -> Result<Result<FileType, Errno>>,
    ) -> Result<Option<Errno>> {
        let follow = match (errno, self) {
            (Errno::ENOTDIR, _) => return Ok(None),
            (Errno::EACCES | Errno::ENOENT | Errno::ELOOP, _) if only_literals => return Ok(None),
            (Errno::ENAMETOOLONG, _) | (_, Self::Always) => return Ok(Some(errno)),
            (_, report) => report == Self::IfDirectory,
        };
        Ok(match file_type(follow)? {
            Ok(found) => (!follow || found == FileType::Directory).then_some(errno),
            Err(other) => (!other.means_absence()).then_some(other),
        })
    }
}
