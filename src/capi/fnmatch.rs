//! The function that POSIX declares in `<fnmatch.h>`.

use super::errno::ErrnoSlot;
use crate::config::{Budget, Flags};
use crate::error::{Errno, Fatal, Limit, Result};
use crate::matcher::{self, Rules};
use crate::syntax::{MAX_PATTERN_BYTES, Syntax};
use crate::sys::Locale;
use core::ffi::{CStr, c_char, c_int};

/// Only a slash in the pattern matches a slash.
pub const FNM_PATHNAME: c_int = 1;
/// A backslash is an ordinary character.
pub const FNM_NOESCAPE: c_int = 2;
/// Only a dot in the pattern matches a leading one, or under `FNM_PATHNAME`, one after a slash.
pub const FNM_PERIOD: c_int = 4;
/// The match may end before a slash.
pub const FNM_LEADING_DIR: c_int = 8;
/// Ignore case.
pub const FNM_CASEFOLD: c_int = 16;
/// The groups `?()`, `*()`, `+()`, `@()` and `!()`.
pub const FNM_EXTMATCH: c_int = 32;

/// The string does not match.
pub const FNM_NOMATCH: c_int = 1;

/// Returns 0 if `string` matches `pattern`, and otherwise `FNM_NOMATCH`. Other flags are ignored.
/// Without memory, or for a pattern of more than 4 MiB, it returns -1 and sets `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fnmatch(
    pattern: *const c_char,
    string: *const c_char,
    flags: c_int,
) -> c_int {
    if pattern.is_null() || string.is_null() {
        ErrnoSlot::own().set(Errno::EINVAL.raw());
        return -1;
    }
    // SAFETY: the caller passes C strings. They are read no further than the pattern is plain and
    // the string is like it, which rules out a NUL.
    unsafe {
        // Most misses show at the start, before either length is known.
        let read = |text: *const c_char| (0..).map(move |at| *text.cast::<u8>().add(at));
        if flags & FNM_CASEFOLD == 0 && differ(read(pattern), read(string)) {
            return FNM_NOMATCH;
        }
        answer(pattern, string, flags)
    }
}

/// The name that rglob's own header gives it.
#[unsafe(no_mangle)]
unsafe extern "C" fn rglob_fnmatch(
    pattern: *const c_char,
    string: *const c_char,
    flags: c_int,
) -> c_int {
    // SAFETY: passed on to the caller.
    unsafe { fnmatch(pattern, string, flags) }
}

/// Whether the plain ASCII at one end of a pattern is not at that end of the string.
fn differ(pattern: impl Iterator<Item = u8>, string: impl Iterator<Item = u8>) -> bool {
    let plain = pattern.take_while(|&byte| matcher::is_plain(byte));
    plain.zip(string).any(|(wanted, found)| wanted != found)
}

/// # Safety
/// Both must be C strings.
#[inline(never)] // An early miss should not pay for this frame.
unsafe fn answer(pattern: *const c_char, string: *const c_char, flags: c_int) -> c_int {
    // SAFETY: passed on to the caller.
    let [pattern, string] =
        [pattern, string].map(|text| unsafe { CStr::from_ptr(text) }.to_bytes());
    let [pattern_end, string_end] = [pattern, string].map(|text| text.iter().rev().copied());
    if flags & (FNM_CASEFOLD | FNM_LEADING_DIR) == 0 && differ(pattern_end, string_end) {
        return FNM_NOMATCH;
    }
    let errno = ErrnoSlot::own();
    let before = errno.get();
    let (code, after) = match matches(pattern, string, flags) {
        Ok(is_match) => (if is_match { 0 } else { FNM_NOMATCH }, before),
        Err(fatal) => (-1, Errno::from(fatal).raw()),
    };
    errno.set(after);
    code
}

fn matches(pattern: &[u8], string: &[u8], flags: c_int) -> Result<bool> {
    if pattern.len() > MAX_PATTERN_BYTES {
        return Err(Fatal::Exceeded(Limit::PatternBytes));
    }
    let has = |flag| flags & flag != 0;
    let [groups, nocase] = [FNM_EXTMATCH, FNM_CASEFOLD].map(has);
    let syntax = Syntax { escapes: !has(FNM_NOESCAPE), groups, nocase, ..Syntax::default() };
    let [pathname, period, leading_dir] = [FNM_PATHNAME, FNM_PERIOD, FNM_LEADING_DIR].map(has);
    let rules = Rules { pathname, period, leading_dir };
    let locale = Locale::current(Flags::empty());
    matcher::matches(pattern, string, syntax, rules, locale.charset(), &mut Budget::default())
}
