//! Real directories.

use crate::model::memory::{Kind, Memory};
use rglob::{Errno, FileSystem, FileType, Metadata};
use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::ops::ControlFlow;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

/// A temporary directory that any user can read. It lies a few levels down, so that `..` does not
/// lead to the changing files of other programs.
pub struct Directory {
    top: TempDir,
    path: PathBuf,
}

impl Directory {
    pub fn new() -> Self {
        let top =
            tempfile::Builder::new().permissions(Permissions::from_mode(0o755)).tempdir().unwrap();
        let path = top.path().join("1/2/3/4/5/6/7/8");
        fs::create_dir_all(&path).unwrap();
        Self { top, path }
    }

    pub fn with(tree: &Memory) -> Self {
        let directory = Self::new();
        let files = tree
            .files
            .iter()
            .skip(1)
            .map(|(names, kind)| (directory.join(&names.join(&b'/')), kind));
        for (path, kind) in files.clone() {
            match kind {
                Kind::File(text) => fs::write(path, text),
                Kind::Directory(_) => fs::create_dir(path),
                Kind::Link(target) => symlink(OsStr::from_bytes(target), path),
            }
            .unwrap();
        }
        for (path, kind) in files.rev() {
            if let Kind::Directory(mode) = kind {
                fs::set_permissions(path, Permissions::from_mode(*mode)).unwrap();
            }
        }
        directory
    }

    /// From lines such as `file`, `file = text`, `dir/`, `dir/ mode=000` and `link -> target`.
    pub fn of<'a>(entries: impl IntoIterator<Item = &'a str>) -> Self {
        let mut tree = Memory::default();
        for entry in entries {
            let (entry, mode) = entry.split_once(" mode=").unwrap_or((entry, "755"));
            let (path, kind) = if let Some((path, target)) = entry.split_once(" -> ") {
                (path, Kind::Link(target.into()))
            } else if let Some(path) = entry.strip_suffix('/').filter(|path| !path.contains(" = "))
            {
                (path, Kind::Directory(u32::from_str_radix(mode, 8).unwrap()))
            } else {
                let (path, text) = entry.split_once(" = ").unwrap_or((entry, ""));
                (path, Kind::File(text.into()))
            };
            tree.add(path.as_bytes(), kind.clone());
            tree.files.insert(path.split('/').map(Into::into).collect(), kind);
        }
        Self::with(&tree)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn join(&self, path: &[u8]) -> PathBuf {
        self.path.join(OsStr::from_bytes(path))
    }
}

impl Drop for Directory {
    /// Tests leave locked and very deep directories, which `TempDir` cannot remove.
    fn drop(&mut self) {
        let script = r#"rm -rf "$0" 2>/dev/null || { chmod -R u+rwx "$0"; rm -rf "$0"; }"#;
        let _ = Command::new("sh").args(["-c", script]).arg(self.top.path()).status();
    }
}

/// Runs `body` on this thread with the permissions of nobody, if they were root's.
pub fn unprivileged<T>(body: impl FnOnce() -> T) -> T {
    // SAFETY: the call takes a number, and affects this thread alone.
    let set_user = |user| unsafe { libc::setfsuid(user) } as libc::uid_t;
    let before = set_user(65534);
    let result = body();
    set_user(before);
    result
}

fn file_type(known: fs::FileType) -> FileType {
    match known {
        _ if known.is_dir() => FileType::Directory,
        _ if known.is_symlink() => FileType::Symlink,
        _ => FileType::File,
    }
}

fn errno(error: std::io::Error) -> Errno {
    Errno::from_raw(error.raw_os_error().unwrap())
}

impl FileSystem for &Directory {
    fn read_dir(
        &mut self,
        path: &[u8],
        visit: &mut dyn FnMut(&[u8], FileType) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        for entry in fs::read_dir(self.join(path)).map_err(errno)?.map(Result::unwrap) {
            let _ = visit(entry.file_name().as_bytes(), file_type(entry.file_type().unwrap()));
        }
        let _ = [".", ".."].iter().try_for_each(|name| visit(name.as_bytes(), FileType::Directory));
        Ok(())
    }

    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata, Errno> {
        let found = if follow {
            fs::metadata(self.join(path))
        } else {
            fs::symlink_metadata(self.join(path))
        };
        Ok(Metadata::new(file_type(found.map_err(errno)?.file_type())))
    }
}
