//! Braces and their ranges.
#![no_main]

use rglob_fuzz::{model::checks, split};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((flags, word, _)) = split(data) else { return };
    checks::braces_expand_like_the_model(word, flags);
});
