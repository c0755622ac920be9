//! A file system in memory, with links and directories that cannot be listed.

use super::Bytes;
use rglob::{Errno, FileSystem, FileType, Metadata};
use std::collections::BTreeMap;
use std::ops::ControlFlow;

#[derive(Clone, Debug)]
pub enum Kind {
    File(Bytes),
    /// With its mode.
    Directory(u32),
    Link(Bytes),
}

impl Kind {
    fn file_type(&self) -> FileType {
        match self {
            Self::File(_) => FileType::File,
            Self::Directory(_) => FileType::Directory,
            Self::Link(_) => FileType::Symlink,
        }
    }
}

/// The starting directory is also the root.
#[derive(Clone, Debug)]
pub struct Memory {
    /// By the names on the way to each.
    pub files: BTreeMap<Vec<Bytes>, Kind>,
    pub hides_types: bool,
    /// The directories listed so far.
    pub listed: Vec<Bytes>,
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            files: [(Vec::new(), Kind::Directory(0o755))].into(),
            hides_types: false,
            listed: Vec::new(),
        }
    }
}

impl Memory {
    /// Adds a file and its parents, unless something is in the way.
    pub fn add(&mut self, path: &[u8], kind: Kind) {
        let mut names: Vec<Bytes> = Vec::new();
        for name in path.split(|&byte| byte == b'/') {
            let parent = self.files.entry(names.clone()).or_insert(Kind::Directory(0o755));
            if !matches!(parent, Kind::Directory(_))
                || matches!(name, b"" | b"." | b"..")
                || name.contains(&0)
            {
                return;
            }
            names.push(name.to_vec());
        }
        self.files.entry(names).or_insert(kind);
    }

    fn find(
        &self,
        mut at: Vec<Bytes>,
        path: &[u8],
        follow: bool,
        links: &mut u32,
    ) -> Result<Vec<Bytes>, Errno> {
        if path.starts_with(b"/") {
            at.clear();
        }
        let mut names = path.split(|&byte| byte == b'/').peekable();
        while let Some(name) = names.next() {
            match name {
                _ if !matches!(self.files[&at], Kind::Directory(_)) => return Err(Errno::ENOTDIR),
                b"" | b"." => {}
                b".." => _ = at.pop(),
                _ => at.push(name.to_vec()),
            }
            let kind = self.files.get(&at).ok_or(Errno::ENOENT)?;
            if let (Kind::Link(target), true) = (kind, follow || names.peek().is_some()) {
                *links = links.checked_sub(1).ok_or(Errno::ELOOP)?;
                at.pop();
                at = self.find(at, target, true, links)?;
            }
        }
        Ok(at)
    }
}

impl FileSystem for Memory {
    fn read_dir(
        &mut self,
        path: &[u8],
        visit: &mut dyn FnMut(&[u8], FileType) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        self.listed.push(path.to_vec());
        let directory = self.find(Vec::new(), path, true, &mut 40)?;
        match self.files[&directory] {
            Kind::Directory(mode) if mode & 0o4 == 0 => return Err(Errno::EACCES),
            Kind::Directory(_) => {}
            _ => return Err(Errno::ENOTDIR),
        }
        let inside = self.files.iter().rev().filter_map(|(names, kind)| {
            let (name, parent) = names.split_last()?;
            (parent == directory).then_some((&name[..], kind.file_type()))
        });
        let mut entries =
            inside.chain([(&b"."[..], FileType::Directory), (b"..", FileType::Directory)]);
        let _ = entries.try_for_each(|(name, known)| {
            visit(name, if self.hides_types { FileType::Unknown } else { known })
        });
        Ok(())
    }

    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata, Errno> {
        let names = self.find(Vec::new(), path, follow, &mut 40)?;
        let inode = self.files.range(..=names.clone()).count() as u64;
        Ok(Metadata::new(self.files[&names].file_type()).with_id(1, inode))
    }

    fn read_file(
        &mut self,
        path: &[u8],
        visit: &mut dyn FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        let Kind::File(text) = &self.files[&self.find(Vec::new(), path, true, &mut 40)?] else {
            return Err(Errno::ENOENT);
        };
        let _ = text.chunks(5).try_for_each(visit);
        Ok(())
    }
}
