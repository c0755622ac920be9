//! rglob against Perl's `File::Glob`.

use crate::model::checks::describe;
use crate::model::memory::Memory;
use crate::model::{Bytes, show, show_all};
use crate::support::disk::Directory;
use crate::support::needs::needs;
use crate::support::platform::Way;
use crate::support::random::{Random, rounds};
use crate::support::run;
use crate::support::server::{Call, Server};
use rglob::{Errno, FileSystem, Flags};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

const SCRIPT: &str = r#"
    use File::Glob qw(:bsd_glob csh_glob);
    while (my ($names, $pattern) = splice @ARGV, 0, 2) {
        my $flags = GLOB_QUOTE;
        $flags |= &{"GLOB_$_"}() for grep { !/CSHRULES|WORDS/ } split ' ', $names;
        print "$_\0" for $names =~ /WORDS/ ? csh_glob($pattern) : bsd_glob($pattern, $flags);
        print "\n";
    }"#;

/// Perl gives up at one, and returns what it has so far.
fn without_link_loops(mut tree: Memory) -> Memory {
    let mut whole = tree.clone();
    tree.files.retain(|names, _| whole.metadata(&names.join(&b'/'), true) != Err(Errno::ELOOP));
    tree
}

fn compare(random: &mut Random, mut draw: impl FnMut(&mut Random) -> (Bytes, Flags)) {
    let mut server = Server::start(Way::Preloaded);
    for _ in 0..rounds(30) {
        let tree = without_link_loops(random.tree());
        let directory = Directory::with(&tree);
        let calls: Vec<_> = (0..200).map(|_| draw(random)).collect();
        let mut perl = Command::new("perl");
        perl.args(["-e", SCRIPT, "--"])
            .current_dir(directory.path())
            .env("LC_ALL", "C")
            .env("HOME", "a");
        for (pattern, flags) in &calls {
            perl.arg(flags.iter_names().map(|(name, _)| name).collect::<Vec<_>>().join(" "))
                .arg(OsStr::from_bytes(pattern));
        }
        let answers = super::answers(&run(&mut perl));
        assert_eq!(answers.len(), calls.len());
        for ((pattern, flags), expected) in calls.into_iter().zip(answers) {
            let found = server.glob(&Call {
                directory: directory.path(),
                locale: "C",
                home: "a",
                flags,
                pattern: &pattern,
            });
            assert_eq!(
                show_all(&found.paths),
                show_all(&expected),
                "{} with {flags:?} on {:?}",
                show(&pattern),
                describe(&tree)
            );
        }
    }
}

const LETTERS: &[u8] = b"a b A . B 1 _";
const SYNTAX: &[u8] = b"? ? [ab] [!a] [a-b] \\a \\* {a,b} {*,A} {a,{b,B}1} a{} {}b {a} {a,b/*}";

#[test]
fn bsd_glob() {
    needs!("perl");
    let choices = Flags::MARK | Flags::NOCHECK | Flags::NOMAGIC | Flags::BRACE | Flags::ALPHASORT;
    compare(&mut Random::new(LETTERS, SYNTAX), |random| {
        (random.pattern(&["*"]), random.flags(choices) | Flags::CSHRULES)
    });
}

/// Perl looks a literal component up as typed, so here each has a wildcard.
#[test]
fn bsd_glob_ignoring_case() {
    needs!("perl");
    compare(&mut Random::new(LETTERS, SYNTAX), |random| {
        let parts: Vec<_> = (0..random.rng.u32(1..3))
            .map(|_| [random.component(2), b"*".into()].concat())
            .collect();
        (parts.join(&b'/'), random.flags(Flags::MARK) | Flags::NOCASE | Flags::CSHRULES)
    });
}

#[test]
fn csh_glob() {
    needs!("perl");
    compare(&mut Random::new(LETTERS, SYNTAX), |random| {
        let mut pattern = Bytes::new();
        for _ in 0..random.rng.u32(1..4) {
            let (before, after) = random
                .rng
                .choice([
                    ("", " "),
                    ("", "\t "),
                    ("'", "' "),
                    ("\"", " a\" "),
                    ("~/", " "),
                    ("", "\\ "),
                    ("{} {1,{}} ", " "),
                ])
                .unwrap();
            pattern.extend([before.as_bytes(), &random.pattern(&["*"]), after.as_bytes()].concat());
        }
        // After other words, Perl returns their matches as well.
        if !pattern.contains(&b'\'') && random.one_in(8) {
            pattern.insert(0, b'\'');
        }
        (
            pattern,
            Flags::BRACE
                | Flags::NOMAGIC
                | Flags::TILDE
                | Flags::ALPHASORT
                | Flags::CSHRULES
                | Flags::WORDS,
        )
    });
}
