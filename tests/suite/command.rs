//! The `rglob` command.

use crate::support::disk::Directory;
use crate::support::platform::libraries;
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
        ("!(*.c)", "link|out|src|"),
        ("-0 a*", "a10.c\0a9.c\0"),
        ("-C src *", "s.h|"),
        ("--hidden *i*", ".gitignore|link|"),
        ("--hidden .*", ".gitignore|"),
        ("--ignore-case b.C", "B.c|"),
        ("--exclude *.c --exclude link **", "out|src|src/s.h|"),
        ("--gitignore **/?.?", "B.c|src/s.h|"),
        ("--type d,l --mark *", "link/|out/|src/|"),
        ("--max-depth 1 **/?.c", "B.c|"),
        ("--sort version *.c", "B.c|a9.c|a10.c|"),
        ("--sort alpha -j 2 *.c", "a10.c|a9.c|B.c|"),
    ] {
        assert_eq!(outcome(&mut rglob(&tree, arguments), ""), (0, expected.into()), "{arguments}");
    }
}

#[test]
fn the_order_is_the_users() {
    libraries();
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
    assert!(status == 2 && text.starts_with("a|rglob: loop: Too many levels"), "{text}");
    for arguments in
        ["-C none *", "--confine ../*", "{1..99999999}", "--type x *", "--filter --mark *"]
    {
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
