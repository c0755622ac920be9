//! rglob against the libc's own glob. rglob must always give the model's answer, and the libc may
//! differ from that only where docs/compatibility.md or docs/musl.md lists a reason.

use super::libc_locale::LibcLocale;
use crate::model::checks::describe;
use crate::model::memory::{Kind, Memory};
use crate::model::walk::{Walk, split};
use crate::model::{Bytes, braces, characters, is_valid, matcher, show};
use crate::support::disk::{Directory, unprivileged};
use crate::support::platform::{Way, is_musl};
use crate::support::random::{Random, rounds, words};
use crate::support::server::{ABORTED, Answer, Call, NOMATCH, Server};
use rglob::Flags;
use std::collections::{BTreeMap, BTreeSet};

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

/// The listed difference that this call runs into.
fn reason(
    call: &Call<'_>,
    alternatives: &[Bytes],
    tree: &Memory,
    locale: &LibcLocale,
    ours: &Answer,
    theirs: &Answer,
) -> Option<&'static str> {
    let Call { flags, pattern, .. } = *call;
    let parts = || alternatives.iter().flat_map(|text| split(text, flags, locale).0);
    let is_odd_literal = |part: Bytes| {
        part.iter().any(|byte| b"[\\".contains(byte))
            && matcher::literal(&part, flags, locale).is_some()
    };
    let unmarked = |answer: &Answer| {
        BTreeSet::from_iter(
            answer.paths.iter().map(|path| path.strip_suffix(b"/").unwrap_or(path).to_vec()),
        )
    };
    let has_unsearchable = tree.files.values().any(|kind| matches!(kind, Kind::Directory(0o444)));
    let has_special_trail_byte = characters(pattern, locale)
        .iter()
        .any(|text| text[1..].iter().any(|byte| b"\\[]{}".contains(byte)));
    let glibc = [
        ("a final slash", alternatives.iter().any(|text| text.ends_with(b"/"))),
        (
            "marks without search permission",
            flags.contains(Flags::MARK)
                && has_unsearchable
                && ours.paths != theirs.paths
                && unmarked(ours) == unmarked(theirs),
        ),
        (
            "the unmatched pattern",
            flags.intersects(Flags::NOCHECK | Flags::NOMAGIC)
                && ours.paths == [pattern]
                && unmarked(ours) == unmarked(theirs)
                && ours.errors == theirs.errors,
        ),
        (
            "braces are never a name",
            flags.intersects(Flags::NOCHECK | Flags::NOMAGIC)
                && alternatives != [pattern]
                && (ours.code == NOMATCH || ours.paths == [pattern]),
        ),
        ("matching by characters only", locale.retried_by_bytes.get()),
        ("an inner dot", locale.hid_an_inner_dot.get()),
        (
            "slashes as typed",
            alternatives
                .iter()
                .any(|text| split(text, flags, locale).0.iter().skip(1).any(Vec::is_empty)),
        ),
        (
            "an exact ONLYDIR",
            flags.contains(Flags::ONLYDIR)
                && ours.errors == theirs.errors
                && (ours.paths == [pattern] || unmarked(ours).is_subset(&unmarked(theirs))),
        ),
        ("a literal with an escape or a bracket", parts().any(is_odd_literal)),
        ("trail bytes", has_special_trail_byte),
    ];
    let mut differing = ours.paths.iter().chain(&theirs.paths).filter(|path| {
        *path != pattern && ours.paths.contains(path) != theirs.paths.contains(path)
    });
    let musl = [
        ("several final slashes", pattern.ends_with(b"//")),
        ("an abort is ABORTED", ours.code == ABORTED),
        ("a final backslash", !flags.contains(Flags::NOESCAPE) && pattern.ends_with(b"\\")),
        (
            "an escaped leading dot",
            !flags.contains(Flags::NOESCAPE) && parts().any(|part| part.starts_with(b"\\.")),
        ),
        (
            "which errors count",
            ours.paths == theirs.paths
                || flags.contains(Flags::ERR)
                    && (theirs.code == ABORTED || !theirs.errors.is_empty()),
        ),
        (
            "invalid names",
            call.locale != "C"
                && (!is_valid(pattern, locale) || differing.all(|path| !is_valid(path, locale))),
        ),
    ];
    let listed: &[_] = if is_musl() { &musl } else { &glibc };
    listed.iter().find(|(_, applies)| *applies).map(|(name, _)| *name)
}

#[test]
fn differs_only_as_listed() {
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
            let verdict = match ours.code {
                0 if ours == theirs => Some("the same, with paths"),
                _ if ours == theirs => Some("the same, without"),
                _ if ours == expected => {
                    reason(&call, &alternatives, &tree, &locale, &ours, &theirs)
                }
                _ => None,
            };
            *tally
                .entry(verdict.unwrap_or_else(|| panic!("{}\nmodel {expected:?}", context())))
                .or_insert(0) += 1;
        }
    }
    println!("{tally:#?}");
    assert!(tally["the same, with paths"] > tally.values().sum::<u64>() / 4);
}
