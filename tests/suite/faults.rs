//! A file system that fails at each call in turn, or that lists links as directories.

use crate::model::memory::{Kind, Memory};
use crate::model::{Bytes, show};
use crate::support::random::{Random, rounds};
use rglob::{Errno, FileSystem, FileType, Flags, Glob, Metadata};
use std::collections::BTreeSet;
use std::ops::ControlFlow;

struct Failing<'a> {
    tree: &'a mut Memory,
    calls: usize,
    /// The number of the call that fails, from one.
    fails_at: usize,
    errno: Errno,
}

impl Failing<'_> {
    fn count(&mut self) -> Result<(), Errno> {
        self.calls += 1;
        if self.calls == self.fails_at { Err(self.errno) } else { Ok(()) }
    }

    /// The matches, and the errors.
    fn search(&mut self, glob: &Glob) -> (BTreeSet<Bytes>, Vec<Errno>) {
        let (mut paths, mut errors) = (BTreeSet::new(), Vec::new());
        self.calls = 0;
        for entry in glob.walk_in(self).unwrap() {
            match entry {
                Ok(entry) => _ = paths.insert(entry.as_bytes().into()),
                Err(error) => errors.push(error.errno()),
            }
        }
        (paths, errors)
    }
}

impl FileSystem for Failing<'_> {
    fn read_dir(
        &mut self,
        path: &[u8],
        visit: &mut dyn FnMut(&[u8], FileType) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        self.count()?;
        self.tree.read_dir(path, visit)
    }

    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata, Errno> {
        self.count()?;
        self.tree.metadata(path, follow)
    }

    fn read_file(
        &mut self,
        path: &[u8],
        visit: &mut dyn FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        self.count()?;
        self.tree.read_file(path, visit)
    }
}

#[test]
fn a_failure_that_changes_the_answer_is_reported() {
    let mut random = Random::new(b"a b .", b"? {a,b} {*,a/*}");
    let (mut injected, mut reported) = (0, 0);
    for _ in 0..rounds(1500) {
        let mut tree = Memory { hides_types: random.one_in(3), ..random.tree() };
        tree.add(b".gitignore", Kind::File(random.pattern(&["*"])));
        let slash = if random.one_in(4) { "/" } else { "" };
        let pattern = [random.pattern(&["*", "**", "***"]), slash.into()].concat();
        let flags = random.flags(Flags::MARK | Flags::ONLYDIR | Flags::NOCASE | Flags::GITIGNORE);
        let glob = Glob::new(&pattern).flags(Flags::default() | flags);
        let errno =
            random.rng.choice([libc::EIO, libc::ESTALE, libc::EOVERFLOW, libc::ENOSYS]).unwrap();
        let mut files =
            Failing { tree: &mut tree, calls: 0, fails_at: 0, errno: Errno::from_raw(errno) };
        let (whole, _) = files.search(&glob);
        for call in 1..=files.calls.min(60) {
            files.fails_at = call;
            let (paths, errors) = files.search(&glob);
            let is_reported = errors.contains(&files.errno);
            assert!(
                is_reported || paths == whole,
                "{} with {flags:?}, at call {call}",
                show(&pattern)
            );
            (injected, reported) = (injected + 1, reported + u64::from(is_reported));
        }
    }
    assert!(injected > rounds(5000) && reported > injected / 2, "{reported} of {injected}");
}

#[test]
fn a_failure_ends_only_its_directory() {
    for errno in [Errno::EIO, Errno::ENOSYS, Errno::EINVAL, Errno::E2BIG] {
        let mut tree = Memory::default();
        [b"a/f", b"b/f"].iter().for_each(|path| tree.add(*path, Kind::File(Bytes::new())));
        let found =
            Failing { tree: &mut tree, calls: 0, fails_at: 2, errno }.search(&Glob::new("*/*"));
        assert_eq!(found, ([b"b/f".into()].into(), vec![errno]));
    }
}

/// Like the kernel under `O_NOFOLLOW`, it refuses the first attempt to list such a link.
struct Disguising(Memory, bool);

impl FileSystem for Disguising {
    fn read_dir(
        &mut self,
        path: &[u8],
        visit: &mut dyn FnMut(&[u8], FileType) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        if path == b"link" && !std::mem::replace(&mut self.1, true) {
            return Err(Errno::ENOTDIR);
        }
        let disguise = |known| if known == FileType::Symlink { FileType::Directory } else { known };
        self.0.read_dir(path, &mut |name, known| visit(name, disguise(known)))
    }

    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata, Errno> {
        self.0.metadata(path, follow)
    }
}

#[test]
fn a_link_listed_as_a_directory_is_not_lost() {
    let mut tree = Memory::default();
    tree.add(b"dir/f", Kind::File(Bytes::new()));
    tree.add(b"link", Kind::Link(b"dir".into()));
    for (pattern, expected) in
        [("*/f*", &["dir/f", "link/f"][..]), ("***/f", &["dir/f", "link/f"]), ("**/f", &["dir/f"])]
    {
        let entries = Glob::new(pattern).walk_in(Disguising(tree.clone(), false)).unwrap();
        let found = Vec::from_iter(entries.map(|entry| show(entry.unwrap().as_bytes())));
        assert_eq!(found, expected, "{pattern}");
    }
}
