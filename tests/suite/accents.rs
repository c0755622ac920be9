//! Names in Unicode's composed and decomposed spellings.

use crate::support::disk::{Directory, unprivileged};
use crate::support::needs::needs;
use crate::support::shell::typed;
use rglob::Glob;

/// In the scripts and the answers, `e´` is the decomposed spelling of `é`.
fn check(cases: &[(&str, &str)]) {
    let spell = |text: &str| text.replace("e´", "e\u{301}");
    for (script, expected) in cases {
        let found = typed(&format!("export LC_ALL=C.UTF-8; set -f; {}", spell(script)));
        assert_eq!(found, spell(expected), "{script}");
    }
}

#[test]
fn patterns_match_both_spellings() {
    needs!("bash", "locale C.UTF-8");
    check(&[
        ("touch cafe´.c café.h; rglob café*", "cafe´.c café.h 0 0"),
        ("touch cafe´ café; rglob cafe´", "cafe´ café 0 0"),
        ("touch cafe´ cafe; rglob *é", "cafe´ 0 0"),
        ("touch cafe´ cafe; rglob caf[éè]", "cafe´ 0 0"),
        ("touch e´té; rglob éte´", "e´té 0 0"),
        ("touch cafe´; rglob -i CAFÉ", "cafe´ 0 0"),
        ("touch cafe´ the´; rglob -t f '!(café)'", "the´ 0 0"),
        ("mkdir -p été/e´te´/été; rglob e´te´/été/**", "été/e´te´/ été/e´te´/été 0 0"),
        ("touch src/gen/cafe´; rglob **/café", "src/gen/cafe´ 0 0"),
        ("mkdir e´; touch e´/a; rglob $PWD/é/*", "@/top/e´/a 0 0"),
        ("touch 07e´; rglob {01..40}é", "07e´ 0 0"),
        ("touch \u{1112}\u{1161}\u{11ab}; rglob 한", "\u{1112}\u{1161}\u{11ab} 0 0"),
        ("touch $'\\xff'e´; rglob ?*é | wc -l", "1 0 0"),
    ]);
}

#[test]
fn exclusions_and_filters_match_both_spellings() {
    needs!("bash", "locale C.UTF-8");
    check(&[
        ("mkdir Re´sume´s; touch Re´sume´s/a.c; rglob -E Résumés */a.c", "src/a.c 0 0"),
        ("mkdir -p é/e´; touch é/{a,e´/b}; rglob -t f -E e´/é é/**", "é/a 0 0"),
        ("printf '%s\\n' a/cafe´ a/cafe | rglob --filter */café", "a/cafe´ 0 0"),
        ("echo a/07e´ | rglob --filter **/{01..40}é", "a/07e´ 0 0"),
        ("printf 'cafe´\\r\\nb\\r\\n' | rglob --filter -E café *", "b 0 0"),
    ]);
}

#[test]
fn all_else_stays_exact() {
    needs!("bash", "locale C.UTF-8");
    check(&[
        ("touch cafe´ café; rglob caf?", "café 0 0"),
        ("touch cafe´ café; rglob cafe*", "cafe´ 0 0"),
        ("touch cafe´ café; rglob *\u{301}", "cafe´ 0 0"),
        ("touch cafe´; LC_ALL=C rglob café", "1 0"),
        ("touch cafe´; rglob --ignore-file <(echo café) caf*", "cafe´ 0 0"),
        ("rglob café/*", "1 0"),
    ]);
}

#[test]
fn git_has_no_say_above_an_accented_prefix() {
    needs!("bash", "git", "locale C.UTF-8");
    let setup = "git init -q; echo out >.gitignore; git init -q out/e´; touch out/e´/a";
    check(&[(&format!("{setup}; rglob --gitignore $PWD/out/é/*"), "@/top/out/e´/a 0 0")]);
}

fn composed(text: &[u8]) -> Option<Vec<u8>> {
    let composed = String::from_utf8_lossy(text).replace("e\u{301}", "é");
    composed.contains('é').then(|| composed.into_bytes())
}

fn found(glob: Glob, tree: &Directory) -> Vec<String> {
    let entries = glob.normalize(composed).base_dir(tree.path()).walk().unwrap();
    entries.map(|entry| entry.unwrap().path().to_str().unwrap().into()).collect()
}

#[test]
fn a_literal_needs_no_listing() {
    let tree = Directory::of(["locked/ mode=111", "locked/e\u{301}/a", "locked/é/b"]);
    let search = |patterns: &[&str]| unprivileged(|| found(Glob::any_of(patterns), &tree));
    assert_eq!(search(&["locked/é"]), ["locked/é"]);
    assert_eq!(search(&["locked/e\u{301}/*", "locked/é/*"]), ["locked/e\u{301}/a", "locked/é/b"]);
}

#[test]
fn components_cost_their_sum() {
    let path = ["é", "e\u{301}"].repeat(15).join("/");
    let tree = Directory::of([&*path]);
    let glob = Glob::new(["é"; 30].join("/")).limit(rglob::Limit::Lookups, 30);
    assert_eq!(found(glob, &tree), [path]);
}

#[test]
fn a_pattern_in_ascii_asks_nothing() {
    let tree = Directory::of(["é/é.c"]);
    let glob = Glob::new("**/*.c").exclude("*.o").base_dir(tree.path());
    assert_eq!(glob.normalize(|_| unreachable!()).walk().unwrap().count(), 1);
}
