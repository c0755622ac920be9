//! Names with accents, which a Mac spells decomposed and a keyboard types composed.

use rglob::Glob;
use std::ffi::CStr;
use unicode_normalization::{UnicodeNormalization, is_nfc, is_nfd};

/// In a UTF-8 locale, lets `glob` match both spellings.
pub fn match_both_spellings(glob: Glob) -> Glob {
    // SAFETY: the result is a C string, which lasts since the locale is never changed again.
    let encoding = unsafe { CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) };
    if encoding == c"UTF-8" { glob.normalize(composed) } else { glob }
}

/// The composed spelling of a text that has more than one. Bytes that are not UTF-8 stay.
fn composed(text: &[u8]) -> Option<Vec<u8>> {
    if text.utf8_chunks().all(|chunk| is_nfd(chunk.valid()) && is_nfc(chunk.valid())) {
        return None;
    }
    let mut composed = Vec::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        composed.extend(chunk.valid().nfc().collect::<String>().bytes());
        composed.extend(chunk.invalid());
    }
    Some(composed)
}
