//! A name in a directory that passed one node's test.

use crate::errno::Result;
use crate::host::{CPath, FileType, Reached};
use crate::path::trim_slashes;
use crate::plan::NodeId;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Match,
    /// A directory to enter.
    Enter,
}

pub(super) struct Hit {
    /// For a match, the path as it will be returned. For a directory to enter, its name and two
    /// slashes, which sort where the paths below it belong: just after the match `name/`.
    pub text: CPath,
    pub node: NodeId,
    pub file_type: FileType,
    pub role: Role,
    /// It comes from the listing, so it is known to exist.
    pub listed: bool,
    /// It needs nothing more from the file system.
    pub settled: bool,
}

impl Hit {
    #[cfg_attr(extended, inline(always))]
    pub fn matching(
        directory: &[u8],
        name: &[u8],
        rest: &[u8],
        node: NodeId,
        file_type: FileType,
    ) -> Result<Self> {
        let text = CPath::of_entry(directory, name, rest)?;
        Ok(Self { text, node, file_type, role: Role::Match, listed: true, settled: true })
    }

    /// A match if it exists.
    #[inline(never)]
    pub fn supposed(directory: &[u8], name: &[u8], rest: &[u8], node: NodeId) -> Result<Self> {
        Ok(Self {
            listed: false,
            settled: false,
            ..Self::matching(directory, name, rest, node, FileType::Unknown)?
        })
    }

    pub fn entering(name: &[u8], node: NodeId, file_type: FileType) -> Result<Self> {
        let text = CPath::join(&[name, b"//"])?;
        Ok(Self { text, node, file_type, role: Role::Enter, listed: true, settled: true })
    }

    /// What the hit is sorted by, in a directory whose path has `path_len` bytes.
    #[cfg_attr(extended, inline(always))]
    pub fn key(&self, path_len: usize) -> &[u8] {
        self.text.as_bytes().get(self.key_start(path_len)..).unwrap_or_default()
    }

    /// Compares the keys.
    pub fn follows(&self, other: &Self, path_len: usize) -> bool {
        let [own, others] = [self, other].map(|hit| hit.text.bytes().skip(hit.key_start(path_len)));
        own.gt(others)
    }

    #[inline(always)]
    fn key_start(&self, path_len: usize) -> usize {
        if self.role == Role::Match { path_len } else { 0 }
    }

    pub fn name(&self, path_len: usize) -> &[u8] {
        trim_slashes(self.key(path_len))
    }

    pub fn reached(&self) -> Reached {
        let direct = self.listed && self.file_type == FileType::Directory;
        if direct { Reached::Directly } else { Reached::MaybeByLink }
    }

    /// Whether both enter the same directory.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        self.role == Role::Enter && self.text.as_bytes() == other.text.as_bytes()
    }
}
