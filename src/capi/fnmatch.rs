//! The function that POSIX declares in `<fnmatch.h>`.

use crate::bits::fnmatch::{FNM_CASEFOLD, FNM_NOMATCH};
use crate::config::{Budget, Flags, MatchFlags};
use crate::error::{Errno, Fatal, Limit, Result};
use crate::matcher;
use crate::syntax::MAX_PATTERN_BYTES;
use crate::syntax::token::is_plain;
use crate::sys::{ErrnoSlot, Locale};
use core::ffi::{CStr, c_char, c_int};

/// Returns 0 if `string` matches `pattern`, and `FNM_NOMATCH` if it does not. Unknown flags are
/// ignored. It returns -1 and sets `errno` if an argument is null, if the pattern has more than
/// 4 MiB, or if its groups need more memory than there is.
/// cbindgen:postfix=RGLOB_FNMATCH_SYMBOL
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fnmatch(
    pattern: *const c_char,
    string: *const c_char,
    flags: c_int,
) -> c_int {
    if pattern.is_null() || string.is_null() {
        return fail(Fatal::Invalid);
    }
    // SAFETY: the caller passes C strings.
    unsafe {
        if !cfg!(target_os = "none") && flags & FNM_CASEFOLD == 0 && starts_differ(pattern, string)
        {
            return FNM_NOMATCH;
        }
        match_strings(pattern, string, flags)
    }
}

/// The symbol that rglob's own header binds `fnmatch` to.
#[unsafe(no_mangle)]
unsafe extern "C" fn rglob_fnmatch(
    pattern: *const c_char,
    string: *const c_char,
    flags: c_int,
) -> c_int {
    // SAFETY: the caller passes what `fnmatch` requires.
    unsafe { fnmatch(pattern, string, flags) }
}

/// Whether the plain text at the start of the pattern is missing from the start of the string.
/// That settles most misses before either length is known.
///
/// # Safety
/// Both pointers must be to C strings.
#[inline(always)]
unsafe fn starts_differ(pattern: *const c_char, string: *const c_char) -> bool {
    let mut at = 0;
    loop {
        // SAFETY: the earlier bytes of both strings were plain, so none of them was the final NUL.
        let (wanted, found) =
            unsafe { (*pattern.add(at).cast::<u8>(), *string.add(at).cast::<u8>()) };
        if !is_plain(wanted) {
            return false;
        }
        if wanted != found {
            // A parenthesis may make the byte the operator of a group.
            // SAFETY: a plain byte is not the final NUL.
            return unsafe { *pattern.add(at + 1).cast::<u8>() } != b'(';
        }
        at += 1;
    }
}

/// # Safety
/// Both pointers must be to C strings.
#[inline(never)] // An early miss should not pay for this frame.
unsafe fn match_strings(pattern: *const c_char, string: *const c_char, flags: c_int) -> c_int {
    // SAFETY: the caller passes C strings.
    let (pattern, string) = unsafe { (CStr::from_ptr(pattern), CStr::from_ptr(string)) };
    match matches(pattern.to_bytes(), string.to_bytes(), flags) {
        Ok(true) => 0,
        Ok(false) => FNM_NOMATCH,
        Err(fatal) => fail(fatal),
    }
}

#[inline(always)]
fn matches(pattern: &[u8], string: &[u8], flags: c_int) -> Result<bool> {
    let flags = MatchFlags::from_bits_truncate(flags) - MatchFlags::GIT;
    if flags.contains(MatchFlags::EXTMATCH) && !MatchFlags::HAS_GROUPS {
        return Err(Fatal::Invalid);
    }
    if pattern.len() > MAX_PATTERN_BYTES {
        return Err(Fatal::Exceeded(Limit::PatternBytes));
    }
    let locale = Locale::current(Flags::empty());
    let budget = &mut Budget::default();
    matcher::matches(pattern, string, flags, locale.ctype(), budget)
}

#[cold]
fn fail(fatal: Fatal) -> c_int {
    ErrnoSlot::of_thread().set(Errno::from(fatal).raw());
    -1
}
