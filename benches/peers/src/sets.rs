//! Matching paths against one pattern or hundreds, beside `globset` and `ignore`.

use crate::FLAGS;
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use rglob::{Flags, Glob, Pattern};
use std::collections::BTreeSet;
use std::error::Error;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Instant;

const MANY: usize = 300;

/// The fastest of several turns of each, whose answers must be equal.
fn race<T: PartialEq>(ours: impl Fn() -> T, theirs: impl Fn() -> T) -> [f64; 2] {
    assert!(ours() == theirs(), "the answers differ");
    let mut best = [f64::MAX; 2];
    for _ in 0..7 {
        for (best, contender) in best.iter_mut().zip([&ours as &dyn Fn() -> T, &theirs]) {
            let start = Instant::now();
            std::hint::black_box(contender());
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

/// Patterns made by `shape` from an even sample of the words that `word` finds in the paths.
fn sample(paths: &[PathBuf], word: impl Fn(&Path) -> Option<&str>, shape: &str) -> Vec<String> {
    let is_plain = |word: &&str| {
        word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"./_-".contains(&byte))
    };
    let words = BTreeSet::from_iter(paths.iter().filter_map(|path| word(path)).filter(is_plain));
    let sample = words.iter().step_by((words.len() / MANY).max(1)).take(MANY);
    sample.map(|word| shape.replace('%', word)).collect()
}

fn compile(patterns: &[String]) -> Result<GlobSet, globset::Error> {
    let mut set = GlobSetBuilder::new();
    for pattern in patterns {
        set.add(GlobBuilder::new(pattern).literal_separator(true).build()?);
    }
    set.build()
}

/// With the tree's own `.gitignore` files.
fn race_walks() -> [f64; 2] {
    let ours = || {
        let entries = Glob::new("**").flags(FLAGS | Flags::GITIGNORE | Flags::NOSORT).walk();
        entries.map_or(0, Iterator::count)
    };
    let theirs = || {
        let mut walk = ignore::WalkBuilder::new(".");
        walk.standard_filters(false).git_ignore(true).require_git(false);
        walk.filter_entry(|entry| entry.file_name() != ".git").build().count() - 1
    };
    race(ours, theirs)
}

pub fn run(paths: &[PathBuf]) -> Result<(), Box<dyn Error>> {
    fn name(path: &Path) -> Option<&str> {
        path.file_name()?.to_str()
    }
    let single = ["**/*.c", "*/*/*.c", "**/*_*.[ch]", "drivers/**/Makefile"];
    let mut jobs = Vec::from(single.map(|text| (format!("`{text}`"), vec![text.to_owned()])));
    jobs.extend(
        [
            ("suffixes", sample(paths, |path| path.extension()?.to_str(), "**/*.%")),
            ("names", sample(paths, name, "**/%")),
            ("infixes", sample(paths, |path| name(path)?.get(2..8), "**/*%*")),
            (
                "subtrees",
                sample(
                    paths,
                    |path| path.parent()?.to_str().filter(|text| !text.is_empty()),
                    "%/**",
                ),
            ),
        ]
        .map(|(kind, patterns)| (format!("{} {kind}", patterns.len()), patterns)),
    );

    println!(
        "| Job | rglob | globset or ignore | Speed-up | Speed-up in compiling the patterns |\n|---|--:|--:|--:|--:|"
    );
    let mut ratios = Vec::new();
    let mut report = |title: &str, [ours, theirs]: [f64; 2], compiling: &str| {
        println!(
            "| {title} | {:.1} ms | {:.1} ms | {:.2} | {compiling} |",
            ours * 1e3,
            theirs * 1e3,
            theirs / ours
        );
        ratios.push(theirs / ours);
    };
    for (title, patterns) in jobs {
        let (ours, theirs) = (Pattern::any_of(&patterns, FLAGS)?, compile(&patterns)?);
        let answers =
            |test: &dyn Fn(&Path) -> bool| Vec::from_iter(paths.iter().map(|path| test(path)));
        let matching = race(
            || answers(&|path| ours.matches(path.as_os_str().as_bytes()) == Ok(true)),
            || answers(&|path| theirs.is_match(path)),
        );
        let [ours, theirs] =
            race(|| Pattern::any_of(&patterns, FLAGS).is_ok(), || compile(&patterns).is_ok());
        report(&title, matching, &format!("{:.1}", theirs / ours));
    }
    report("A walk under ignore files", race_walks(), "");
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("| geometric mean | | | {mean:.2} | |");
    Ok(())
}
