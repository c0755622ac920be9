//! Ignore files and exclusions.
#![no_main]

use rglob_fuzz::{model::checks, split, tree};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((_, rules, paths)) = split(data) else { return };
    checks::exclusion_prunes_its_matches(rules, &mut tree(paths, false));
    checks::ignore_file_acts_like_the_model(rules, &mut tree(paths, false));
});
