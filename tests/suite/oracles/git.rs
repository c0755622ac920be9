//! GITIGNORE against `git ls-files --others --exclude-standard`.

use crate::model::checks::describe;
use crate::model::memory::Kind;
use crate::model::{Bytes, show_all};
use crate::support::disk::Directory;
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
    let mut random =
        Random::new(b"a b . ! # [ \\ \xc3\xa9", b"? [ab] [!a] [^/] [b-a] [[:alpha:]] [a \\a");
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
        for start in [&directories[0], random.rng.choice(&directories).unwrap()]
            .map(|names| names.join(&b'/'))
        {
            let path = repository.path().join(OsStr::from_bytes(&start));
            let expected = super::answers(
                &[git(&path, "ls-files -z --others --exclude-standard"), b"\n".into()].concat(),
            );
            let glob = Glob::new("**")
                .flags(Flags::STAR | Flags::PERIOD | Flags::GITIGNORE)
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
