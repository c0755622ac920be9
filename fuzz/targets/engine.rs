//! The whole engine, over a tree in memory.
#![no_main]

use rglob_fuzz::{model::checks, split, tree};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((flags, pattern, paths)) = split(data) else { return };
    let mut awkward = tree(paths, true);
    awkward.hides_types = data[1] & 1 != 0;
    checks::walk_finds_what_the_model_does(pattern, flags, &mut awkward);
    checks::pattern_agrees_with_the_walk(pattern, flags, &mut tree(paths, false));
});
