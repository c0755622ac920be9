//! A file system whose answers make no sense must not make the engine panic or run on.

use crate::support::random::{Random, rounds};
use rglob::{Errno, FileSystem, FileType, Flags, Glob, Limit, Metadata};
use std::ops::ControlFlow;

const LETTERS: &[u8] = b"a . b / \0 \xc3\xa9 \xff .git .gitignore * \n ! ../";
const TYPES: [FileType; 4] =
    [FileType::Directory, FileType::File, FileType::Symlink, FileType::Unknown];

struct Erratic<'a> {
    random: &'a mut Random,
    calls: &'a mut u64,
}

impl Erratic<'_> {
    fn outcome(&mut self) -> Result<(), Errno> {
        *self.calls += 1;
        let errors = [Errno::ENOENT, Errno::EIO, Errno::ELOOP, Errno::EXDEV];
        errors.get(self.random.rng.usize(..24)).map_or(Ok(()), |&errno| Err(errno))
    }

    fn file_type(&mut self) -> FileType {
        self.random.rng.choice(TYPES).unwrap()
    }
}

impl FileSystem for Erratic<'_> {
    /// Names repeat and have slashes and NULs, and it does not stop when told to.
    fn read_dir(
        &mut self,
        _: &[u8],
        visit: &mut dyn FnMut(&[u8], FileType) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        for _ in 0..self.random.rng.u32(..12) {
            let _ = visit(&self.random.name(), self.file_type());
        }
        self.outcome()
    }

    fn metadata(&mut self, _: &[u8], _: bool) -> Result<Metadata, Errno> {
        self.outcome()?;
        Ok(Metadata::new(self.file_type()).with_id(1, self.random.rng.u64(..8)))
    }

    fn read_file(
        &mut self,
        _: &[u8],
        visit: &mut dyn FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        let _ = visit(self.random.rng.choice([&b"gitdir: "[..], b""]).unwrap());
        let _ = visit(&self.random.pattern(&["**"]));
        self.outcome()
    }
}

#[test]
fn the_search_ends_within_its_limit() {
    const LOOKUPS: u64 = 200;
    let mut patterns = Random::new(b"a . b", b"? {a,*} {,*/} !(a) [!a]");
    let mut answers = Random::new(LETTERS, b"? [ \\");
    let mut matches = 0;
    for _ in 0..rounds(10_000) {
        let flags = patterns.flags(Flags::all() - Flags::BYTESORT - Flags::ALPHASORT);
        let mut glob = Glob::new(patterns.pattern(&["*", "**", "***", "..", "a/"]))
            .flags((flags ^ Flags::default()) - Flags::UNAMBIGUOUS)
            .limit(Limit::Lookups, LOOKUPS);
        if patterns.one_in(3) {
            glob = glob.exclude(patterns.pattern(&["*", "**"]));
        }
        let mut calls = 0;
        let files = Erratic { random: &mut answers, calls: &mut calls };
        matches += glob.walk_in(files).unwrap().flatten().count() as u64;
        assert!(calls <= LOOKUPS, "{glob:?} made {calls} calls");
    }
    assert!(matches > rounds(10_000));
}
