//! What the Rust interface adds to the engine.

use crate::support::disk::{Directory, unprivileged};
use rglob::{Entries, Entry, Errno, Error, FileType, Flags, Glob, Limit, Pattern};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

fn listing(glob: Glob, directory: &Directory) -> Vec<String> {
    let text = |entry: Result<Entry, Error>| {
        entry.map_or_else(|error| error.to_string(), |entry| entry.path().display().to_string())
    };
    glob.base_dir(directory.path()).walk().unwrap().map(text).collect()
}

#[test]
fn the_builder_reaches_every_option() {
    let tree = Directory::of(["a.c", "b.h", "out/c.c", "src/d.c", "src/deep/e.c", "up -> .."]);
    assert_eq!(
        listing(Glob::new("**/*.c").pattern("*.h").exclude("out").max_depth(2).threads(3), &tree),
        ["a.c", "b.h", "src/d.c"]
    );
    assert_eq!(
        listing(Glob::new("*").file_type(FileType::Directory).flags(Flags::MARK), &tree),
        ["out/", "src/"]
    );
    assert_eq!(
        listing(Glob::new("up/*").confine(true), &tree),
        ["up: the path leaves the base directory"]
    );
    assert_eq!(
        listing(Glob::new("*").limit(Limit::Results, 1), &tree),
        ["a.c", &Errno::E2BIG.to_string()]
    );
}

#[test]
fn paths_need_not_be_utf8() {
    let tree = Directory::new();
    let name = OsStr::from_bytes(b"\xff.c");
    std::fs::write(tree.path().join(name), "four").unwrap();
    let mut entries = Glob::new(b"\xff*").base_dir(tree.path()).walk().unwrap();
    let entry = entries.next().unwrap().unwrap();
    assert_eq!((entry.path().as_os_str(), entry.file_type()), (name, FileType::File));
    assert_eq!(entries.metadata(&entry).unwrap().len(), 4);
}

#[test]
fn an_error_names_the_path_and_the_cause_harmlessly() {
    let tree = Directory::of(["\x1b[2J/ mode=000"]);
    let error = unprivileged(|| {
        Glob::new("*/*").base_dir(tree.path()).walk().unwrap().next().unwrap().unwrap_err()
    });
    assert_eq!((error.path_bytes(), error.errno()), (Some(&b"\x1b[2J"[..]), Errno::EACCES));
    assert!(error.to_string().starts_with("\\u{1b}[2J: Permission denied"), "{error}");
    assert_eq!(std::io::Error::from(error).kind(), std::io::ErrorKind::PermissionDenied);
}

#[test]
fn bad_input_is_refused_at_the_start() {
    let refusal = |glob: Glob| glob.walk().unwrap_err().errno();
    assert_eq!(refusal(Glob::new("a\0b")), Errno::EINVAL);
    assert_eq!(refusal(Glob::new("*").flags(Flags::NUMSORT | Flags::BYTESORT)), Errno::EINVAL);
    assert_eq!(refusal(Glob::new("{1..999999999999}")), Errno::E2BIG);
    assert_eq!(refusal(Glob::new("*").base_dir("Cargo.toml")), Errno::ENOTDIR);
}

#[test]
fn values_can_cross_threads() {
    let (pattern, entries): (_, Entries) =
        (Pattern::new("*.toml", Flags::default()).unwrap(), Glob::new("Cargo.*").walk().unwrap());
    let count = || {
        entries.filter(|entry| pattern.matches(entry.as_ref().unwrap().as_bytes()).unwrap()).count()
    };
    assert_eq!(std::thread::scope(|scope| scope.spawn(count).join().unwrap()), 1);
}
