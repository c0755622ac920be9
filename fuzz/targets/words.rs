//! Splitting into words, and the tilde.
#![no_main]

use rglob_fuzz::{model::checks, split};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((flags, pattern, _)) = split(data) else { return };
    checks::words_split_like_the_model(pattern, flags);
});
