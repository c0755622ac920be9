//! Unicode's letters and one-to-one case mappings, from the standard library, for `src/text`.

use std::path::Path;
use std::{env, fs};

struct Run {
    first: u32,
    distance: i32,
    len: u8,
    step: u8,
}

pub fn generate() {
    // Only `İ` becomes several characters in lower case, and its simple mapping is the first: `i`.
    let source = table("LOWER_CASE", |c| c.to_lowercase().take(1))
        + &table("UPPER_CASE", char::to_uppercase)
        + &letters();
    let directory = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&directory).join("unicode_tables.rs"), source)
        .expect("OUT_DIR is writable");
}

fn letters() -> String {
    let is_letter = |number: u32| char::from_u32(number).is_some_and(char::is_alphabetic);
    let edges = (1..=char::MAX.into()).filter(|&number| is_letter(number) != is_letter(number - 1));
    format!("const ALPHABETIC: &[u32] = &{:?};\n", edges.collect::<Vec<u32>>())
}

fn table<I: ExactSizeIterator<Item = char>>(name: &str, mapping: fn(char) -> I) -> String {
    let mut runs: Vec<Run> = Vec::new();
    for c in char::MIN..=char::MAX {
        let mut mapped = mapping(c);
        let Some(other) = mapped.next().filter(|&other| other != c && mapped.len() == 0) else {
            continue;
        };
        let distance = other as i32 - c as i32;
        let extended = runs.last_mut().and_then(|run| {
            let len = u8::try_from(c as u32 - run.first + 1).ok()?;
            let fits = len - run.len == run.step || run.len == 1 && len == 3;
            (run.distance == distance && fits).then(|| (run.step, run.len) = (len - run.len, len))
        });
        if extended.is_none() {
            runs.push(Run { first: c.into(), distance, len: 1, step: 1 });
        }
    }
    let row = |Run { first, distance, len, step }| {
        format!(
            "CaseRun {{ packed: {}, distance: {distance} }},\n",
            (first << 9) | (u32::from(step == 2) << 8) | u32::from(len)
        )
    };
    format!("const {name}: &[CaseRun] = &[\n{}];\n", runs.into_iter().map(row).collect::<String>())
}
