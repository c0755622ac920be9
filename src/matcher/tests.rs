//! Direct tests of the matcher.

use super::*;
use crate::error::Limit;
use crate::syntax::Parsed;
use crate::text::builtin;

fn compile(component: &str, flags: Flags) -> (Matchers, Component) {
    let (grammar, charset) = (Grammar::new(flags), builtin(flags));
    let (mut matchers, mut parsed) = (Matchers::new(grammar), Parsed::default());
    let (text, mut budget) = (component.as_bytes(), Budget::default());
    parsed.parse(text, grammar, charset.unit_of(text), charset, &budget).unwrap();
    let compiled = matchers.add_parsed(text, None, &mut parsed, charset, &mut budget).unwrap();
    (matchers, compiled)
}

/// The answer, and the steps that it took.
fn run(component: &str, name: &str, flags: Flags) -> (bool, u64) {
    const PLENTY: u64 = 1 << 50;
    let ((matchers, compiled), charset) = (compile(component, flags), builtin(flags));
    let mut budget = Budget::default();
    budget.restrict(Limit::Work, PLENTY);
    let mut context = Context { charset, scratch: &mut Scratch::default(), budget: &mut budget };
    let matched = matchers.matches(compiled, &mut Name::new(name.as_bytes()), false, &mut context);
    (matched.unwrap(), PLENTY - budget.left(Limit::Work))
}

#[test]
fn each_kind_of_token_takes_what_it_should() {
    let flags = Flags::EXTGLOB | Flags::UTF8;
    for (component, yes, no) in [
        ("a*b*c", "abxbc", "abcb"),
        ("?[!a-c]", "éd", "éb"),
        ("*", "a.", ".a"),
        ("[[:upper:]]é", "Éé", "éé"),
        ("+(ab|c)d", "abcabd", "d"),
        ("?(a).c", ".c", "aa.c"),
        ("a!(b*)c", "ac", "abxc"),
        ("!(!(a)b)", "ab", "cb"),
    ] {
        assert!(run(component, yes, flags).0, "{component} misses {yes}");
        assert!(!run(component, no, flags).0, "{component} takes {no}");
    }
    assert!(run("É[a-c]*X", "éBx", flags | Flags::NOCASE).0);
}

#[test]
fn a_negation_is_linear_in_the_name() {
    for component in ["*.!(o).c", "*.!(*o).c", "*(!(*(!(a))))[b].c"] {
        let steps = |len| run(component, &("a.".repeat(len) + "c"), Flags::EXTGLOB).1;
        assert!(steps(10_000) < 11 * steps(1000), "{component}");
    }
}

#[cfg(not(small))]
#[test]
fn a_range_soon_stops_asking_the_locale_about_other_scripts() {
    let cost = |names: usize| {
        let ((matchers, compiled), mut budget) =
            (compile("*[a-z]*", Flags::UTF8), Budget::default());
        budget.restrict(Limit::Work, 1 << 50);
        let mut context = Context {
            charset: builtin(Flags::UTF8),
            scratch: &mut Scratch::default(),
            budget: &mut budget,
        };
        for _ in 0..names {
            assert_eq!(
                matchers.matches(compiled, &mut Name::new("отчёт".as_bytes()), false, &mut context),
                Ok(false)
            );
        }
        (1 << 50) - budget.left(Limit::Work)
    };
    assert!(cost(2000) - cost(1000) < 1000 * subject::QUESTION_STEPS as u64);
}
