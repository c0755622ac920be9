//! What the Rust interface adds to the engine.

use crate::support::disk::{Directory, unprivileged};
use crate::support::needs::needs;
use rglob::{Entries, Entry, Errno, Error, FileType, Flags, Glob, Limit, Pattern};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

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
        listing(Glob::new("*").limit(Limit::Results, 1), &tree),
        ["a.c", "the limit on matches was passed"]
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
fn a_refusal_names_its_cause() {
    let two_orders = Flags::NUMSORT | Flags::BYTESORT;
    for (error, cause) in [
        (Glob::new("*").exclude("a\0b").walk().unwrap_err(), "exclusion 1: no pattern or path can"),
        (Pattern::new("a\0b", Flags::default()).unwrap_err(), "pattern 1: no pattern or path can"),
        (Glob::new("*").with_flags(two_orders).walk().unwrap_err(), "only one of ALPHASORT"),
        (Pattern::new("*", two_orders).unwrap_err(), "only one of ALPHASORT"),
        (Glob::new("*").with_flags(Flags::GITIGNORE).matcher().unwrap_err(), "apply GITIGNORE"),
    ] {
        assert_eq!(error.errno(), Errno::EINVAL);
        assert!(error.to_string().contains(cause), "{error}");
    }
}

/// Each way that docs/rust.md gives to get the answer of the `glob` crate or of globset.
#[test]
fn the_advice_for_ports_works() {
    let usual = Flags::default();
    let as_glob_crate = Flags::STAR | Flags::NOESCAPE | Flags::UTF8;
    for (text, flags, path, matches) in [
        ("**/*.{c,h}", Flags::NOCASE, "a/b/C.C", false),
        ("**/*.{c,h}", usual | Flags::NOCASE, "a/b/C.C", true),
        ("*.txt", usual, "a/b.txt", false),
        ("*.{rs}", usual, "a.rs", false),
        (r"\{a,b}@(c)[x^]", as_glob_crate, r"\{a,b}@(c)^", true),
    ] {
        assert_eq!(Pattern::new(text, flags).unwrap().matches(path), Ok(matches), "{text}");
    }
    for text in ["a[", "a**b", "[z-a]"] {
        assert!(Pattern::new(text, usual).is_ok());
        assert!(rglob::check_syntax(text, usual).unwrap().is_some(), "{text}");
    }
    let tree = Directory::of(["a.c", "a/f", "a-b/f", "d/f", "d/sub/f"]);
    let found = |glob: Glob| {
        let entries = glob.base_dir(tree.path()).walk().unwrap();
        Vec::from_iter(entries.map(|entry| entry.unwrap().path().display().to_string())).join(" ")
    };
    assert_eq!(found(Glob::new("d/**")), "d/ d/f d/sub d/sub/f");
    assert_eq!(found(Glob::new("d/**/*").file_type(FileType::Directory)), "d/sub");
    assert_eq!(found(Glob::any_of(["./*.c", "d/*/"])), "./a.c d/sub/");
    assert_eq!(found(Glob::new("d/*").target_type(FileType::Directory)), "d/sub");
    assert_eq!(found(Glob::new("a*/f")), "a-b/f a/f");
}

#[test]
fn a_pattern_shows_its_text() {
    let shown = |texts: &[&[u8]]| Pattern::any_of(texts, Flags::default()).unwrap().to_string();
    assert_eq!(shown(&[br"src/**/\[*.{c,h}"]), r"src/**/\[*.{c,h}");
    assert_eq!(shown(&[b"*.c", b"\xff*"]), "*.c, \u{fffd}*");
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

#[test]
fn confinement_refuses_a_link_that_leads_out() {
    needs!("openat2");
    let tree = Directory::of(["up -> .."]);
    assert_eq!(
        listing(Glob::new("up/*").confine(true), &tree),
        ["up: the path leaves the base directory"]
    );
}

#[test]
fn an_error_names_the_input_and_the_limit() {
    let error = Glob::new("a").pattern("{1..9999999}").walk().unwrap_err();
    assert_eq!((error.pattern_index(), error.limit()), (Some(1), Some(Limit::Alternatives)));
    assert_eq!(error.to_string(), "pattern 2: the limit on brace alternatives was passed");
    assert_eq!(
        Glob::new("a").exclude("b").exclude("\0").walk().unwrap_err().exclude_index(),
        Some(1)
    );
    assert_eq!(
        Pattern::any_of(["a", "\0"], Flags::default()).unwrap_err().pattern_index(),
        Some(1)
    );
    assert_eq!(
        Glob::new("a").ignore_file("none").walk().unwrap_err().path_bytes(),
        Some(&b"none"[..])
    );
}

#[test]
fn a_skipped_directory_is_not_read_in_any_order() {
    let tree = Directory::of(["a/ mode=000", "a.b/x", "b/1", "b/2", "b/sub/3", "c"]);
    for (order, threads) in [(Flags::BYTESORT, 1), (Flags::NUMSORT, 1), (Flags::BYTESORT, 4)] {
        let glob = Glob::new("**").with_flags(order).threads(threads).base_dir(tree.path());
        let (mut entries, mut seen) = (glob.walk().unwrap(), Vec::new());
        while let Some(entry) = unprivileged(|| entries.next()) {
            // An order that collects has read everything by then.
            let Ok(entry) = entry.inspect_err(|_| assert_eq!(order, Flags::NUMSORT)) else {
                continue;
            };
            if matches!(entry.as_bytes(), b"a" | b"b/1") {
                entries.skip_current_dir().unwrap();
            }
            seen.push(entry.into_path());
        }
        assert_eq!(seen, ["a", "a.b", "a.b/x", "b", "b/1", "c"].map(PathBuf::from), "{order:?}");
    }
}

#[test]
fn values_have_the_usual_traits() {
    let tree = Directory::of(["dir/sub/"]);
    let glob = Glob::new(Path::new("none/*"))
        .pattern("*/*")
        .with_flags(Flags::MARK | Flags::ERR)
        .skip_missing(true);
    let entry = glob.clone().base_dir(tree.path()).walk().unwrap().next().unwrap().unwrap();
    assert_eq!(
        (entry.file_name(), entry.is_dir(), entry.depth(), entry.pattern_index()),
        ("sub".as_ref(), true, 2, 1)
    );
    assert!(entry.clone().cmp(&entry).is_eq() && glob.clone().without_flags(Flags::MARK) != glob);
    assert_eq!("*".parse(), Ok(Glob::new("*")));
    let pattern: Pattern = "src/**/*.c".parse().unwrap();
    assert!(pattern.clone() == pattern && pattern.clone().matches("src/a.c").unwrap());
}

#[test]
fn paths_match_however_they_are_spelled() {
    let pattern =
        Pattern::any_of(["src/*.c", "./lib/*.c", "**/*.h", "/usr/*"], Flags::default()).unwrap();
    for (path, expected) in [
        ("./src//a.c", Some(0)),
        ("src/./a.c", Some(0)),
        ("lib/a.c", Some(1)),
        ("./lib/a.c", Some(1)),
        ("/x/a.h", Some(2)),
        ("//usr/x", Some(3)),
        ("/src/a.c", None),
        ("./.x/a.h", None),
    ] {
        assert_eq!(pattern.matching_loosely(path).unwrap().next(), expected, "{path}");
    }
    assert!(
        !pattern.matches("./src/a.c").unwrap() && pattern.matches_loosely("./src/a.c").unwrap()
    );
}

#[test]
fn an_exclusion_cannot_take_paths_back() {
    let tree = Directory::of(["!a", "b"]);
    let error = Glob::new("*").excludes(["b", "!a"]).walk().unwrap_err();
    assert!(
        error.is_ambiguous() && error.is_negated_exclusion() && error.exclude_index() == Some(1)
    );
    assert_eq!(listing(Glob::new("*").exclude("!a").with_flags(Flags::EXTGLOB), &tree), ["b"]);
    for flags in [Flags::default(), Flags::default() | Flags::NOESCAPE] {
        let escaped = rglob::escape("!a", flags).unwrap();
        assert_eq!(listing(Glob::new("*").flags(flags).exclude(escaped), &tree), ["b"]);
    }
}

#[test]
fn a_star_before_a_parenthesis_needs_a_choice() {
    let tree = Directory::of(["photo (1).png", "x11"]);
    let find = |glob: Glob| {
        let entries = glob.base_dir(tree.path()).walk()?;
        entries.map(|entry| Ok(entry?.into_path())).collect::<Result<Vec<_>, rglob::Error>>()
    };
    let refusal = find(Glob::new("*(1)*")).unwrap_err();
    assert!(refusal.is_ambiguous() && refusal.to_string().contains(r"*\("));
    assert_eq!(find(Glob::new("*").excludes(["a", "*(1)"])).unwrap_err().exclude_index(), Some(1));
    assert!(Pattern::new("*(1)", Flags::default()).unwrap_err().is_ambiguous());
    assert_eq!(find(Glob::new(r"*\(1)*")).unwrap(), [Path::new("photo (1).png")]);
    assert_eq!(find(Glob::new("x*(1)").with_flags(Flags::EXTGLOB)).unwrap(), [Path::new("x11")]);
}

#[test]
fn the_limit_on_work_counts_the_paths_that_a_file_system_has_to_resolve() {
    struct Bottomless {
        path_bytes: usize,
    }

    impl rglob::FileSystem for Bottomless {
        fn read_dir(
            &mut self,
            path: &[u8],
            _: &mut dyn FnMut(&[u8], FileType) -> std::ops::ControlFlow<()>,
        ) -> Result<(), Errno> {
            self.metadata(path, true).map(drop)
        }

        fn metadata(&mut self, path: &[u8], _: bool) -> Result<rglob::Metadata, Errno> {
            self.path_bytes += path.len();
            if path.contains(&b'.') {
                return Err(Errno::ENOENT);
            }
            Ok(rglob::Metadata::new(FileType::Directory))
        }

        fn read_file(
            &mut self,
            path: &[u8],
            _: &mut dyn FnMut(&[u8]) -> std::ops::ControlFlow<()>,
        ) -> Result<(), Errno> {
            self.metadata(path, true).map(drop)
        }
    }

    let pattern = "a-directory/".repeat(30_000);
    let glob = Glob::new(&pattern).flags(Flags::LIMIT | Flags::GITIGNORE);
    let mut files = Bottomless { path_bytes: 0 };
    let last = glob.walk_in(&mut files).unwrap().last();
    assert_eq!(last.unwrap().unwrap_err().limit(), Some(Limit::Work));
    assert!(files.path_bytes <= 75_000_000, "{}", files.path_bytes);
}

#[test]
fn a_repository_is_sought_past_a_mount_point_only_on_request() {
    /// Starts in `mounted`, which is on a device of its own.
    struct Mounted<'a>(&'a Directory);

    impl rglob::FileSystem for Mounted<'_> {
        fn read_dir(
            &mut self,
            path: &[u8],
            visit: &mut dyn FnMut(&[u8], FileType) -> std::ops::ControlFlow<()>,
        ) -> Result<(), Errno> {
            self.0.read_dir(&[b"mounted/", path].concat(), visit)
        }

        fn metadata(&mut self, path: &[u8], follow: bool) -> Result<rglob::Metadata, Errno> {
            let found = self.0.metadata(&[b"mounted/", path].concat(), follow)?;
            let mounted = self.0.path().join("mounted").canonicalize().unwrap();
            let real = mounted.join(OsStr::from_bytes(path)).canonicalize().unwrap();
            let inode = std::os::unix::fs::MetadataExt::ino(&real.metadata().unwrap());
            Ok(found.with_id(real.starts_with(mounted).into(), inode))
        }

        fn read_file(
            &mut self,
            path: &[u8],
            visit: &mut dyn FnMut(&[u8]) -> std::ops::ControlFlow<()>,
        ) -> Result<(), Errno> {
            let path = self.0.path().join("mounted").join(OsStr::from_bytes(path));
            let _ = visit(&std::fs::read(path).unwrap());
            Ok(())
        }
    }

    let tree = Directory::of([
        ".git/HEAD = ref: refs/heads/main",
        ".git/objects/",
        ".git/refs/",
        ".gitignore = /mounted/*.o",
        "mounted/a.c",
        "mounted/a.o",
    ]);
    for (crosses, count) in [(false, 2), (true, 1)] {
        let glob = Glob::new("*").with_flags(Flags::GITIGNORE).git_across_file_systems(crosses);
        assert_eq!(glob.walk_in(Mounted(&tree)).unwrap().map(Result::unwrap).count(), count);
    }
}

#[test]
fn git_is_asked_through_closures() {
    let tree = Directory::of([
        ".git/HEAD = ref: refs/heads/main",
        ".git/objects/",
        ".git/refs/",
        "a",
        "b",
        "c",
    ]);
    let [global, sparse] = ["a", "b"].map(Vec::from);
    let describe = move |_: &[u8]| rglob::Repository {
        rules: global.clone(),
        tracked: b".gitignore\0".into(),
        ..Default::default()
    };
    let plain = Glob::new("*").with_flags(Flags::GITIGNORE);
    let glob = plain.clone().ask_git(describe).ask_git_index(move |_, _| Some(sparse.clone()));
    assert!(glob == glob.clone() && glob != plain);
    assert_eq!(std::panic::catch_unwind(|| listing(glob, &tree)).unwrap(), ["c"]);
}
