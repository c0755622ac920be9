//! `fnmatch` and `glob` against stock musl's, on every kind of bracket. Only the differences in
//! docs/ports.md pass. `libc_glob` compares the errors and the spelling of paths.

use crate::model::{Bytes, show};
use crate::support::disk::Directory;
use crate::support::platform::{Program, Way, compiler, is_musl};
use crate::support::random::{Random, rounds};
use crate::support::run;
use crate::support::server::{Call, Server};
use libc::{FNM_CASEFOLD, FNM_NOESCAPE, FNM_PATHNAME, FNM_PERIOD};
use rglob::Flags;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::c_int;
use std::fs::{self, File};

const FNM_LEADING_DIR: c_int = 8;
const LOCALES: [&str; 2] = ["C", "C.UTF-8"];
const LETTERS: &[u8] = b"a b . z A - _ \xc3\xa9 \xc3\x89 ] [ : \\ ! i I \xc4\xb0 \xc4\xb1 \xff";
const SYNTAX: &[u8] = b"? ? [ ] [! [^ - \\ \\a \\* \\. [a-b] [!a] [z-a] [!z-a] [A-z] []a] [a-] [_\\-.] \
    [[:upper:]] [![:alpha:]] [:lower:] [:word:] [:Z1:] [: :] [.a.] [=a=] [.ab.] [\xc3\xa0-\xc3\xa9]";

/// The row of the table that lets the two libraries differ on this pattern and this name.
fn listed_difference(
    pattern: &[u8],
    name: &[u8],
    flags: c_int,
    locale: &str,
) -> Option<&'static str> {
    let find = |text: &[u8], part: &[u8]| text.windows(part.len()).position(|other| other == part);
    let has = |text: &[u8], part: &[u8]| find(text, part).is_some();
    let members = find(pattern, b"[").map_or(&[][..], |open| &pattern[open + 1..]);
    let tails = || (0..members.len()).map(|at| &members[at..]);
    let escapes = flags & FNM_NOESCAPE == 0;
    let is_utf8 = locale != "C";
    let final_backslashes = pattern.iter().rev().take_while(|&&byte| byte == b'\\').count();
    let rows = [
        ("an invalid name", is_utf8 && std::str::from_utf8(name).is_err()),
        ("a final backslash", escapes && final_backslashes % 2 == 1),
        (
            "an escaped leading dot",
            escapes && flags & FNM_PERIOD != 0 && has(pattern, b"\\.") && name.contains(&b'.'),
        ),
        (
            "a dash after a range or a class",
            tails().any(|text| matches!(text, [b'-', _, b'-', next, ..] | [b'-', b'-', next, ..] | [b':', b']', b'-', next, ..] if *next != b']')),
        ),
        ("the dotted capital I", flags & FNM_CASEFOLD != 0 && has(&[pattern, name].concat(), "İ".as_bytes())),
        ("a range that ends in a class", has(members, b"-[:")),
        ("a range that ends beyond ASCII", tails().any(|text| matches!(text, [b'-', 0x80..=0xff, ..]))),
        ("a collating element or an equivalence class", has(members, b"[.") || has(members, b"[=")),
        ("an unclosed class", tails().any(|text| text.starts_with(b"[:") && !has(&text[2..], b":]"))),
    ];
    rows.into_iter().find_map(|(row, applies)| applies.then_some(row))
}

/// musl may never return from a pattern that is invalid.
fn is_safe_to_ask(pattern: &[u8], locale: &str) -> bool {
    locale == "C" || std::str::from_utf8(pattern).is_ok()
}

#[derive(Default)]
struct Tally(BTreeMap<&'static str, u64>);

impl Tally {
    fn count(&mut self, verdict: &'static str) {
        *self.0.entry(verdict).or_default() += 1;
    }

    fn check(&self) {
        println!("{:#?}", self.0);
        let calls: u64 = self.0.values().sum();
        assert!(self.0["both match"] > calls / 20);
        assert!(self.0["both match"] + self.0["both miss"] > calls / 100 * 95);
    }
}

#[test]
#[ignore = "needs musl; `make test-musl` runs it"]
fn fnmatch_differs_only_as_listed() {
    assert!(is_musl());
    let programs = [Way::Preloaded, Way::Libc]
        .map(|way| Program::link(compiler(false).arg("support/match_all.c"), way));
    let mut random = Random::new(&[b"/ ", LETTERS].concat(), SYNTAX);
    random.letters.swap(0, 3);
    let mut tally = Tally::default();
    for locale in LOCALES {
        let mut calls = Vec::new();
        let mut input = Bytes::new();
        for _ in 0..rounds(300_000) {
            let pattern = random.component(5);
            let name = if random.one_in(2) {
                random.name()
            } else {
                [random.name(), random.name()].concat()
            };
            let all = FNM_PATHNAME | FNM_NOESCAPE | FNM_PERIOD | FNM_LEADING_DIR | FNM_CASEFOLD;
            let flags = random.rng.i32(0..=all) & random.rng.i32(0..=all);
            if is_safe_to_ask(&pattern, locale) {
                input.extend([flags.to_string().as_bytes(), &pattern, &name, b""].join(&0));
                calls.push((pattern, name, flags));
            }
        }
        let file = programs[0].directory().join("calls");
        fs::write(&file, input).unwrap();
        let [ours, theirs] = programs
            .each_ref()
            .map(|program| run(program.command().arg(locale).stdin(File::open(&file).unwrap())));
        assert!(ours.len() == calls.len() && theirs.len() == calls.len());
        for ((pattern, name, flags), answers) in calls.iter().zip(ours.into_iter().zip(theirs)) {
            let verdict = match answers {
                (b'0', b'0') => Some("both match"),
                (b'1', b'1') => Some("both miss"),
                _ => listed_difference(pattern, name, *flags, locale),
            };
            tally.count(verdict.unwrap_or_else(|| {
                panic!(
                    "{} on {} with {flags} in {locale}: musl says {}",
                    show(pattern),
                    show(name),
                    answers.1 as char
                )
            }));
        }
    }
    tally.check();
}

#[test]
#[ignore = "needs musl; `make test-musl` runs it"]
fn glob_differs_only_as_listed() {
    assert!(is_musl());
    let mut servers = [Way::Preloaded, Way::Libc].map(Server::start);
    let mut random = Random::new(LETTERS, SYNTAX);
    random.links = false;
    let mut tally = Tally::default();
    for locale in LOCALES.into_iter().cycle().take(rounds(40) as usize) {
        let directory = Directory::with(&random.tree());
        for _ in 0..500 {
            let mut pattern = random.component(4);
            if random.one_in(3) {
                pattern.splice(..0, *b"*/");
            }
            if !is_safe_to_ask(&pattern, locale) {
                continue;
            }
            let flags = random.flags(Flags::MARK | Flags::NOESCAPE | Flags::PERIOD);
            let call =
                Call { directory: directory.path(), locale, home: "", flags, pattern: &pattern };
            let [ours, theirs] = servers.each_mut().map(|server| server.glob(&call));
            if (ours.code, &ours.paths) == (theirs.code, &theirs.paths) {
                tally.count(if ours.code == 0 { "both match" } else { "both miss" });
                continue;
            }
            let match_flags =
                if flags.contains(Flags::NOESCAPE) { FNM_NOESCAPE } else { 0 } | FNM_PERIOD;
            let [our_paths, their_paths] =
                [&ours, &theirs].map(|answer| BTreeSet::from_iter(&answer.paths));
            let rows = our_paths
                .symmetric_difference(&their_paths)
                .map(|path| listed_difference(&pattern, path, match_flags, locale));
            let verdict = rows.reduce(Option::and).flatten();
            tally.count(verdict.unwrap_or_else(|| {
                panic!(
                    "{} with {flags:?} in {locale}\nrglob {ours:?}\nmusl  {theirs:?}",
                    show(&pattern)
                )
            }));
        }
    }
    tally.check();
}
