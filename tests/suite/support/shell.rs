//! The command, as it is typed into bash.

use super::disk::Directory;
use std::process::{Command, Stdio};

/// What a script prints, on one line, then its status and the number of lines on standard error.
pub fn typed(script: &str) -> String {
    let tree = Directory::of([
        "home/.config/git/",
        "top/src/a.c",
        "top/src/gen/g.c",
        "top/lib/src/s.c",
        "link -> top",
    ]);
    let mut shell = Command::new("bash");
    let script = format!("rglob() {{ \"$0\" \"$@\"; }}; cd top; {script}");
    shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_rglob")])
        .current_dir(tree.path())
        .stdin(Stdio::null());
    shell
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .env("HOME", tree.path().join("home"))
        .env("GIT_CONFIG_NOSYSTEM", "1");
    let output = shell.output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    let out = out.replace(tree.path().to_str().unwrap(), "@").replace('\n', " ");
    format!("{out}{} {}", output.status.code().unwrap(), errors.lines().count())
}

pub fn check_typed(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        assert_eq!(typed(script), *expected, "{script}");
    }
}
