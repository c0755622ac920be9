//! rglob against the libc's own glob. rglob must always give the model's answer, and the libc may
//! differ from that only where docs/compatibility.md or docs/ports.md lists a reason.

use super::libc_locale::LibcLocale;
use crate::model::checks::describe;
use crate::model::memory::{Kind, Memory};
use crate::model::walk::{Walk, split};
use crate::model::{Bytes, braces, characters, is_valid, matcher, show};
use crate::support::disk::{Directory, unprivileged};
use crate::support::needs::needs;
use crate::support::platform::{Way, is_musl};
use crate::support::random::{Random, rounds, words};
use crate::support::server::{ABORTED, Answer, Call, NOMATCH, Server};
use rglob::Flags;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

/// Each with the letters that names have beyond ASCII, the first a long one if the encoding has any.
const GLIBC_LOCALES: &[(&str, bool, &[u8])] = &[
    ("C", false, b"\xc3\xa9 \xff"),
    ("C.UTF-8", true, b"\xc3\xa9 \xe2\x82\xac \xff"),
    ("en_US.UTF-8", true, b"\xc3\xa9 \xc3\x89 e \xff"),
    ("cs_CZ.UTF-8", true, b"\xc4\x8d ch c h"),
    ("de_DE.ISO-8859-1", false, b"\xe4 \xc4 \xdf"),
    ("zh_CN.GBK", true, b"\xb0\xa1 \x95\\ \x95[ \x95a"),
    ("ja_JP.WINDOWS-31J", true, b"\x88\x9f \x95\\ \x95] \xb1"),
];
const LETTERS: &[u8] = b"a b . B 1 - [ ] \\ * ! ~";
const SYNTAX: &[u8] = b"? ? ?? [a-f] [!a] [^.] [ab] []a] [a\\]] [A-b] [[:alpha:]] [![:upper:]] [[:digit:]-] [[=e=]] [[.a.]] \
    \\a \\* [a {a,b} {*,?} {a,{b,.}*} {,a} {a} {a,b/*} {b/,a} { }";
const MUSL_SYNTAX: &[u8] =
    b"? ? ?? [a-f] [!a] [^.] [ab] []a] [A-b] [[:alpha:]] [![:upper:]] [[:digit:]-] \\a \\*";

/// glibc reads another pattern altogether, so only the model can judge.
const UNJUDGED: &str = "trail bytes";

fn model(
    call: &Call<'_>,
    alternatives: &[Bytes],
    mut directory: &Directory,
    locale: &LibcLocale,
) -> Answer {
    let Call { flags, pattern, .. } = *call;
    let mut walk = Walk {
        files: &mut directory,
        locale,
        flags,
        dots_everywhere: is_musl(),
        errors: BTreeSet::new(),
    };
    let mut paths = Vec::new();
    for alternative in alternatives {
        let mut found = Vec::from_iter(unprivileged(|| walk.run(alternative)));
        found.sort_by(|a, b| locale.compare(a, b));
        paths.extend(found);
    }
    let is_magic = |text: &&[u8]| {
        matches!(*text, b"*" | b"?" | b"[") || *text == b"\\" && !flags.contains(Flags::NOESCAPE)
    };
    let is_plain = !pattern.is_empty() && !characters(pattern, locale).iter().any(is_magic);
    if paths.is_empty()
        && (flags.contains(Flags::NOCHECK) || flags.contains(Flags::NOMAGIC) && is_plain)
    {
        paths.push(pattern.into());
    }
    let aborts = flags.contains(Flags::ERR) && !walk.errors.is_empty();
    Answer {
        code: if aborts {
            ABORTED
        } else if paths.is_empty() {
            NOMATCH
        } else {
            0
        },
        paths,
        errors: walk.errors,
    }
}

/// Where an abort strikes, and any order under NOSORT, are free.
fn normalise(mut answer: Answer, flags: Flags) -> Answer {
    if answer.code == ABORTED {
        answer.paths.clear();
        answer.errors.clear();
    }
    if flags.contains(Flags::NOSORT) {
        answer.paths.sort();
    }
    answer
}

/// What two answers are compared by, when a listed difference respells paths.
fn respell(path: &[u8], squeezes: bool, unmarks: bool) -> Bytes {
    let mut path = path.to_vec();
    path.dedup_by(|a, b| squeezes && a == b && *a == b'/');
    while unmarks && path.len() > 1 && path.ends_with(b"/") {
        path.pop();
    }
    path
}

type PathTest<'a> = &'a dyn Fn(&[u8]) -> bool;

/// A listed difference, for a call that can run into it, and what it does to the libc's answer.
#[derive(Default)]
struct Excuse<'a> {
    name: &'static str,
    applies: bool,
    /// Paths that only the libc, or only rglob, may have.
    adds: Option<PathTest<'a>>,
    misses: Option<PathTest<'a>>,
    /// The libc reads other directories, or reports others.
    changes_errors: bool,
}

/// The listed difference behind two answers, if each way in which they differ has one.
fn reason(
    call: &Call<'_>,
    alternatives: &[Bytes],
    tree: &Memory,
    locale: &LibcLocale,
    ours: &Answer,
    theirs: &Answer,
) -> Option<&'static str> {
    let Call { flags, pattern, directory, .. } = *call;
    let parts = || alternatives.iter().flat_map(|text| split(text, flags, locale).0);
    let odd_literals = Vec::from_iter(
        parts()
            .filter(|part| part.iter().any(|byte| b"[\\".contains(byte)))
            .filter_map(|part| matcher::literal(&part, flags, locale)),
    );
    let has_name =
        |path: &[u8], test: &dyn Fn(&[u8]) -> bool| path.split(|&byte| byte == b'/').any(test);
    let has_odd_literal =
        |path: &[u8]| has_name(path, &|name| odd_literals.iter().any(|odd| odd == name));
    let is_no_directory =
        |path: &[u8]| !unprivileged(|| directory.join(OsStr::from_bytes(path)).is_dir());
    let is_wide = |path: &[u8]| !path.is_ascii() || !pattern.is_ascii();
    let has_inner_dot =
        |path: &[u8]| has_name(path, &|name| name.iter().skip(1).any(|&byte| byte == b'.'));
    let is_hidden = |path: &[u8]| has_name(path, &|name| name.starts_with(b"."));
    let has_braces = |path: &[u8]| path.contains(&b'{');
    let has_backslash = |path: &[u8]| path.ends_with(b"\\");
    let is_invalid = |path: &[u8]| !is_valid(pattern, locale) || !is_valid(path, locale);
    let falls_back = flags.intersects(Flags::NOCHECK | Flags::NOMAGIC);
    let escapes = !flags.contains(Flags::NOESCAPE);
    let has_final_slash = alternatives.iter().any(|text| text.ends_with(b"/"));
    let has_special_trail_byte = characters(pattern, locale)
        .iter()
        .any(|text| text[1..].iter().any(|byte| b"\\[]{}".contains(byte)));

    let excuse = |name, applies| Excuse { name, applies, ..Excuse::default() };
    let glibc = [
        Excuse {
            misses: Some(&is_hidden),
            ..excuse(
                "PERIOD before a final slash",
                has_final_slash && flags.contains(Flags::PERIOD),
            )
        },
        Excuse { adds: Some(&is_no_directory), ..excuse("a final slash", has_final_slash) },
        Excuse {
            adds: Some(&is_no_directory),
            ..excuse("an exact ONLYDIR", flags.contains(Flags::ONLYDIR))
        },
        Excuse {
            adds: Some(&has_braces),
            changes_errors: true,
            ..excuse(
                "braces are never a name",
                falls_back
                    && alternatives != [pattern]
                    && (ours.code == NOMATCH || ours.paths == [pattern]),
            )
        },
        Excuse {
            adds: Some(&is_wide),
            changes_errors: true,
            ..excuse("matching by characters only", locale.retried_by_bytes.get())
        },
        Excuse {
            misses: Some(&has_inner_dot),
            changes_errors: true,
            ..excuse("an inner dot", locale.hid_an_inner_dot.get())
        },
        Excuse {
            adds: Some(&has_odd_literal),
            misses: Some(&has_odd_literal),
            changes_errors: true,
            ..excuse("a literal with an escape or a bracket", !odd_literals.is_empty())
        },
        Excuse {
            adds: Some(&|_| true),
            misses: Some(&|_| true),
            changes_errors: true,
            ..excuse(UNJUDGED, has_special_trail_byte)
        },
    ];
    let musl = [
        Excuse {
            adds: Some(&has_backslash),
            ..excuse("a final backslash", escapes && pattern.ends_with(b"\\"))
        },
        Excuse {
            misses: Some(&is_hidden),
            ..excuse(
                "an escaped leading dot",
                escapes && parts().any(|part| part.starts_with(b"\\.")),
            )
        },
        Excuse {
            adds: Some(&is_invalid),
            misses: Some(&is_invalid),
            ..excuse("invalid names", call.locale != "C")
        },
        Excuse { changes_errors: true, ..excuse("which errors count", true) },
    ];
    let listed: &[_] = if is_musl() { &musl } else { &glibc };
    let find = |test: &dyn Fn(&Excuse<'_>) -> bool| {
        listed.iter().find(|excuse| excuse.applies && test(excuse)).map(|excuse| excuse.name)
    };

    let has_unsearchable = tree.files.values().any(|kind| matches!(kind, Kind::Directory(0o444)));
    let squeezes = alternatives
        .iter()
        .any(|text| split(text, flags, locale).0.iter().skip(1).any(Vec::is_empty));
    let unmarks =
        has_final_slash || flags.contains(Flags::MARK) && (has_unsearchable || falls_back);
    let fallback = respell(pattern, squeezes, unmarks);
    let respelled = |answer: &Answer| {
        let paths = answer.paths.iter().map(|path| respell(path, squeezes, unmarks));
        let errors =
            answer.errors.iter().map(|(path, errno)| (respell(path, squeezes, squeezes), *errno));
        (
            Vec::from_iter(paths.filter(|path| !falls_back || *path != fallback)),
            BTreeSet::from_iter(errors),
        )
    };
    let ((mut our_paths, our_errors), (mut their_paths, their_errors)) =
        (respelled(ours), respelled(theirs));

    // musl ends the search at an error, but does not always say so.
    let ends_early = is_musl() && flags.contains(Flags::ERR) && !theirs.errors.is_empty();
    if (ours.code == ABORTED) != (theirs.code == ABORTED) || ends_early {
        return find(&|excuse| excuse.changes_errors);
    }
    let mut verdict = "the spelling of slashes and of the unmatched pattern";
    if our_errors != their_errors {
        verdict = find(&|excuse| excuse.changes_errors)?;
    }
    for path in their_paths.iter().filter(|path| !our_paths.contains(path)) {
        verdict = find(&|excuse| excuse.adds.is_some_and(|adds| adds(path)))?;
    }
    for path in our_paths.iter().filter(|path| !their_paths.contains(path)) {
        verdict = find(&|excuse| excuse.misses.is_some_and(|misses| misses(path)))?;
    }
    let is_same_set = BTreeSet::from_iter(&our_paths) == BTreeSet::from_iter(&their_paths);
    if squeezes || unmarks {
        our_paths.sort();
        their_paths.sort();
    }
    // With several alternatives, a path that one misses can still come from another.
    let may_repeat =
        alternatives.len() > 1 && find(&|excuse| excuse.adds.or(excuse.misses).is_some()).is_some();
    (!is_same_set || our_paths == their_paths || may_repeat).then_some(verdict)
}

#[test]
fn differs_only_as_listed() {
    needs!("locales");
    let (mut rglob, mut libc) = (Server::start(Way::Preloaded), Server::start(Way::Libc));
    let mut choices =
        Flags::ERR | Flags::MARK | Flags::NOSORT | Flags::NOCHECK | Flags::NOESCAPE | Flags::PERIOD;
    choices.set(Flags::BRACE | Flags::NOMAGIC | Flags::ONLYDIR, !is_musl());
    let locales = if is_musl() { &GLIBC_LOCALES[..2] } else { GLIBC_LOCALES };
    let mut random = Random::new(LETTERS, SYNTAX);
    random.modes = &[0o755, 0o755, 0o000, 0o111, 0o444];
    let mut tally = BTreeMap::new();
    for &(name, is_multibyte, letters) in locales.iter().cycle().take(rounds(140) as usize) {
        let locale = LibcLocale::enter(
            name,
            if is_multibyte { letters.split(|&byte| byte == b' ').next().unwrap() } else { b"" },
        );
        (random.letters, random.syntax) =
            (words(LETTERS), words(if is_musl() { MUSL_SYNTAX } else { SYNTAX }));
        random.letters.splice(2..2, words(letters));
        random
            .syntax
            .extend(words(letters).iter().map(|letter| [&b"["[..], letter, b"]"].concat()));
        random.syntax.extend(name.starts_with("cs").then(|| b"[[.ch.]]".into()));
        let tree = random.tree();
        let directory = Directory::with(&tree);
        for _ in 0..150 {
            let mut pattern = random.pattern(&["*", "*", "*", "*", ".*", ".", "..", "*/"]);
            let flags = random.flags(choices) & !(random.flags(Flags::ERR | Flags::ONLYDIR));
            if braces::expand(&pattern, flags, &locale)
                .unwrap()
                .iter()
                .any(|text| text.starts_with(b"/") || text.starts_with(b"\\/"))
                || random.one_in(10)
            {
                pattern.splice(..0, format!("{}/", directory.path().display()).into_bytes());
            }
            let call = Call {
                directory: directory.path(),
                locale: name,
                home: "",
                flags,
                pattern: &pattern,
            };
            let alternatives = braces::expand(&pattern, flags, &locale).unwrap();
            locale.retried_by_bytes.set(false);
            locale.hid_an_inner_dot.set(false);
            let [expected, ours, theirs] = [
                model(&call, &alternatives, &directory, &locale),
                rglob.glob(&call),
                libc.glob(&call),
            ]
            .map(|answer| normalise(answer, flags));
            let context = || {
                format!(
                    "{} with {flags:?} in {name} on {:?}\nrglob {ours:?}\nlibc  {theirs:?}",
                    show(&pattern),
                    describe(&tree)
                )
            };
            // The model's brackets are glibc's, in which a backslash escapes.
            let is_musls_own = is_musl() && pattern.contains(&b'[') && pattern.contains(&b'\\');
            assert!(
                ours == expected || is_musls_own && ours == theirs,
                "{}\nmodel {expected:?}",
                context()
            );
            let verdict = match ours.code {
                0 if ours == theirs => Some("the same, with paths"),
                _ if ours == theirs => Some("the same, without"),
                _ => reason(&call, &alternatives, &tree, &locale, &ours, &theirs),
            };
            *tally.entry(verdict.unwrap_or_else(|| panic!("{}", context()))).or_insert(0) += 1;
        }
    }
    println!("{tally:#?}");
    let calls: u64 = tally.values().sum();
    assert!(tally["the same, with paths"] > calls / 4);
    assert!(tally.get(UNJUDGED).is_none_or(|&count| count < calls / 100));
}
