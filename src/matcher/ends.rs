//! Turning a name away by its last few bytes. That settles most misses, such as `*.c` on `main.h`,
//! before anything is set up or counted.

use crate::config::MatchFlags;
use crate::syntax::token::is_plain;

/// Whether the plain text at the end of the pattern is sure to be missing from the end of the name.
#[inline(always)]
pub(super) fn differ(mut pattern: &[u8], mut name: &[u8], flags: MatchFlags) -> bool {
    // The check only saves time, so firmware goes without it.
    if cfg!(target_os = "none") || flags.contains(MatchFlags::LEADING_DIR) {
        return false;
    }
    while let ([earlier @ .., wanted], [earlier_in_name @ .., found]) = (pattern, name) {
        if !is_plain(*wanted) {
            break;
        }
        if wanted != found {
            // The cases of a longer character may differ in their last bytes, and in their lengths.
            return !flags.ignores_case()
                || !wanted.eq_ignore_ascii_case(found)
                    && ends_in_ascii(pattern)
                    && ends_in_ascii(name);
        }
        pattern = earlier;
        name = earlier_in_name;
    }
    false
}

/// Whether the last character of `text` is sure to be ASCII, even in a legacy encoding.
#[inline(always)]
fn ends_in_ascii(text: &[u8]) -> bool {
    matches!(text, [..0x80] | [.., ..0x80, ..0x80])
}
