//! The user's locale, and names made safe for a terminal in it.

use std::ffi::{c_char, c_int, c_uint};
use std::io::{self, Write};

unsafe extern "C" {
    fn mbrtowc(wide: *mut c_uint, text: *const c_char, len: usize, state: *mut [u64; 2]) -> usize;
    safe fn iswprint(wide: c_uint) -> c_int;
}

/// # Safety
/// No other thread may be running.
pub unsafe fn adopt_locale() {
    // SAFETY: the name is a C string; the rest is passed on to the caller.
    unsafe { libc::setlocale(libc::LC_ALL, c"".as_ptr()) };
}

/// Writes `name` with C escapes for backslashes and whatever is not printable.
pub fn write_escaped(out: &mut impl Write, mut name: &[u8]) -> io::Result<()> {
    while !name.is_empty() {
        let (mut wide, mut state) = (0, [0; 2]);
        // SAFETY: the length is that of `name`, and `state` is a zeroed `mbstate_t` or larger.
        let len =
            unsafe { mbrtowc(&raw mut wide, name.as_ptr().cast(), name.len(), &raw mut state) };
        let is_valid = (1..=name.len()).contains(&len);
        // These are printable to the libc, but reorder the text around them.
        let reorders = matches!(wide, 0x202a..=0x202e | 0x2066..=0x2069);
        let character;
        (character, name) = name.split_at(if is_valid { len } else { 1 });
        if is_valid && iswprint(wide) != 0 && !reorders && character != b"\\" {
            out.write_all(character)?;
        } else {
            write!(out, "{}", character.escape_ascii())?;
        }
    }
    Ok(())
}
