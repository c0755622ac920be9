//! Direct tests of the matcher.

use super::*;
use crate::config::Flags;
use crate::error::Limit;

/// The answer, which has to be the same compiled and not, and the steps that it took.
fn run(pattern: &str, name: &str, flags: Flags) -> (bool, u64) {
    const PLENTY: u64 = 1 << 50;
    let (syntax, charset, mut budget) =
        (Syntax::of(flags), Charset::builtin(flags), Budget::default());
    let (pattern, name, mut matchers) = (
        pattern.as_bytes(),
        name.as_bytes(),
        Matchers::new(syntax, Some(crate::sys::Locale::current(flags))),
    );
    let component = matchers.add(pattern, &mut budget).unwrap();
    let direct = matches(
        pattern,
        name,
        syntax,
        Rules { period: true, ..Rules::default() },
        charset,
        &mut budget,
    );
    budget.set(Limit::Work, PLENTY);
    assert_eq!(matchers.matches(&component, name, false, &mut budget), direct);
    (direct.unwrap(), PLENTY - budget.left(Limit::Work))
}

#[test]
fn each_kind_of_token_takes_what_it_should() {
    let flags = Flags::EXTGLOB | Flags::UTF8;
    for (pattern, yes, no) in [
        ("a*b*c", "abxbc", "abcb"),
        ("?[!a-c]", "éd", "éb"),
        ("*", "a.", ".a"),
        ("[[:upper:]]é", "Éé", "éé"),
        ("+(ab|c)d", "abcabd", "d"),
        ("?(a).c", ".c", "aa.c"),
        ("a!(b*)c", "ac", "abxc"),
        ("!(!(a)b)", "ab", "cb"),
        ("+(a|(b))c", "(b)ac", "bc"),
        ("*(a|@(b|c)", "x(a|c", "a"),
        ("[[a\\*", "[[a*", "[[ab"),
    ] {
        assert!(run(pattern, yes, flags).0, "{pattern} misses {yes}");
        assert!(!run(pattern, no, flags).0, "{pattern} takes {no}");
    }
}

#[test]
fn the_prefilter_knows_a_final_list_of_characters() {
    let (flags, long) = (Flags::UTF8 | Flags::EXTGLOB, "*".repeat(300) + ".[ch]");
    for (pattern, passed, dropped) in [
        ("*.[ch]", "a.c a.h long-name.c", "a.S a_c long-name.S"),
        (&long, "a.c a.h", "a.S a_c"),
        ("k*1234567[]x]", "k1234567] k1234567x", "j1234567x k1234568x"),
        (r"*.[\]c]", "a.] a.c", "a_c"),
        ("*.[!c]", "a.h a.é", ""),
        ("*.[a-z]", "a.m a.é", ""),
        ("*.[cé]", "a.c a.é", ""),
        ("*.[[:alpha:]]", "a.c a.é", ""),
        ("@(a|b.[ch])", "a b.c", ""),
    ] {
        let locale = Some(crate::sys::Locale::current(flags));
        let mut matchers = Matchers::new(Syntax::of(flags), locale);
        let component = matchers.add(pattern.as_bytes(), &mut Budget::default()).unwrap();
        let prefilter = matchers.prefilter(&component);
        let passes = |name: &str| prefilter.passes(crate::fs::ends(name.as_bytes()));
        assert!(passed.split_whitespace().all(passes), "{pattern}");
        assert!(!dropped.split_whitespace().any(passes), "{pattern}");
    }
}

#[test]
fn to_git_the_name_of_a_class_may_have_any_length() {
    let takes = |pattern: &str| {
        let (syntax, budget) = (Syntax::git(false), &mut Budget::default());
        matches(pattern.as_bytes(), b"a", syntax, Rules::default(), Charset::ASCII, budget).unwrap()
    };
    for len in [1, 31, 32, 33, 1000] {
        let name = "a".repeat(len);
        assert!(!takes(&std::format!("[[:{name}:]")) && !takes(&std::format!("[a[:{name}:]]")));
        assert!(takes(&std::format!("[[:{name}]")) && takes(&std::format!("[[:{name}[:x:a]")));
    }
}

#[test]
fn literals_and_brackets_ignore_case_alike() {
    let flags = Flags::UTF8 | Flags::NOCASE;
    let kelvin = "\u{212a}";
    for (member, name, expected) in [
        ("É", "é", true),
        ("İ", "İ", true),
        ("ẞ", "ẞ", true),
        (kelvin, kelvin, true),
        ("k", kelvin, true),
        (kelvin, "k", false),
        ("S", "ſ", true),
        ("s", "ſ", false),
    ] {
        assert_eq!(run(member, name, flags).0, expected, "{member} against {name}");
        assert_eq!(
            run(&std::format!("[{member}]"), name, flags).0,
            expected,
            "[{member}] against {name}"
        );
        assert_eq!(run(&std::format!("[!{member}]"), name, flags).0, !expected);
    }
}

#[test]
fn a_negation_is_linear_in_the_name() {
    for pattern in ["*.!(o).c", "*.!(*o).c", "*(!(*(!(a))))[b].c"] {
        let steps = |len| run(pattern, &("a.".repeat(len) + "c"), Flags::EXTGLOB).1;
        assert!(steps(10_000) < 11 * steps(1000), "{pattern}");
    }
}

#[test]
fn every_token_that_is_tried_is_charged() {
    assert!(run(&("?".repeat(200) + "[b]"), &"a".repeat(201), Flags::empty()).1 > 1000);
    assert!(run(&std::format!("@({}a)", "b|".repeat(1000)), "a", Flags::EXTGLOB).1 > 20_000);
}
