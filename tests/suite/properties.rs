//! The engine against the naive model, on seeded input.

use crate::model::Bytes;
use crate::model::checks::{self, MODELLED, marked_paths};
use crate::model::memory::{Kind, Memory};
use crate::support::needs::needs;
use crate::support::random::{Random, rounds};
use rglob::{Flags, Glob, Pattern};

const LETTERS: &[u8] = b"a b . A \xc3\xa9 \xc3\x89 - \xff [ ] \\ * (";
const SYNTAX: &[u8] =
    b"? ? [ ] [! [a-b] [^a] [[:upper:]] [[.a.]-b] [[=b=]] [[:no:]] [. \\ @( *( +( ?( !( | ) ) ) \
    !(a) +(a|b) ?(.) *(?) {a,b} {,*} { , } {a..c} {a,b/*}";
const WHOLE: &[&str] = &["*", "*", "**", "**", "***", ".", "..", ""];
const USUAL: Flags = Flags::STAR.union(Flags::BRACE).union(Flags::EXTGLOB).union(Flags::UTF8);

/// Nine in ten inputs must be ones that the model can judge.
fn check_many(usual: u64, mut check: impl FnMut(&mut Random) -> bool) {
    let mut random = Random::new(LETTERS, SYNTAX);
    let judged = (0..rounds(usual)).filter(|_| check(&mut random)).count() as u64;
    assert!(judged > rounds(usual) / 10 * 9, "only {judged} of {usual} inputs were judged");
}

#[test]
fn components_match_like_the_model() {
    // The model has glibc's rules for brackets and for PERIOD.
    needs!("glibc");
    check_many(100_000, |random| {
        let name = [random.name(), random.name()].concat();
        checks::component_matches_like_the_model(
            &random.component(7),
            &name,
            random.flags(MODELLED) ^ Flags::EXTGLOB,
        )
    });
}

#[test]
fn braces_expand_like_the_model() {
    let pieces = ["{", "{", "}", "}", ",", "a", "Z", "..", "..", "0", "1", "3", "-", "{1..3}"];
    check_many(30_000, |random| {
        let word: String =
            (0..random.rng.u32(..12)).map(|_| random.rng.choice(pieces).unwrap()).collect();
        checks::braces_expand_like_the_model(
            word.as_bytes(),
            random.flags(MODELLED) ^ Flags::EXTGLOB,
        )
    });
}

#[test]
fn the_walk_finds_what_the_model_does() {
    needs!("glibc");
    let mut tree = Memory::default();
    check_many(20_000, |random| {
        random.modes = &[0o755, 0o111];
        if random.one_in(20) {
            tree = Memory { hides_types: random.one_in(3), ..random.tree() };
        }
        checks::walk_finds_what_the_model_does(
            &random.pattern(WHOLE),
            random.flags(MODELLED) ^ USUAL,
            &mut tree,
        )
    });
}

#[test]
fn a_pattern_agrees_with_the_walk() {
    check_many(10_000, |random| {
        random.links = false;
        checks::pattern_agrees_with_the_walk(
            &random.pattern(WHOLE),
            random.flags(MODELLED) ^ USUAL,
            &mut random.tree(),
        )
    });
}

#[test]
fn a_set_matches_as_its_patterns_do_one_by_one() {
    check_many(400, |random| {
        let flags = random.flags(MODELLED) ^ USUAL;
        let patterns = Vec::from_iter((0..60).map(|_| random.pattern(WHOLE)));
        let alone = Vec::from_iter(patterns.iter().map(|text| Pattern::new(text, flags).unwrap()));
        let set = Pattern::any_of(&patterns, flags).unwrap();
        for path in marked_paths(&random.tree()) {
            let expected = (0..alone.len()).filter(|&index| alone[index].matches(&path).unwrap());
            assert!(
                set.matching(&path).unwrap().eq(expected),
                "{} with {flags:?}",
                path.escape_ascii()
            );
        }
        true
    });
}

/// A large set of patterns for any depth is answered by its index alone.
#[test]
fn an_index_finds_what_the_patterns_do_one_by_one() {
    let pieces =
        ["a", ".", ".c", ".h", "b.c", ".longer-than-a-word", ".abcdef", ".abcdefg", "é", "A"];
    check_many(300, |random| {
        let flags = random.flags(Flags::PERIOD | Flags::NOCASE) | USUAL;
        let rng = &mut random.rng;
        let name = |rng: &mut fastrand::Rng| {
            String::from_iter((0..rng.u8(1..4)).map(|_| rng.choice(pieces).unwrap()))
        };
        let shapes = ["**/*%", "**/*%", "**/%", "**/*%*", "**/%*", "**/*%/", "**/*@(%|.c)"];
        let patterns =
            Vec::from_iter((0..20).map(|_| rng.choice(shapes).unwrap().replace('%', &name(rng))));
        let alone = Vec::from_iter(patterns.iter().map(|text| Pattern::new(text, flags).unwrap()));
        let set = Pattern::any_of(&patterns, flags).unwrap();
        for _ in 0..100 {
            let path = Vec::from_iter((0..rng.u8(1..4)).map(|_| name(rng))).join("/")
                + rng.choice(["", "", "/"]).unwrap();
            let expected = (0..alone.len()).filter(|&index| alone[index].matches(&path).unwrap());
            assert!(set.matching(&path).unwrap().eq(expected), "{path} against {set:?}");
        }
        true
    });
}

/// Asking for any match has shortcuts that asking for all has not.
#[test]
fn a_set_has_any_match_if_it_has_some() {
    let names =
        ["a", "b.c", ".c", "c.", "a.b.c", "longer.h", "é.é", "x.abcdefg", "a.c\0", ".", "..", ""];
    let tails = [".c", ".h", ".b.c", ".", ".é", ".abcdefg", "x.abcdefg", ".c/", ".[ch]"];
    check_many(2000, |random| {
        let flags = random.flags(MODELLED) ^ USUAL;
        let mut pattern = || match random.rng.u8(..8) {
            0 => random.pattern(WHOLE),
            1 => [random.rng.choice(names).unwrap().trim_end_matches('\0'), "/**"].concat().into(),
            _ => ["**/*", random.rng.choice(tails).unwrap()].concat().into(),
        };
        let set = Pattern::any_of([(); 3].map(|()| pattern()), flags).unwrap().clone();
        for _ in 0..50 {
            let depth = random.rng.usize(1..5);
            let path =
                Vec::from_iter((0..depth).map(|_| random.rng.choice(names).unwrap())).join("/");
            let some = [set.matching(&path), set.matching_loosely(&path)]
                .map(|all| all.unwrap().len() > 0);
            let any = [set.matches(&path), set.matches_loosely(&path)].map(Result::unwrap);
            assert_eq!(any, some, "{path} against {set:?}");
        }
        true
    });
}

#[test]
fn an_escaped_name_finds_just_itself() {
    check_many(10_000, |random| {
        let name =
            [random.rng.choice(["", "~", " ", "'", "\"\\"]).unwrap().into(), random.component(4)]
                .concat();
        checks::escaped_name_finds_just_itself(
            &name,
            random.flags(Flags::all()),
            &mut random.tree(),
        )
    });
}

#[test]
fn an_exclusion_removes_its_matches_and_all_below_them() {
    check_many(3000, |random| {
        random.links = false;
        checks::exclusion_prunes_its_matches(&random.pattern(&["*", "**"]), &mut random.tree())
    });
}

#[test]
fn an_ignore_file_acts_like_the_model() {
    check_many(3000, |random| {
        random.links = false;
        random.syntax.retain(|text| !text.windows(2).any(|pair| matches!(pair, b"[." | b"[=")));
        let file = [
            random.pattern(WHOLE),
            random.rng.choice(["\n!", "/\n", " \r\n/"]).unwrap().into(),
            random.pattern(WHOLE),
        ];
        checks::ignore_file_acts_like_the_model(&file.concat(), &mut random.tree())
    });
}

#[test]
fn words_split_like_the_model() {
    check_many(10_000, |random| {
        let pieces = ["a", "b", " ", "\t", "'", "\"", "\\", "~/"];
        let pattern: String =
            (0..random.rng.u32(..10)).map(|_| random.rng.choice(pieces).unwrap()).collect();
        checks::words_split_like_the_model(pattern.as_bytes(), random.flags(Flags::all()))
    });
}

#[test]
fn every_order_is_exact() {
    let with_padded_numbers = |path: &Bytes| -> Bytes {
        let runs = path.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        let zeros = |run: &[u8]| if run[0].is_ascii_digit() { 200 - run.len() } else { 0 };
        runs.flat_map(|run| [vec![b'0'; zeros(run)], run.to_vec()].concat()).collect()
    };
    let mut random = Random::new(b"0 1 a 9 A 00 . _ \xff shared-by-many-names", b"");
    for size in (0..rounds(60))
        .map(|round| [3, 40, 700, 9000][(round % 16).trailing_zeros().min(3) as usize])
    {
        let mut tree = Memory::default();
        (0..size).for_each(|_| {
            tree.add(
                &[&b"f"[..], &random.name(), &random.name(), &random.name()].concat(),
                Kind::File(Bytes::new()),
            )
        });
        let mut expected = marked_paths(&tree);
        for order in [Flags::BYTESORT, Flags::ALPHASORT, Flags::NUMSORT] {
            match order {
                Flags::BYTESORT => expected.sort(),
                Flags::ALPHASORT => expected.sort_by_key(|path| path.to_ascii_lowercase()),
                _ => expected.sort_by_cached_key(|path| (with_padded_numbers(path), path.clone())),
            }
            let entries = Glob::new("*").flags(order).walk_in(&mut tree).unwrap();
            let found: Vec<Bytes> = entries.map(|entry| entry.unwrap().as_bytes().into()).collect();
            assert!(found == expected, "{size} names are out of order under {order:?}");
        }
    }
}
