//! Unicode's one-to-one case mappings, from the standard library, as runs for `src/host/unicode.rs`.

use std::path::Path;
use std::{env, fs};

struct Run {
    first: u32,
    distance: i32,
    len: u8,
    step: u8,
}

pub fn generate() {
    let source = table("LOWER_CASE", char::to_lowercase) + &table("UPPER_CASE", char::to_uppercase);
    let directory = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&directory).join("case_runs.rs"), source).expect("OUT_DIR is writable");
}

fn table<I: ExactSizeIterator<Item = char>>(name: &str, mapping: fn(char) -> I) -> String {
    let mut runs: Vec<Run> = Vec::new();
    for c in char::MIN..=char::MAX {
        let mut mapped = mapping(c);
        let Some(other) = mapped.next().filter(|&other| other != c && mapped.len() == 0) else {
            continue;
        };
        let distance = other as i32 - c as i32;
        if let Some(run) = runs.last_mut().filter(|run| run.distance == distance)
            && let Ok(len) = u8::try_from(c as u32 - run.first + 1)
            && (len - run.len == run.step || run.len == 1 && len == 3)
        {
            (run.step, run.len) = (len - run.len, len);
        } else {
            runs.push(Run { first: c.into(), distance, len: 1, step: 1 });
        }
    }
    let row = |Run { first, distance, len, step }| {
        format!(
            "CaseRun({}, {distance}),\n",
            first << 9 | u32::from(step == 2) << 8 | u32::from(len)
        )
    };
    format!("const {name}: &[CaseRun] = &[\n{}];\n", runs.into_iter().map(row).collect::<String>())
}
