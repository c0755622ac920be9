//! The libc's locale, as a black box. `setlocale` is never called.

use super::fnmatch::Fnmatch;
use crate::config::Flags;
use crate::error::{Fatal, Result};
use crate::mem::bytes::{after, before};
use crate::profile;
use crate::text::{
    Case, Charset, Collation, Encoding, Glyph, MAX_ELEMENT_BYTES, Unit, builtin, utf8_width,
};
use core::cmp::Ordering;
use core::ffi::{CStr, c_char, c_int, c_uint, c_ulong};
use core::ptr;

/// At least as large and as aligned as `mbstate_t`; all zeros is the initial state.
type ShiftState = [u64; 2];

// SAFETY: these are the signatures in glibc and musl; the `libc` crate lacks them.
unsafe extern "C" {
    safe fn __ctype_get_mb_cur_max() -> usize;
    fn mbrtowc(wide: *mut c_uint, text: *const c_char, len: usize, state: *mut ShiftState)
    -> usize;
    fn wcrtomb(text: *mut c_char, wide: c_uint, state: *mut ShiftState) -> usize;
    fn wctype(name: *const c_char) -> c_ulong;
    fn iswctype(wide: c_uint, class: c_ulong) -> c_int;
    safe fn towlower(wide: c_uint) -> c_uint;
    safe fn towupper(wide: c_uint) -> c_uint;
}

/// musl has no collation data, so there everything goes by code point.
const HAS_COLLATION: bool = cfg!(target_env = "gnu");

pub(crate) struct Locale {
    /// Our own characters stand in for the libc's under UTF8, or where they would answer the same.
    is_builtin: bool,
    encoding: Encoding,
    collates: bool,
    fnmatch: Fnmatch,
    flags: Flags,
    /// Without a private copy, it is whatever the calling thread uses.
    copy: profile::Copies<libc::locale_t>,
}

// SAFETY: the copy is never changed, and POSIX lets threads use one locale object at once.
unsafe impl Send for Locale {}
// SAFETY: as for `Send`.
unsafe impl Sync for Locale {}

impl Locale {
    /// The calling thread's locale, for use until control returns to the caller.
    pub fn current(flags: Flags) -> Self {
        // SAFETY: `nl_langinfo` returns a C string, valid until the locale changes.
        let codeset = unsafe { CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) }.to_bytes();
        let collates = HAS_COLLATION && has_collation_rules();
        let is_ascii = HAS_COLLATION && codeset == b"ANSI_X3.4-1968";
        let encoding = match codeset {
            b"UTF-8" => Encoding::Utf8,
            _ if HAS_COLLATION && !is_ascii && __ctype_get_mb_cur_max() > 1 => Encoding::Legacy,
            _ => Encoding::SingleByte,
        };
        let overridden = flags.has(Flags::UTF8) && encoding != Encoding::Utf8;
        let is_builtin = is_ascii && !collates || overridden;
        let fnmatch = Fnmatch::find(!is_builtin && (collates || encoding == Encoding::Legacy));
        Self { is_builtin, encoding, collates, fnmatch, flags, copy: profile::Copies::empty() }
    }

    /// The calling thread's locale as it is now, for use at any time and on any thread.
    pub fn snapshot(flags: Flags) -> Result<Self> {
        Self::current(flags).try_clone()
    }

    /// A copy for use at any time and on any thread.
    pub fn try_clone(&self) -> Result<Self> {
        let mut clone = Self { copy: profile::Copies::empty(), ..*self };
        if !self.is_builtin || self.collates {
            // SAFETY: `uselocale` with null only reports, and `duplocale` takes what it reports.
            let copy = self.within(|| unsafe { libc::duplocale(libc::uselocale(ptr::null_mut())) });
            if copy.is_null() {
                return Err(Fatal::NoMemory);
            }
            clone.copy = profile::Copies::with(|| Some(copy));
        }
        Ok(clone)
    }

    pub fn charset(&self) -> &dyn Charset {
        if self.is_builtin && (HAS_COLLATION || self.flags.has(Flags::UTF8)) {
            builtin(self.flags)
        } else {
            self
        }
    }

    pub fn collation(&self) -> Option<&dyn Collation> {
        if HAS_COLLATION && self.collates { Some(self) } else { None }
    }

    fn within<T>(&self, ask: impl FnOnce() -> T) -> T {
        let Some(&copy) = self.copy.get() else { return ask() };
        // SAFETY: the copy is a live locale, and the thread gets its own back before it is freed.
        unsafe {
            let previous = libc::uselocale(copy);
            let answer = ask();
            libc::uselocale(previous);
            answer
        }
    }

    /// The first character of `text` and its length.
    fn wide(&self, text: &[u8]) -> Option<(c_uint, usize)> {
        let (mut wide, mut state) = (0, ShiftState::default());
        // SAFETY: the length is that of `text`, and the other pointers are to locals.
        let len = self.within(|| unsafe {
            mbrtowc(&raw mut wide, text.as_ptr().cast(), text.len(), &raw mut state)
        });
        (1..=text.len()).contains(&len).then_some((wide, len))
    }

    fn class(&self, name: &[u8]) -> c_ulong {
        let mut buffer = Buffer::new();
        buffer.push(name);
        // SAFETY: the buffer holds a C string.
        self.within(|| unsafe { wctype(buffer.as_ptr()) })
    }

    /// Asks `fnmatch` whether the bracket made of `parts` takes the first character of `text`,
    /// given the `following` others.
    fn bracket_takes(
        &self,
        parts: &[&[u8]],
        text: &[u8],
        mut following: usize,
        unit: Unit,
    ) -> bool {
        let (mut pattern, mut subject) = (Buffer::new(), Buffer::new());
        parts.iter().for_each(|part| pattern.push(part));
        subject.push(text);
        // glibc tries characters and then bytes. One more character settles it: an invalid one
        // rules out the first, and a long one the second.
        let is_long = |part: &&[u8]| {
            !part.is_ascii() && self.wide(part).is_some_and(|(_, len)| len == part.len())
        };
        let decider = match unit {
            _ if self.encoding == Encoding::SingleByte => None,
            Unit::Byte => Some(&b"\xff"[..]),
            Unit::Character => parts.iter().copied().find(is_long),
        };
        if let Some(decider) = decider {
            subject.push(decider);
            following += 1;
        }
        (0..following).for_each(|_| pattern.push(b"?"));
        // SAFETY: both buffers hold C strings.
        self.within(|| unsafe { self.fnmatch.matches(pattern.as_ptr(), subject.as_ptr()) })
    }

    /// A range's end, spelled so that no character in it is special.
    fn endpoint<'a>(&self, element: &'a [u8], unit: Unit) -> [&'a [u8]; 3] {
        let is_character = (self as &dyn Charset).width(element, unit) == element.len();
        if is_character { [b"\\", element, b""] } else { [b"[.", element, b".]"] }
    }
}

impl Drop for Locale {
    fn drop(&mut self) {
        if let Some(&copy) = self.copy.get() {
            // SAFETY: the copy came from `duplocale`, and no thread is using it.
            unsafe { libc::freelocale(copy) }
        }
    }
}

/// False for C and C.UTF-8, where `strcoll` is `strcmp`.
fn has_collation_rules() -> bool {
    const NL_COLLATE_NRULES: libc::nl_item = libc::LC_COLLATE << 16;
    // SAFETY: `nl_langinfo` takes any item. This one is a 32-bit number that shares the first
    // bytes of the pointer, which is not followed.
    let word = unsafe { libc::nl_langinfo(NL_COLLATE_NRULES) }.addr().to_ne_bytes();
    word.first_chunk() != Some(&[0; 4])
}

impl Charset for Locale {
    fn encoding(&self) -> Encoding {
        self.encoding
    }

    fn decode(&self, text: &[u8]) -> Option<usize> {
        match self.encoding {
            Encoding::SingleByte => Some(1),
            // Past U+10FFFF, libcs differ on what is valid.
            Encoding::Utf8 if profile::SHORTCUTS && matches!(text, [0..=0xf3, ..]) => {
                utf8_width(text)
            }
            _ => self.wide(text).map(|(_, len)| len),
        }
    }

    fn in_class(&self, character: &[u8], name: &[u8]) -> Option<bool> {
        let class = Some(self.class(name)).filter(|&class| class != 0)?;
        // SAFETY: the class comes from `wctype` in the same locale.
        let is_member = |(wide, _)| self.within(|| unsafe { iswctype(wide, class) }) != 0;
        Some(self.wide(character).is_some_and(is_member))
    }

    fn change_case(&self, character: &[u8], case: Case) -> Glyph {
        let Some((wide, _)) = self.flags.has(Flags::NOCASE).then(|| self.wide(character)).flatten()
        else {
            return Glyph::new(character);
        };
        let (mut glyph, mut state) = (Glyph::default(), ShiftState::default());
        glyph.len = self.within(|| {
            let changed = match case {
                Case::Lower => towlower(wide),
                Case::Upper => towupper(wide),
            };
            // SAFETY: a glyph has room for MB_LEN_MAX bytes.
            unsafe { wcrtomb(glyph.bytes.as_mut_ptr().cast(), changed, &raw mut state) }
        });
        if glyph.as_bytes().is_empty() { Glyph::new(character) } else { glyph }
    }

    fn in_range(&self, character: &[u8], low: &[u8], high: &[u8], unit: Unit) -> bool {
        // In UTF-8, the order of bytes is that of code points.
        let is_by_bytes =
            self.encoding != Encoding::Legacy || character.is_ascii() || unit == Unit::Byte;
        if !HAS_COLLATION || !self.collates && is_by_bytes {
            return low <= character && character <= high;
        }
        let ([a, b, c], [d, e, f]) = (self.endpoint(low, unit), self.endpoint(high, unit));
        self.bracket_takes(&[b"[", a, b, c, b"-", d, e, f, b"]"], character, 0, unit)
    }

    fn is_equivalent(&self, text: &[u8], member: &[u8], unit: Unit) -> bool {
        /// Enough for the rest of any contraction, such as Hungarian `ddzs`.
        const CONTEXT: usize = 3;

        if !(HAS_COLLATION && self.collates) {
            return text.starts_with(member);
        }
        let width = |at: usize| (self as &dyn Charset).width(after(text, at), unit);
        let (mut end, mut following) = (width(0), 0);
        while following < CONTEXT && end < text.len() {
            (end, following) = (end + width(end), following + 1);
        }
        self.bracket_takes(&[b"[[=", member, b"=]]"], before(text, end), following, unit)
    }

    fn is_contraction(&self, name: &[u8]) -> bool {
        HAS_COLLATION
            && self.collates
            && self.bracket_takes(&[b"[[.", name, b".]]"], name, 0, Unit::Character)
    }
}

impl Collation for Locale {
    fn compare(&self, a: &CStr, b: &CStr) -> Ordering {
        // SAFETY: both are C strings.
        self.within(|| unsafe { libc::strcoll(a.as_ptr(), b.as_ptr()) }).cmp(&0)
    }

    fn transform(&self, text: &CStr, key: &mut [u8]) -> usize {
        // SAFETY: the text is a C string, and the length is that of `key`.
        self.within(|| unsafe { libc::strxfrm(key.as_mut_ptr().cast(), text.as_ptr(), key.len()) })
    }
}

/// A C string on the stack, with room for any one question. What does not fit is cut off.
struct Buffer {
    bytes: [u8; 4 * MAX_ELEMENT_BYTES],
    len: usize,
}

impl Buffer {
    fn new() -> Self {
        Self { bytes: [0; 4 * MAX_ELEMENT_BYTES], len: 0 }
    }

    fn push(&mut self, text: &[u8]) {
        let [room @ .., _nul] = &mut self.bytes;
        for &byte in text {
            let Some(place) = room.get_mut(self.len) else { return };
            (*place, self.len) = (byte, self.len + 1);
        }
    }

    fn as_ptr(&self) -> *const c_char {
        self.bytes.as_ptr().cast()
    }
}
