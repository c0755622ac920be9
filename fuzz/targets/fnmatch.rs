//! `fnmatch`, which reads a pattern as it goes, against the same pattern compiled.
#![no_main]

use rglob::{Flags, Pattern};
use std::ffi::{CString, c_char, c_int};

unsafe extern "C" {
    fn rglob_fnmatch(pattern: *const c_char, string: *const c_char, flags: c_int) -> c_int;
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((flags, text, name)) = rglob_fuzz::split(data) else { return };
    let (Ok(pattern), Ok(string)) = (CString::new(text), CString::new(name)) else { return };
    // SAFETY: both are C strings.
    let code = unsafe { rglob_fnmatch(pattern.as_ptr(), string.as_ptr(), flags.bits()) };
    assert!(code == 0 || code == 1);
    if ![text, name].iter().any(|text| text.is_empty() || text.contains(&b'/')) {
        let has = |bit: c_int| flags.bits() & bit != 0;
        let mut same = Flags::empty();
        same.set(Flags::NOESCAPE, has(2));
        same.set(Flags::PERIOD, !has(4));
        same.set(Flags::NOCASE, has(16));
        same.set(Flags::EXTGLOB, has(32));
        let is_special = matches!(name, b"." | b"..");
        assert!(is_special || Pattern::new(text, same).unwrap().matches(name) == Ok(code == 0));
    }
});
