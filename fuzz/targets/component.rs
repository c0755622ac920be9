//! Wildcards, brackets and groups against one name, and escaping.
#![no_main]

use rglob_fuzz::{model::checks, split, tree};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((flags, component, name)) = split(data) else { return };
    checks::component_matches_like_the_model(component, &name[..name.len().min(12)], flags);
    checks::escaped_name_finds_just_itself(component, flags, &mut tree(name, false));
});
