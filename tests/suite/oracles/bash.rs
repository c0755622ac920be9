//! rglob against bash with `globstar` and `extglob`.

use crate::model::checks::describe;
use crate::model::{Bytes, show, show_all};
use crate::support::disk::Directory;
use crate::support::needs::needs;
use crate::support::platform::Way;
use crate::support::random::{Random, rounds};
use crate::support::run;
use crate::support::server::{Call, Server};
use rglob::Flags;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

/// A word without wildcards comes through whether or not it exists.
const SCRIPT: &str = r#"
    shopt -s globstar extglob nullglob
    while (($#)); do
        shopt "$1" dotglob
        eval "set -- \"\${@:3}\"; paths=($2)"
        for path in "${paths[@]}"; do [[ -e $path || -L $path ]] && printf '%s\0' "$path"; done
        echo
    done"#;

const SYNTAX: &[u8] = b"? [ab] [!a] [[:upper:]] {a,b} {1..3} {a..c} {01..3..2} @(a|b) ?(a) *(a|b?) +([ab]) @(*.*|+(1))";

#[test]
fn globstar_and_extglob() {
    needs!("bash-5.2");
    let (mut server, mut random) =
        (Server::start(Way::Preloaded), Random::new(b"a b . 1 A 01", SYNTAX));
    // bash lets `**/` end at a link to a directory.
    random.links = false;
    let mut matched = 0;
    for _ in 0..rounds(30) {
        let tree = random.tree();
        let directory = Directory::with(&tree);
        let calls: Vec<(Bytes, Flags)> = std::iter::repeat_with(|| {
            let whole = ["*", "**", "**", "!(a)", "!(*b|1)", "a!(b)", "!(!(a*))", "!(a)b"];
            let slash = if random.one_in(6) { "/" } else { "" };
            ([random.pattern(&whole), slash.into()].concat(), random.flags(Flags::PERIOD))
        })
        .filter(|(pattern, _)| !is_listed_difference(pattern))
        .take(200)
        .collect();
        let mut bash = Command::new("bash");
        bash.args(["-c", SCRIPT, "bash"]).current_dir(directory.path()).env("LC_ALL", "C");
        for (pattern, flags) in &calls {
            bash.arg(if flags.is_empty() { "-u" } else { "-s" }).arg(OsStr::from_bytes(pattern));
        }
        let answers = super::answers(&run(&mut bash));
        assert_eq!(answers.len(), calls.len());
        for ((pattern, flags), mut expected) in calls.into_iter().zip(answers) {
            let flags = flags | Flags::STAR | Flags::EXTGLOB | Flags::BRACE;
            let mut found = server
                .glob(&Call {
                    directory: directory.path(),
                    locale: "C",
                    home: "",
                    flags,
                    pattern: &pattern,
                })
                .paths;
            // bash can repeat a path for a second `**`, and drops the slash of `a/` in `*/**`.
            if pattern.windows(3).any(|stars| stars == b"/**") {
                for paths in [&mut found, &mut expected] {
                    paths.iter_mut().for_each(|path| {
                        path.truncate(path.len() - usize::from(path.ends_with(b"/")))
                    });
                    paths.sort();
                    paths.dedup();
                }
            }
            assert_eq!(
                show_all(&found),
                show_all(&expected),
                "{} with {flags:?} on {:?}",
                show(&pattern),
                describe(&tree)
            );
            matched += u64::from(!found.is_empty());
        }
    }
    assert!(matched > rounds(30) * 50);
}

fn is_listed_difference(pattern: &[u8]) -> bool {
    pattern.split(|&byte| byte == b'/').any(|part| part == b"***")
}
