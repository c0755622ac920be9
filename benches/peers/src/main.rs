//! The Rust API beside the `glob`, `globset` and `ignore` crates, in the current directory.

mod sets;

use globset::GlobBuilder;
use rglob::{Flags, Glob};
use std::error::Error;
use std::path::PathBuf;
use std::time::Instant;

type Contender<'a> = &'a dyn Fn() -> usize;

/// The others have no rule for leading dots.
const FLAGS: Flags = Flags::STAR.union(Flags::PERIOD);

fn walk(depth: usize) -> impl Iterator<Item = PathBuf> {
    let entries = walkdir::WalkDir::new(".").min_depth(1).max_depth(depth).into_iter().flatten();
    entries.map(|entry| entry.path().strip_prefix(".").unwrap_or(entry.path()).to_owned())
}

/// Prints the number of matches and the fastest of several turns. The counts can differ where a
/// contender follows links.
fn race(title: &str, contenders: [Contender<'_>; 3]) {
    let mut best = [(0, f64::MAX); 3];
    for _ in 0..5 {
        for (contender, best) in contenders.iter().zip(&mut best) {
            let start = Instant::now();
            *best = (contender(), best.1.min(start.elapsed().as_secs_f64()));
        }
    }
    let cells = best.map(|(count, seconds)| format!("{:.1} ms ({count})", seconds * 1e3));
    println!("| {title} | {} |", cells.join(" | "));
}

fn main() -> Result<(), Box<dyn Error>> {
    sets::run(&Vec::from_iter(walk(usize::MAX)))?;
    println!("\n| Job (matches) | rglob | glob | globset, with walkdir |\n|---|--:|--:|--:|");
    for (text, depth) in [("*/*/*.c", 3), ("**/*.c", usize::MAX), ("**/*_*.[ch]", usize::MAX)] {
        let set = GlobBuilder::new(text).literal_separator(true).build()?.compile_matcher();
        race(
            &format!("Find `{text}`"),
            [
                &|| Glob::new(text).flags(FLAGS).walk().map_or(0, Iterator::count),
                &|| glob::glob(text).map_or(0, Iterator::count),
                &|| walk(depth).filter(|path| set.is_match(path)).count(),
            ],
        );
    }
    Ok(())
}
