//! The `rglob` command.

use crate::support::disk::Directory;
use crate::support::needs::needs;
use crate::support::shell::{check_typed, typed};
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::process::{Command, Stdio};
use std::ptr::{null, null_mut};

fn rglob(tree: &Directory, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rglob"));
    command.args(arguments.split(' ')).current_dir(tree.path()).env("LC_ALL", "C.UTF-8");
    command
}

/// The exit status, and standard output and error with `|` for each newline.
fn outcome(command: &mut Command, input: &str) -> (i32, String) {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap().replace('\n', "|"),
    )
}

#[test]
fn options() {
    let tree = Directory::of([
        ".gitignore = out",
        "B.c",
        "a10.c",
        "a9.c",
        "link -> src",
        "out/o.c",
        "src/s.h",
    ]);
    for (arguments, expected) in [
        ("**/*.{h,c} B.c", "B.c|a10.c|a9.c|out/o.c|src/s.h|"),
        ("B* ./B.c", "./B.c|B.c|"),
        ("!(*.c)", "link|out|src|"),
        ("-0 a*", "a10.c\0a9.c\0"),
        ("-C src *", "s.h|"),
        ("--hidden *i*", ".gitignore|link|"),
        ("--hidden .*", ".gitignore|"),
        ("--ignore-case b.C", "B.c|"),
        ("--exclude *.c --exclude link **", "out|src|src/s.h|"),
        ("--gitignore **/?.?", "B.c|src/s.h|"),
        ("--type d,l --mark *", "link/|out/|src/|"),
        ("--xtype d *", "link|out|src|"),
        ("--max-depth 1 **/?.c", "B.c|"),
        ("--sort version *.c", "B.c|a9.c|a10.c|"),
        ("--sort alpha -j 2 *.c", "a10.c|a9.c|B.c|"),
    ] {
        assert_eq!(outcome(&mut rglob(&tree, arguments), ""), (0, expected.into()), "{arguments}");
    }
}

#[test]
fn the_order_is_the_users() {
    needs!("locale en_US.UTF-8");
    let tree = Directory::of(["B", "a", "é"]);
    assert_eq!(outcome(rglob(&tree, "?").env("LC_ALL", "en_US.UTF-8"), "").1, "a|B|é|");
    assert_eq!(
        outcome(rglob(&tree, "--sort bytes ?").env("LC_ALL", "en_US.UTF-8"), "").1,
        "B|a|é|"
    );
}

#[test]
fn exit_status() {
    let tree = Directory::of(["a", "loop -> loop"]);
    assert_eq!(outcome(&mut rglob(&tree, "b* none/*"), ""), (1, String::new()));
    let (status, text) = outcome(&mut rglob(&tree, "a loop/*"), "");
    let cause = std::io::Error::from_raw_os_error(libc::ELOOP);
    assert_eq!((status, text), (2, format!("a|rglob: loop: {cause}|")));
    for arguments in ["-C none *", "{1..99999999}", "--type x *", "--filter --mark *"] {
        let (status, text) = outcome(&mut rglob(&tree, arguments), "");
        assert!(status == 2 && !text.is_empty(), "{arguments}");
    }
    let full = File::create("/dev/full").unwrap();
    assert_eq!(
        rglob(&tree, "a").stdout(full).stderr(Stdio::null()).status().unwrap().code(),
        Some(2)
    );
}

#[test]
fn confinement() {
    needs!("openat2", "bash", "git");
    let (status, text) = outcome(&mut rglob(&Directory::new(), "--confine ../*"), "");
    assert_eq!((status, &*text), (2, "rglob: ..: the path leaves the base directory|"));
    let script =
        "git init -q; echo /src/gen >.gitignore; rglob --gitignore --confine -C src '**/*.c'";
    assert_eq!(typed(script), "a.c 0 0");
}

#[test]
fn filter() {
    let tree = Directory::new();
    let filter = |arguments: &str, input| {
        outcome(&mut rglob(&tree, &format!("--filter {arguments}")), input)
    };
    assert_eq!(filter("**/*.c */", "z/a.c\na.h\n\ndir/\n./b.c"), (0, "z/a.c|dir/|./b.c|".into()));
    assert_eq!(filter("*.c", "\u{feff}a.c\r\nb.c\r\n"), (0, "a.c|b.c|".into()));
    assert_eq!(filter("-0 *.c", "a\nb.c\0c.h\0"), (0, "a|b.c\0".into()));
    assert_eq!(filter("*.c", "a.h\n"), (1, String::new()));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let (tree, (reader, writer)) =
        (Directory::of(["a"]), std::os::unix::net::UnixStream::pair().unwrap());
    drop(reader);
    let output = rglob(&tree, "*").stdout(std::os::fd::OwnedFd::from(writer)).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn a_terminal_gets_no_control_characters() {
    needs!("locale C.UTF-8");
    let tree = Directory::of(["\x1b[2J\n\u{9b}\u{202e}\\é"]);
    let (mut screen, mut terminal) = (0, 0);
    // SAFETY: the call fills in two new descriptors, which nothing else owns.
    let (mut screen, terminal) = unsafe {
        assert_eq!(
            libc::openpty(&raw mut screen, &raw mut terminal, null_mut(), null(), null()),
            0
        );
        (File::from_raw_fd(screen), File::from_raw_fd(terminal))
    };
    assert!(rglob(&tree, "*").stdout(terminal.try_clone().unwrap()).status().unwrap().success());
    let expected = "\\x1b[2J\\n\\xc2\\x9b\\xe2\\x80\\xae\\\\é\r\n".as_bytes();
    let mut shown = vec![0; expected.len()];
    screen.read_exact(&mut shown).unwrap();
    assert_eq!(shown, expected);
}

#[test]
fn an_exclusion_works_however_it_is_spelled() {
    needs!("bash");
    for exclude in [
        "src/gen",
        "./src/gen/",
        "/src/gen",
        "$PWD/src/gen",
        "../top/src/g*",
        "'~/../top/src/gen'",
        "lib/../src/gen/**",
    ] {
        for (start, shown) in [
            ("src", "src"),
            ("./src", "./src"),
            ("$PWD/src", "@/top/src"),
            ("../top/src", "../top/src"),
        ] {
            assert_eq!(
                typed(&format!("set -f; rglob -E {exclude} {start}/**/*.c")),
                format!("{shown}/a.c 0 0"),
                "{exclude}"
            );
        }
    }
    check_typed(&[
        ("rglob -E /src '**/*.c'", "lib/src/s.c 0 0"),
        ("rglob -E '{./src/gen,./lib}' '**/*.c'", "src/a.c 0 0"),
        ("rglob -E top -E gen $PWD/'src/**/*.c'", "@/top/src/a.c 0 0"),
        ("mkdir src/gen/src; rglob --prune '**/src'", "lib/src src 0 0"),
        ("rglob -E \"${PWD%/*}\" 'src/*.c'", "src/a.c 0 0"),
        ("cd ../link; rglob -E $PWD/src/gen 'src/**/*.c'", "src/a.c 0 0"),
        ("rglob -C src -E $PWD/src/gen '**/*.c'", "a.c 0 0"),
    ]);
}

#[test]
fn a_link_and_its_parent_do_not_cancel() {
    needs!("bash");
    for (arguments, expected) in [
        ("-E ./b.c 'l/../*.c'", "l/../b.c 0 0"),
        ("-E ./b.c '[l]/./../*.c' 'l/sub/../../*.c'", "l/./../b.c l/sub/../../b.c 0 0"),
        ("-E ./b.c $PWD/'l/../*.c'", "@/top/l/../b.c 0 0"),
        ("-E ./b.c 'src/../*.c' 'src/gen/../../*.c'", "1 0"),
        ("-E 'l/**/b.c' 'l/../*.c'", "l/../b.c 0 0"),
        ("--ignore-file <(echo /b.c) 'l/../*.c'", "l/../b.c 0 0"),
        ("-E l/../b.c '*.c' 'l/../*.c'", "b.c 0 0"),
        ("-C .. -E 'top/\\l/sub/../../b.c' 'top/*.c'", "top/b.c 0 0"),
        ("-E none/../b.c '*.c'", "1 0"),
        ("-E '*/../b.c' '*/../*.c'", "1 0"),
        ("-E b.c 'l/../*.c'", "1 0"),
        ("-E l/x 'l/../src/../*.c' -E l/../b.c", "1 0"),
        ("--filter -E ./b.c '**' <<<l/../b.c", "1 0"),
    ] {
        let setup = "ln -s lib/src l; mkdir l/sub; touch b.c lib/b.c";
        assert_eq!(typed(&format!("{setup}; rglob {arguments}")), expected, "{arguments}");
    }
}

#[test]
fn gits_configuration_applies() {
    needs!("bash", "git");
    for (setup, expected) in [
        ("echo gen >~/.config/git/ignore", "src/a.c 0 0"),
        ("git config --global core.excludesFile '~/mine'; echo /src/gen >~/mine", "src/a.c 0 0"),
        ("git config core.ignoreCase true; echo GEN >.gitignore", "src/a.c 0 0"),
        (
            "git config --global includeIf.onbranch:main.path ~/more
            git config -f ~/more core.excludesFile ~/mine; echo gen >~/mine",
            "src/a.c 0 0",
        ),
        (
            "git config extensions.worktreeConfig true
            git config --worktree core.excludesFile ~/mine; echo gen >~/mine",
            "src/a.c 0 0",
        ),
        (
            "mv .git ~/d; echo gen >~/d/info/exclude; export GIT_DIR=~/d GIT_WORK_TREE=$PWD",
            "src/a.c 0 0",
        ),
        (
            "touch src/gen/h.c; echo gen >.gitignore; git add -f src/gen/g.c",
            "src/a.c src/gen/g.c 0 0",
        ),
        ("echo gen >.gitignore; echo [ >~/.gitconfig", "src/a.c 2 1"),
        (
            "echo gen >~/mine; git config core.excludesFile ~/mine; export GIT_CONFIG=/dev/null",
            "src/a.c 0 0",
        ),
        ("echo gen >.gitignore; echo junk >../.git", "src/a.c 0 0"),
        ("echo gen >.gitignore; mkdir ../.git", "src/a.c 0 0"),
        ("echo gen >~/.config/git/ignore; PATH=/none", "src/a.c 0 0"),
        ("mkfifo src/.gitignore; git config core.excludesFile src/.gitignore", ALL_SOURCES),
        ("git add .; git config core.fsmonitor 'touch src/ran.c #'", ALL_SOURCES),
    ] {
        for option in ["--gitignore", "--git"] {
            let script = format!("git init -qb main; {setup}; rglob {option} 'src/**/*.c'");
            assert_eq!(typed(&script), expected, "{setup}");
        }
    }
}

const ALL_SOURCES: &str = "src/a.c src/gen/g.c 0 0";

#[test]
fn nothing_in_a_repository_gets_run() {
    needs!("bash", "git");
    for path in [":$PATH", ".:$PATH", "bin:$PATH", ".", ""] {
        let trap = r"mkdir lib/bin; printf '#!/bin/sh\n>~/ran\n' | tee lib/git >lib/bin/git; chmod +x lib/{,bin/}git";
        for search in ["--git 'lib/*/*.c'", "--git -C lib '*/*.c'"] {
            let script =
                format!("git init -q lib; {trap}; PATH={path} rglob {search} >/dev/null; ls ~");
            assert_eq!(typed(&script), "0 0", "{path}");
        }
        let from_inside =
            format!("git init -q lib; {trap}; cd lib; PATH={path} rglob --git '*/*.c'; ls ~");
        assert_eq!(typed(&from_inside), "src/s.c 0 0", "{path}");
    }
}

#[test]
fn the_list_is_whole_or_the_status_is_2() {
    needs!("bash", "git");
    let setup = "git init -q; git add .; echo gen >.gitignore";
    let search = "rglob --git 'src/**/*.c'";
    let killed =
        r"mkdir ~/bin; printf '#!/bin/sh\nkill -9 $$\n' >~/bin/git; chmod +x ~/bin/git; PATH=~/bin";
    check_typed(&[
        (&format!("{setup}; trap '' CHLD; exec $0 --git 'src/**/*.c'"), ALL_SOURCES),
        (&format!("{setup}; echo damaged >.git/index; {search}"), "src/a.c 2 1"),
        (&format!("{setup}; {killed}; {search}"), "src/a.c 2 1"),
    ]);
    for descriptors in 4..24 {
        let outcome = typed(&format!("{setup}; ulimit -n {descriptors}; {search}"));
        assert!(
            outcome == ALL_SOURCES || outcome.rsplit(' ').nth(1) == Some("2"),
            "{descriptors}: {outcome}"
        );
    }
}

/// A git that runs the real one, and says `message` in place of what that says when it fails.
fn git_that_says(message: &str) -> String {
    let script = format!(
        r#"$(command -v git) \"\$@\" 2>/dev/null || {{ s=\$?; printf '{message}' >&2; exit \$s; }}"#
    );
    format!(
        "mkdir ~/bin; echo \"#!/bin/sh\n{script}\" >~/bin/git; chmod +x ~/bin/git; PATH=~/bin:$PATH"
    )
}

#[test]
fn what_git_can_tell_is_kept() {
    needs!("bash", "git");
    let inner = "git init -q lib; echo '*.c' >lib/.gitignore; git -C lib add -f src/s.c";
    let outer = "git init -q; git add lib/src; git init -q lib; echo '*.c' >lib/.gitignore";
    let too_new = "config core.repositoryFormatVersion 99";
    let search = "rglob --git -C lib '**/*.c'";
    let reworded = git_that_says("fatal: reworded");
    let hinting = git_that_says(r"hint: first\nfatal: reason\nhint: last\n");
    check_typed(&[
        (&format!("{inner}; git init -q; git {too_new}; {search}"), "src/s.c 2 1"),
        (&format!("{outer}; git -C lib {too_new}; {search}"), "src/s.c 2 1"),
        (&format!("{inner}; echo 'gitdir: /none' >.git; {reworded}; {search}"), "src/s.c 0 0"),
        (&format!("{inner}; mkdir .git; {reworded}; {search}"), "src/s.c 0 0"),
        (
            &format!(
                "{inner}; echo x >lib/.git/index; {hinting}; {search} 2>&1 | grep -o 'says.*'"
            ),
            "says: fatal: reason 0 0",
        ),
    ]);
}

#[test]
fn variables_for_pathspecs_do_no_harm() {
    needs!("bash", "git");
    let setup = "git init -q; echo '*.o' >lib/.gitignore; git add .
        git -c user.name=n -c user.email=n@example.org commit -qm m
        git sparse-checkout set src; mkdir -p lib; touch lib/n.{c,o}";
    for kind in ["GLOB", "NOGLOB", "ICASE", "LITERAL"] {
        let script = format!("{setup}; GIT_{kind}_PATHSPECS=1 rglob --git 'lib/n.*'");
        assert_eq!(typed(&script), "lib/n.c 0 0", "{kind}");
    }
}

#[test]
fn no_repository_is_sought_above_a_ceiling() {
    needs!("bash", "git");
    for (ceiling, search, expected) in [
        ("$PWD", "-C src 'gen/*'", "gen/g.c 0 0"),
        ("/none:$HOME/../link/", "-C src 'gen/*'", "gen/g.c 0 0"),
        ("$PWD/src", "-C src/gen '*'", "g.c 0 0"),
        ("$PWD/src", "-C src 'gen/*'", "1 0"),
        ("$PWD", "$PWD/'src/gen/*'", "1 0"),
        ("${PWD%/*}", "-C src 'gen/*'", "1 0"),
        (".", "-C src 'gen/*'", "1 0"),
    ] {
        let setup = format!("git init -q; echo gen >.gitignore; GIT_CEILING_DIRECTORIES={ceiling}");
        assert_eq!(typed(&format!("{setup} rglob --git {search}")), expected, "{ceiling} {search}");
    }
}

#[test]
fn one_file_system() {
    needs!("bash");
    let setup = "ln -s /proc/sys/kernel src/k; rglob --one-file-system";
    check_typed(&[
        (&format!("{setup} 'src/***/{{a.c,ostype}}'"), "src/a.c 0 0"),
        (&format!("{setup} 'src/*/ostype' '*/k/ostype' '*/k/ost*' 'src/?'"), "src/k 0 0"),
        (
            &format!("{setup} 'src/k/ostyp?' '/proc/*/*/ostype'"),
            "/proc/sys/kernel/ostype src/k/ostype 0 0",
        ),
        (&format!("{setup} '/pro[c]' '/pro[c]/sys'"), "/proc 0 0"),
    ]);
}

#[test]
fn rules_hold_by_any_route() {
    needs!("bash", "git");
    for (search, expected) in [
        ("'l/**/*.c'", "l/a.c 0 0"),
        ("'[l]/**/*.c'", "l/a.c 0 0"),
        ("'l/**/*.c' 'none*'", "l/a.c 0 0"),
        ("-C .. 'link/l/**/*.c'", "link/l/a.c 0 0"),
    ] {
        let setup = "git init -q; echo /src/gen >.gitignore; ln -s src l";
        assert_eq!(typed(&format!("{setup}; rglob --gitignore {search}")), expected, "{search}");
    }
}

/// fakeroot lets any user give files away. In a user namespace, it must not try the real `chown`.
#[test]
fn a_strangers_repository_above_the_start_has_no_say() {
    needs!("bash", "git", "fakeroot");
    for (owned, expected) in [("../.git", "a.c 0 0"), ("../.git .", "1 0"), ("gen", "1 0")] {
        let search =
            format!("FAKEROOTDONTTRYCHOWN=1 chown 12345 {owned}; PATH=/none $0 --gitignore \\*.c");
        let script =
            format!("git init -q; echo '*' >.gitignore; cd src; fakeroot sh -c '{search}' $0");
        assert_eq!(typed(&script), expected, "{owned}");
    }
}

#[test]
fn a_named_ignore_file_is_read_to_its_end() {
    needs!("bash");
    check_typed(&[
        ("echo gen/ >skip; rglob --ignore-file skip 'src/**/*.c'", "src/a.c 0 0"),
        ("rglob --ignore-file <(sleep 0.3; echo gen) 'src/**/*.c'", "src/a.c 0 0"),
        ("mkfifo f; (sleep 0.3; echo gen >f) & rglob --ignore-file f 'src/**/*.c'", "src/a.c 0 0"),
        ("rglob --ignore-file none '*'", "2 1"),
    ]);
}

#[test]
fn utf_16_is_an_error_that_says_so() {
    needs!("bash");
    for text in [r"\xff\xfea\0\n\0", r"\xfe\xff\0a\0\n", r"a\0\n\0", r"\0a\0\n"] {
        let setup = format!("printf '{text}' >file; set -o pipefail");
        for arguments in ["--ignore-file file src", "--filter a <file"] {
            let script = format!("{setup}; rglob {arguments} 2>&1 | grep -o UTF-16");
            assert_eq!(typed(&script), "UTF-16 2 0", "{script}");
        }
    }
}

#[test]
fn names_with_syntax_in_them() {
    needs!("bash");
    check_typed(&[
        ("touch 'photo (1).png'; rglob '**/*(1)*'", "2 1"),
        ("rglob -E '*(1)' '*' 2>&1 | grep -oF '*\\('", "*\\( 0 0"),
        ("rglob '*(1)' 2>&1 | grep -o -e --extglob", "--extglob 0 0"),
        ("touch 'photo (1).png'; rglob '**/*\\(1\\)*'", "photo (1).png 0 0"),
        ("touch f200; rglob --extglob 'f2*(0)'", "f200 0 0"),
        ("mkdir '{{n}}'; touch '{{n}}/x{}.py'; rglob '{{n}}/x{}.*'", "{{n}}/x{}.py 0 0"),
        ("touch up; rglob '@(a/b|up)'", "up 0 0"),
        ("touch '~$a' b; rglob '~$*'", "~$a 0 0"),
        ("touch '~$a' b; rglob -E '~$*' -t f '*'", "b 0 0"),
        ("rglob '~no-such-user'", "1 0"),
        (
            "rglob -E '!lib/src/**' '*' 2>&1 | grep -oF -e --ignore-file -e '\\!'",
            "--ignore-file \\! 0 0",
        ),
        ("rglob -E '!lib' '*'", "2 1"),
        ("touch '!a'; rglob -E '\\!a' -E '!(lib|?a)' '*'", "lib 0 0"),
        ("touch ./-rf; rglob '*f'", "./-rf 0 0"),
    ]);
}

#[test]
fn a_filter_among_other_programs() {
    needs!("bash", "git");
    check_typed(&[
        (
            "printf '%s\\n' /usr/x.c src//a.c src/gen/g.c | rglob --filter -E gen '**/*.c'",
            "/usr/x.c src//a.c 0 0",
        ),
        (
            "coproc rglob --filter '*'; echo a >&${COPROC[1]}; read -t 60 -u ${COPROC[0]} line; echo $line",
            "a 0 0",
        ),
        ("printf '%s\\n' src/a lib/src/b | rglob --filter -E 'src/**' '**'", "lib/src/b 0 0"),
        ("printf '%s\\n' a gen/b | rglob --filter --ignore-file <(echo gen/) '**'", "a 0 0"),
        ("printf 'a.c\\r\\nb\\r\\n' | rglob --filter -E '*.c' '*'", "b 0 0"),
        (
            "git init -q; touch é.c è.c a.c; git add ?*.c; git ls-files | rglob --filter '*.c'",
            "a.c 2 1",
        ),
        (
            "git init -q; touch é.c; git add é.c; git ls-files -z | rglob -0 --filter '*.c' | tr '\\0' ' '",
            "é.c 0 0",
        ),
        ("echo '\"a b\"' | rglob --filter '*'", "\"a b\" 0 0"),
        ("rglob '**' >&-", "2 1"),
        ("rglob --filter '*' </dev/zero", "2 1"),
        ("rglob '*' 1</dev/null", "2 1"),
        ("rglob --help >/dev/full", "2 1"),
    ]);
}
