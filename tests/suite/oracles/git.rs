//! GITIGNORE and the command's `--gitignore` against `git ls-files --exclude-standard`.

use crate::model::checks::describe;
use crate::model::memory::Kind;
use crate::model::{Bytes, show_all};
use crate::support::disk::{Directory, unprivileged};
use crate::support::needs::needs;
use crate::support::random::{Random, rounds};
use crate::support::run;
use rglob::{FileType, Flags, Glob};
use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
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
    needs!("git");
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

fn listed(directory: &Path, options: &str) -> Vec<String> {
    let text = String::from_utf8(git(directory, &format!("ls-files -z {options}"))).unwrap();
    text.split_terminator('\0').map(Into::into).collect()
}

/// The files that git tracks or would add, in the repository at `root` and in those inside it.
/// `inner_roots` are the tracked directories that have since got a repository of their own.
fn kept_by_git(top: &Path, root: &str, inner_roots: &[String]) -> BTreeSet<String> {
    let directory = top.join(root);
    let is_inside =
        |path: &str| inner_roots.iter().any(|inner| inner != root && path.starts_with(inner));
    let in_top =
        |options| listed(&directory, options).into_iter().map(|path| format!("{root}{path}"));
    let others = in_top("--others --exclude-standard").filter(|path| !is_inside(path));
    let mut kept = BTreeSet::new();
    for path in in_top("--cached").chain(others) {
        if top.join(&path).is_dir() {
            kept.extend(kept_by_git(top, &format!("{}/", path.trim_end_matches('/')), &[]));
        } else if top.join(&path).exists() {
            kept.insert(path);
        }
    }
    for inner in inner_roots.iter().filter(|inner| *inner != root) {
        kept.extend(kept_by_git(top, inner, &[]));
    }
    kept
}

/// Fills a directory with files and rules, and returns the paths of the files.
fn fill(random: &mut Random, directory: &Path) -> Vec<&'static str> {
    let files = ["a.c", "a.o", "s/b.c", "s/b.o", ".gitignore", "s/.gitignore"];
    fs::create_dir_all(directory.join("s")).unwrap();
    for file in files {
        let rules = ["*.o", "*.c", "/a.*", "s/", "!b.o", "x", "/y/", "z/s", "", "", ""];
        let text = [(); 2].map(|()| random.rng.choice(rules).unwrap()).join("\n");
        fs::write(directory.join(file), text).unwrap();
    }
    files.into()
}

fn commit_some(random: &mut Random, directory: &Path, files: &[&str]) {
    let some = Vec::from_iter(files.iter().copied().filter(|_| random.one_in(2)));
    git(directory, format!("add --force a.c {}", some.join(" ")).trim_end());
    git(directory, "-c user.name=test -c user.email=test@example.invalid commit --quiet -m files");
    // A sparse checkout does this to the files that it leaves out.
    for &file in some.iter().filter(|file| file.ends_with(".gitignore")) {
        if random.one_in(2) {
            git(directory, &format!("update-index --skip-worktree {file}"));
        }
        if random.one_in(2) {
            fs::remove_file(directory.join(file)).unwrap();
        }
    }
}

#[test]
fn the_command_keeps_what_git_tracks_or_would_add() {
    needs!("git");
    let mut random = Random::new(b"a", b"?");
    for round in 0..rounds(40) {
        let home = Directory::of(["main/.git/info/exclude = b.c", "rules = a.o"]);
        let mut top = home.path().join("main");
        git(&top, "init --quiet --template=");
        let mut command = Command::new(env!("CARGO_BIN_EXE_rglob"));
        command.env_clear().env("PATH", env!("PATH")).env("GIT_CONFIG_NOSYSTEM", "1");
        if random.one_in(3) {
            git(
                &top,
                "-c user.name=test -c user.email=test@example.invalid commit --quiet --allow-empty -m start",
            );
            git(&top, "worktree add --quiet ../linked");
            // A hook is run with this.
            command.env("GIT_DIR", top.join(".git/worktrees/linked"));
            top = home.path().join("linked");
        }
        if random.one_in(3) {
            git(&top, &format!("config core.excludesFile {}/rules", home.path().display()));
            command.env("GIT_CONFIG", "/dev/null");
        }
        let files = fill(&mut random, &top);
        commit_some(&mut random, &top, &files);
        let mut inner_roots = Vec::new();
        for name in ["x", "y", "z"] {
            let inner = top.join(name);
            let files = fill(&mut random, &inner);
            let kind =
                random.rng.choice(["submodule", "untracked", "tracked", "bad HEAD"]).unwrap();
            if kind == "tracked" {
                git(&inner, "add --force a.o s/b.c");
                inner_roots.push(format!("{name}/"));
            }
            git(&inner, "init --quiet --template=");
            commit_some(&mut random, &inner, &files);
            if kind == "submodule" {
                git(&top, &format!("add --force --no-warn-embedded-repo {name}"));
            } else if kind == "bad HEAD" {
                fs::write(
                    inner.join(".git/HEAD"),
                    random.rng.choice(["", "main", "ref: main"]).unwrap(),
                )
                .unwrap();
            }
        }
        let expected = kept_by_git(&top, "", &inner_roots);
        let start = random.rng.choice(["", "", "s/", "x/", "y/s/"]).unwrap();
        let output = command
            .args(["--git", "-H", "-tf", &format!("{start}**")])
            .current_dir(&top)
            .output()
            .unwrap();
        let found = BTreeSet::from_iter(
            String::from_utf8(output.stdout).unwrap().lines().map(String::from),
        );
        let expected =
            BTreeSet::from_iter(expected.into_iter().filter(|path| path.starts_with(start)));
        assert_eq!((found, output.stderr), (expected, Vec::new()), "round {round}");
    }
}

#[test]
fn a_linked_work_tree_has_the_exclusions_of_its_repository() {
    needs!("git");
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
    needs!("git");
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
    needs!("git");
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
