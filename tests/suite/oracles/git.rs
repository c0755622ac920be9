//! GITIGNORE against `git ls-files --others --exclude-standard`.

use crate::model::checks::describe;
use crate::model::memory::Kind;
use crate::model::{Bytes, show_all};
use crate::support::disk::{Directory, unprivileged};
use crate::support::random::{Random, rounds};
use crate::support::run;
use rglob::{FileType, Flags, Glob};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Command;

fn ignore_file(random: &mut Random) -> Bytes {
    let mut text: Bytes = if random.one_in(5) { "\u{feff}".into() } else { Bytes::new() };
    for _ in 0..random.rng.u32(1..5) {
        text.extend(
            random.rng.choice(["", "", "", "!", "!", "/", "!/", "#", "\\!"]).unwrap().bytes(),
        );
        let rule =
            if random.one_in(2) { random.name() } else { random.pattern(&["*", "**", "***"]) };
        // Against its own manual, git reads `a**/b` as `a` and `**/b`.
        if rule
            .split(|byte| b"?[\\".contains(byte))
            .next()
            .unwrap()
            .windows(3)
            .any(|text| text[0] != b'/' && text[1..] == *b"**")
        {
            text.push(b'?');
        }
        text.extend(rule);
        text.extend(random.rng.choice(["", "", "", "/", "  ", "/ ", "\\ "]).unwrap().bytes());
        text.extend(random.rng.choice(["\n", "\n", "\r\n", "\n\n"]).unwrap().bytes());
    }
    if random.one_in(3) {
        text.pop();
    }
    text
}

fn git(directory: &Path, arguments: &str) -> Bytes {
    let mut git = Command::new("git");
    git.env_clear().env("PATH", std::env::var("PATH").unwrap()).env("GIT_CONFIG_NOSYSTEM", "1");
    run(git.args(arguments.split(' ')).current_dir(directory))
}

#[test]
fn leaves_out_what_git_ignores() {
    let mut random = Random::new(
        b"a b . ! # [ \\ \xc3\xa9",
        b"? [ab] [!a] [^/] [b-a] [[:alpha:]] [![:no:]] [[:aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa:] **\\/ [a \\a",
    );
    random.letters.insert(3, b" ".into());
    for _ in 0..rounds(300) {
        let mut tree = random.tree();
        let is_directory = |(_, kind): &(&Vec<Bytes>, &Kind)| matches!(kind, Kind::Directory(_));
        let directories: Vec<Vec<Bytes>> =
            tree.files.iter().filter(is_directory).map(|(names, _)| names.clone()).collect();
        for names in directories.iter().filter(|names| names.len() < 3) {
            if names.is_empty() || random.one_in(3) {
                tree.files.insert(
                    [&names[..], &[".gitignore".into()]].concat(),
                    Kind::File(ignore_file(&mut random)),
                );
            }
        }
        tree.add(b".git/info/exclude", Kind::File(ignore_file(&mut random)));
        let repository = Directory::with(&tree);
        git(repository.path(), "init --quiet --template=");
        let case_blind = random.one_in(4);
        git(repository.path(), &format!("config core.ignoreCase {case_blind}"));
        for start in [&directories[0], random.rng.choice(&directories).unwrap()]
            .map(|names| names.join(&b'/'))
        {
            let path = repository.path().join(OsStr::from_bytes(&start));
            let expected = super::answers(
                &[git(&path, "ls-files -z --others --exclude-standard"), b"\n".into()].concat(),
            );
            let glob = Glob::new("**")
                .flags(Flags::STAR | Flags::PERIOD | Flags::GITIGNORE)
                .case_blind_rules(case_blind)
                .base_dir(&path);
            let entries =
                glob.file_type(FileType::File).file_type(FileType::Symlink).walk().unwrap();
            let found: Vec<Bytes> = entries.map(|entry| entry.unwrap().as_bytes().into()).collect();
            assert_eq!(
                show_all(&found),
                show_all(&expected[0]),
                "from {} on {:#?}",
                start.escape_ascii(),
                describe(&tree)
            );
        }
    }
}

#[test]
fn a_linked_work_tree_has_the_exclusions_of_its_repository() {
    let top = Directory::of(["main/.git/info/exclude = *.o"]);
    let main = top.path().join("main");
    git(&main, "init --quiet");
    git(
        &main,
        "-c user.name=test -c user.email=test@example.invalid commit --quiet --allow-empty -m start",
    );
    git(&main, "worktree add --quiet ../linked");
    ["a.c", "a.o"]
        .iter()
        .for_each(|name| std::fs::write(top.path().join("linked").join(name), "").unwrap());
    let entries =
        Glob::new("linked/*").flags(Flags::GITIGNORE).base_dir(top.path()).walk().unwrap();
    assert_eq!(
        entries.map(|entry| entry.unwrap().path().to_owned()).collect::<Vec<_>>(),
        [Path::new("linked/a.c")]
    );
}

#[test]
fn only_what_git_takes_for_a_repository_is_one() {
    let top = Directory::of([
        ".gitignore = *.o",
        "empty/.git/",
        "empty/a.o",
        "stale/.git = gitdir: none",
        "stale/a.o",
        "real/a.o",
    ]);
    git(top.path(), "init --quiet");
    git(top.path(), "init --quiet real");
    let entries = Glob::new("*/*").flags(Flags::GITIGNORE).base_dir(top.path()).walk().unwrap();
    assert_eq!(
        Vec::from_iter(entries.map(|entry| entry.unwrap().into_path())),
        [Path::new("real/a.o")]
    );
    assert_eq!(git(top.path(), "ls-files --others --exclude-standard"), b".gitignore\nreal/\n");
}

#[test]
fn rules_above_a_search_only_parent_apply() {
    let top = Directory::of([
        ".gitignore = /locked/in/*.o",
        "locked/in/a.c",
        "locked/in/a.o",
        "locked/ mode=111",
    ]);
    git(top.path(), "init --quiet");
    let glob = Glob::new("*").flags(Flags::GITIGNORE).base_dir(top.path().join("locked/in"));
    let found = unprivileged(|| {
        Vec::from_iter(glob.walk().unwrap().map(|entry| entry.unwrap().into_path()))
    });
    assert_eq!(found, [Path::new("a.c")]);
}
