//! One search must give one answer, by whatever route it is made.

use crate::model::memory::{Kind, Memory};
use crate::model::{Bytes, show, show_all};
use crate::support::disk::Directory;
use crate::support::platform::Way;
use crate::support::random::{Random, rounds};
use crate::support::server::{Call, Server};
use rglob::{Flags, Glob};
use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

/// Those of the command.
const SYNTAX: Flags = Flags::STAR.union(Flags::BRACE).union(Flags::EXTGLOB).union(Flags::UTF8);
const LETTERS: &str = "a b é S ſ İ i . _";

type Paths = BTreeSet<Bytes>;

fn unmarked(paths: impl IntoIterator<Item = Bytes>) -> Paths {
    paths.into_iter().map(|path| path.strip_suffix(b"/").unwrap_or(&path).into()).collect()
}

/// What the first `count` patterns find.
fn iterate(glob: Glob, count: usize) -> Vec<Bytes> {
    let entries = glob.walk().unwrap().flatten().filter(|entry| entry.pattern_index() < count);
    entries.map(|entry| entry.as_bytes().to_vec()).collect()
}

/// With a bracket for each letter but a dot, which only a literal matches in front.
fn bracketed(pattern: &[u8]) -> Bytes {
    let spell = |name: &str| match name.contains(['[', '{', '(']) {
        true => name.to_owned(),
        false => String::from_iter(name.chars().map(|letter| match letter {
            '.' | '*' | '?' => letter.to_string(),
            _ => format!("[{letter}]"),
        })),
    };
    Vec::from_iter(std::str::from_utf8(pattern).unwrap().split('/').map(spell)).join("/").into()
}

struct Case {
    pattern: Bytes,
    flags: Flags,
    exclusion: Option<Bytes>,
}

impl Case {
    fn new(random: &mut Random, choices: Flags) -> Self {
        let mut pattern = || loop {
            let pattern = random.pattern(&["*", "**"]);
            let names = Vec::from_iter(pattern.split(|&byte| byte == b'/'));
            // These lead elsewhere, or are spelled otherwise by `--filter`.
            if !names.iter().any(|name| name.iter().all(|&byte| byte == b'.')) {
                break pattern;
            }
        };
        let (pattern, exclusion) = (pattern(), pattern());
        let exclusion = Some(exclusion).filter(|_| random.one_in(4));
        Self { pattern, flags: SYNTAX | random.flags(choices), exclusion }
    }

    fn glob(&self, pattern: &[u8], directory: &Directory) -> Glob {
        Glob::new(pattern).flags(self.flags).excludes(&self.exclusion).base_dir(directory.path())
    }

    fn check(&self, route: &str, found: impl IntoIterator<Item = Bytes>, expected: &Paths) {
        let (pattern, exclusion) = (show(&self.pattern), self.exclusion.as_deref().map(show));
        assert_eq!(
            show_all(&unmarked(found)),
            show_all(expected),
            "{pattern} without {exclusion:?} under {:?}, {route}",
            self.flags
        );
    }
}

fn tree_with_rules(random: &mut Random) -> Memory {
    let mut tree = random.tree();
    let directories = tree.files.iter().filter(|file| matches!(file.1, Kind::Directory(_)));
    for names in Vec::from_iter(directories.map(|file| file.0.clone()).step_by(3)) {
        let rules = [random.component(2), random.pattern(&["*", "**"])].join(&b'\n');
        tree.add(&[names, vec![b".gitignore".into()]].concat().join(&b'/'), Kind::File(rules));
    }
    tree.add(b".git/HEAD", Kind::File("ref: refs/heads/main\n".into()));
    tree.add(b".git/objects", Kind::Directory(0o755));
    tree.add(b".git/refs", Kind::Directory(0o755));
    tree
}

#[test]
fn every_search_agrees() {
    let mut random = Random::new(LETTERS.as_bytes(), "? {a,b} {é,*} @(a|S) !(a) [!a]".as_bytes());
    let (mut server, mut matches) = (Server::start(Way::Preloaded), 0);
    for _ in 0..rounds(25) {
        let directory = Directory::with(&tree_with_rules(&mut random));
        for _ in 0..60 {
            let case = Case::new(&mut random, Flags::NOCASE | Flags::PERIOD | Flags::GITIGNORE);
            let (pattern, glob) = (&case.pattern[..], case.glob(&case.pattern, &directory));
            let expected = &unmarked(iterate(glob.clone(), 1));
            matches += expected.len();
            // Two alternatives may spell a directory differently.
            let count = iterate(glob.clone(), 1).len();
            assert!(
                count == expected.len() || pattern.contains(&b'{'),
                "{} repeats",
                show(pattern)
            );
            for extra in [Flags::MARK, Flags::LIMIT, Flags::NOSORT] {
                case.check(
                    &format!("{extra:?}"),
                    iterate(glob.clone().with_flags(extra), 1),
                    expected,
                );
            }
            case.check("on threads", iterate(glob.clone().threads(4), 1), expected);
            let others = (0..12).map(|index| format!("*/none{index}*")).chain(["*/*/none".into()]);
            case.check("in company", iterate(others.fold(glob, Glob::pattern), 1), expected);
            let spelled = case.glob(&bracketed(pattern), &directory);
            case.check("in brackets", iterate(spelled, 1), expected);
            for extra in [Flags::empty(), Flags::MARK | Flags::PARALLEL] {
                let (directory, flags) = (directory.path(), case.flags | extra);
                let answer =
                    server.glob(&Call { directory, locale: "C", home: "", flags, pattern });
                if case.exclusion.is_none() {
                    case.check("by glob", answer.paths, expected);
                }
            }
        }
    }
    assert!(matches as u64 > rounds(3000), "{matches}");
}

/// Text does not show where a link leads, so these trees have none.
#[test]
fn a_matcher_agrees_with_its_search() {
    let mut random = Random::new(LETTERS.as_bytes(), "? {a,b} {é,*} @(a|S) !(a) [!a]".as_bytes());
    let mut matches = 0;
    random.links = false;
    for _ in 0..rounds(20) {
        let (tree, other) = (random.tree(), Directory::new());
        let (directory, all) = (Directory::with(&tree), crate::model::checks::marked_paths(&tree));
        let [list, rules] = ["list", "rules"].map(|name| other.path().join(name));
        std::fs::write(&list, Vec::from_iter(all.iter().cloned()).join(&0)).unwrap();
        std::fs::write(&rules, random.pattern(&["a", "**/b"])).unwrap();
        for _ in 0..30 {
            let (case, prunes) = (Case::new(&mut random, Flags::PERIOD), random.one_in(3));
            let glob = case.glob(&case.pattern, &directory).ignore_file(&rules).prune(prunes);
            let (expected, matcher) =
                (&unmarked(iterate(glob.clone(), 1)), glob.matcher().unwrap());
            matches += expected.len();
            let matching = all.iter().filter(|path| matcher.matches(path).unwrap());
            case.check("by the matcher", matching.cloned(), expected);

            let mut filter = Command::new(env!("CARGO_BIN_EXE_rglob"));
            filter.args(["--filter", "-0", "--extglob", "--ignore-file"]).arg(&rules);
            filter.args(case.flags.contains(Flags::PERIOD).then_some("-H"));
            filter.args(prunes.then_some("--prune")).arg(OsStr::from_bytes(&case.pattern));
            filter.args(
                case.exclusion.iter().flat_map(|text| [OsStr::new("-E"), OsStr::from_bytes(text)]),
            );
            filter.env("LC_ALL", "C.UTF-8").stdin(std::fs::File::open(&list).unwrap());
            let output = filter.current_dir(directory.path()).output().unwrap().stdout;
            let lines = output.split(|&byte| byte == 0).filter(|line| !line.is_empty());
            case.check("by --filter", lines.map(Into::into), expected);
        }
    }
    assert!(matches as u64 > rounds(1000), "{matches}");
}

#[test]
fn answers_that_depend_on_no_detail() {
    let tree = Directory::of(["Z", "[", "_", "a/", "d/l -> ../t", "t/", "İ", "ẞ", "\u{212a}", "ſ"]);
    let find = |pattern: &str, flags| {
        let paths = iterate(Glob::new(pattern).with_flags(flags).base_dir(tree.path()), 1);
        String::from_utf8(paths.join(&b' ')).unwrap()
    };
    assert_eq!(find("{Z..a}", Flags::empty()), "Z [ _ a");
    assert_eq!(find("{Z..a}", Flags::MARK), "Z [ _ a/");
    assert_eq!(find("[İẞ\u{212a}]", Flags::NOCASE), "İ ẞ \u{212a}");
    assert_eq!(find("[S]", Flags::NOCASE), find("S", Flags::NOCASE));
    assert_eq!(find("**/*/**", Flags::empty()).matches("d/l").count(), 1);
    let mut entries = Glob::any_of(["a/**", "a/"]).base_dir(tree.path()).walk().unwrap();
    assert_eq!(entries.next().unwrap().unwrap().pattern_index(), 0);
}
