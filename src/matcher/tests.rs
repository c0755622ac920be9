//! Direct tests of the matcher.

use super::*;
use crate::error::Limit;
use crate::text::Unicode;
use std::format;

const GROUPS: MatchFlags = MatchFlags::EXTMATCH.union(MatchFlags::PERIOD);

/// The answer, and the steps that it took.
fn run(pattern: &str, name: &str, flags: MatchFlags) -> (bool, u64) {
    let mut budget = Budget::default();
    let answer = matches(pattern.as_bytes(), name.as_bytes(), flags, &Unicode, &mut budget);
    (answer.unwrap(), u64::MAX - budget.left(Limit::Work))
}

#[test]
fn each_kind_of_token_takes_what_it_should() {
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
        ("[[=]@(=])", "==]", "]"),
    ] {
        assert!(run(pattern, yes, GROUPS).0, "{pattern} misses {yes}");
        assert!(!run(pattern, no, GROUPS).0, "{pattern} takes {no}");
    }
}

/// Wrapping a pattern in `@()` changes no answer, but leaves its groups to the automaton.
#[test]
fn a_lone_group_matches_as_the_automaton_would() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut draw = |pieces: &[&str], most| -> std::string::String {
        (0..random.usize(..=most)).map(|_| *random.choice(pieces).unwrap()).collect()
    };
    let plain = ["a", "é", ".", "/", "*", "?", "[!a]", "\\|"];
    let mut matched = 0;
    for bits in (0..32).cycle().take(100_000) {
        let flags =
            (MatchFlags::from_bits_retain(bits) - MatchFlags::NOESCAPE) | MatchFlags::EXTMATCH;
        let [prefix, first, second, suffix] = [(); 4].map(|()| draw(&plain, 2));
        let operator = ["@", "?", "!"][matched % 3];
        let pattern = format!("{prefix}{operator}({first}|{second}){suffix}");
        let name = draw(&["a", "É", "é", ".", "/"], 4);
        let expected = run(&format!("@({pattern})"), &name, flags).0;
        assert_eq!(run(&pattern, &name, flags).0, expected, "{pattern} on {name} with {bits}");
        matched += usize::from(expected);
    }
    assert!(matched > 3000, "{matched}");
}

#[test]
fn literals_and_brackets_ignore_case_alike() {
    let kelvin = "\u{212a}";
    for (member, name, expected) in [
        ("É", "é", true),
        ("İ", "i", true),
        ("İ", "I", true),
        ("ẞ", "ß", true),
        ("k", kelvin, true),
        (kelvin, "k", true),
        ("S", "ſ", true),
        ("s", "ſ", false),
    ] {
        let matches = |pattern: &str| run(pattern, name, MatchFlags::CASEFOLD).0;
        assert_eq!(matches(member), expected, "{member} against {name}");
        assert_eq!(matches(&format!("*{member}")), expected, "*{member} against {name}");
        assert_eq!(matches(&format!("[{member}]")), expected, "[{member}] against {name}");
        assert_eq!(matches(&format!("[!{member}]")), !expected);
    }
}

#[test]
fn a_usual_negation_is_linear_in_the_name() {
    for pattern in ["*.!(o).c", "*.!(*o).c", "*(!(*(!(a))))[!b].c"] {
        let steps = |len| run(pattern, &("a.".repeat(len) + "c"), GROUPS).1;
        assert!(steps(10_000) < 11 * steps(1000), "{pattern}");
    }
}

/// The arms' periods have so large a common multiple that no two runs can be merged.
#[test]
fn the_worst_negation_is_quadratic_in_the_name() {
    let arms = [2, 3, 5, 7, 11, 13].map(|period| format!("*({})", "a".repeat(period)));
    let pattern = format!("*!(@({})b)[!a]*(a)", arms.join("|"));
    let steps = |len| run(&pattern, &"a".repeat(len), GROUPS).1;
    assert!(steps(400) > 3 * steps(200) && steps(400) < 9 * steps(200) / 2);
}

#[test]
fn a_group_of_plain_arms_costs_about_their_sum() {
    let arms = ["*.c", "*[0-9].h", "Make*", "*.mk"];
    let name = "drivers/net/ethernet/intel/e1000/e1000_main.S";
    let sum: u64 = arms.iter().map(|arm| run(arm, name, GROUPS).1).sum();
    assert!(run(&format!("@({})", arms.join("|")), name, GROUPS).1 < 2 * sum + 300);
}

#[test]
#[cfg(not(small))]
fn a_bracket_is_not_read_again_for_each_letter_of_another_script() {
    let steps = |pattern| run(pattern, &"ж".repeat(1000), MatchFlags::empty()).1;
    assert!(steps("*[a-fg-mn-zA-Z0-9]*") < steps("*[a-z]*") + 1000);
}

#[test]
fn every_token_that_is_tried_is_charged() {
    assert!(run(&("?".repeat(200) + "[b]"), &"a".repeat(201), GROUPS).1 > 600);
    assert!(run(&"*".repeat(200), "a", GROUPS).1 > 2000);
    assert!(run(&format!("@({}a)", "b|".repeat(1000)), "a", GROUPS).1 > 10_000);
}

#[test]
fn the_last_segment_is_tried_at_one_place() {
    for flags in
        [MatchFlags::empty(), MatchFlags::PATHNAME, MatchFlags::LEADING_DIR, MatchFlags::CASEFOLD]
    {
        for (pattern, letter) in
            [("*[0-9]", "a"), ("*[[:digit:]]", "é"), ("?*a?[!a]", "a"), ("*é\\*?", "é")]
        {
            let name = letter.repeat(1000);
            let (is_match, work) = run(pattern, &name, flags);
            // What is left is a step or so for each byte, to validate the name and to pass over it.
            assert!(!is_match && work < 5 * name.len() as u64, "{pattern}: {work}");
        }
    }
}

#[test]
fn the_last_segment_is_counted_from_the_right_end() {
    let [path, leading] = [MatchFlags::PATHNAME, MatchFlags::LEADING_DIR];
    for (pattern, flags, yes, no) in [
        ("*é?", MatchFlags::empty(), "aé€", "é€a"),
        ("a*??", MatchFlags::empty(), "aéé", "aé"),
        ("*\\*[ab]", MatchFlags::empty(), "x*a", "x*ab"),
        ("*[a", MatchFlags::empty(), "x[a", "xa"),
        ("*k?", MatchFlags::CASEFOLD, "x\u{212a}é", "\u{212a}"),
        ("*/?", path, "ab/c", "a/b/c"),
        ("*[0-9]", leading, "a/b1/c", "a/1b/c"),
        ("*[0-9]", path | leading, "a1/b", "a/b1"),
        ("*?/[0-9]", path | leading, "ab/1/c", "/1/c"),
        ("a*", path | leading, "a/b", "b/a"),
    ] {
        assert!(run(pattern, yes, flags).0, "{pattern} misses {yes}");
        assert!(!run(pattern, no, flags).0, "{pattern} takes {no}");
    }
}

#[test]
fn an_escaped_character_after_a_star_is_searched_for() {
    let (is_match, work) = run("*\\~*", &("a".repeat(1000) + "~"), MatchFlags::empty());
    assert!(is_match && work < 2000, "{work}");
}

#[test]
fn a_long_bracket_is_read_once_for_each_different_byte() {
    let pattern = std::format!("*[{}b]*", "c-z".repeat(1000));
    let (is_match, work) = run(&pattern, &("a1".repeat(100) + "b"), MatchFlags::empty());
    assert!(is_match);
    assert!(work < 20 * pattern.len() as u64, "{work}");
    assert!(!run(&pattern, "aa/b", MatchFlags::PATHNAME).0);
}

#[test]
fn a_long_run_of_unclosed_brackets_is_only_scanned() {
    let brackets = "[".repeat(1000);
    let (is_match, work) = run(&brackets, &brackets, MatchFlags::empty());
    assert!(is_match);
    assert!(work < 1000 * 1000, "{work}");
}
