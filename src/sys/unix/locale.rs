//! The locale of glibc or musl. The library never calls `setlocale`.
//!
//! Nor does it call `strxfrm`, which in glibc takes 20 KiB of stack for even the shortest text.

use super::collation::{self, Tables};
use crate::config::{Flags, cost};
use crate::error::{Fatal, Result};
use crate::mem::{before, has_prefix};
use crate::sys::ErrnoSlot;
use crate::text::{
    Charset, Collation, Ctype, Encoding, MAX_ELEMENT_BYTES, RAW_BYTE, Unicode, WideRanks,
};
use core::cmp::Ordering;
use core::ffi::{CStr, c_char, c_int, c_uint, c_ulong};
use core::ptr;

/// Room for any target's `mbstate_t`.
type ShiftState = [u64; 2];

// SAFETY: these are the signatures in glibc and musl. The `libc` crate lacks them.
unsafe extern "C" {
    safe fn __ctype_get_mb_cur_max() -> usize;
    fn mbrtowc(wide: *mut c_uint, text: *const c_char, len: usize, state: *mut ShiftState)
    -> usize;
    safe fn btowc(byte: c_int) -> c_uint;
    fn wctype(name: *const c_char) -> c_ulong;
    fn iswctype(wide: c_uint, class: c_ulong) -> c_int;
    safe fn towlower(wide: c_uint) -> c_uint;
    safe fn towupper(wide: c_uint) -> c_uint;
}

const IS_GLIBC: bool = cfg!(target_env = "gnu");

pub(crate) struct Locale {
    /// A locale object that this value owns, or null for whichever locale the calling thread uses.
    object: libc::locale_t,
    /// `GLOB_UTF8` is set, and the libc's locale has another encoding.
    uses_unicode: bool,
}

// SAFETY: the object is never changed, and POSIX lets any thread use or free it.
unsafe impl Send for Locale {}
// SAFETY: the object is never changed, and POSIX lets several threads use it at once.
unsafe impl Sync for Locale {}

impl Locale {
    /// The calling thread's locale, as these flags change it. The value is for use until control
    /// returns to the caller.
    #[inline]
    pub fn current(flags: Flags) -> Self {
        let uses_unicode = flags.has(Flags::UTF8) && thread_encoding() != Encoding::Utf8;
        Self { object: ptr::null_mut(), uses_unicode }
    }

    /// A copy for use at any time and on any thread.
    pub fn snapshot(&self) -> Result<Self> {
        // SAFETY: `uselocale` with null only reports the locale, which `duplocale` then takes.
        let object = self.within(|| unsafe { libc::duplocale(libc::uselocale(ptr::null_mut())) });
        if object.is_null() { Err(Fatal::NoMemory) } else { Ok(Self { object, ..*self }) }
    }

    #[inline]
    pub fn ctype(&self) -> &dyn Ctype {
        if Flags::UTF8.is_built() && self.uses_unicode { &Unicode } else { self }
    }

    /// The locale's order, unless that is the order of bytes.
    pub fn collation(&self) -> Option<&dyn Collation> {
        collation::has_rules(self.object).then_some(self)
    }

    /// Only the engine takes snapshots.
    fn is_snapshot(&self) -> bool {
        cfg!(engine) && !self.object.is_null()
    }

    /// Runs `ask` with this as the locale of the thread.
    #[inline]
    pub fn within<T>(&self, ask: impl FnOnce() -> T) -> T {
        // SAFETY: the object is alive, and the thread gets its own locale back below.
        let previous = self.is_snapshot().then(|| unsafe { libc::uselocale(self.object) });
        let answer = ask();
        if let Some(previous) = previous {
            // SAFETY: the thread was using this locale a moment ago.
            unsafe { libc::uselocale(previous) };
        }
        answer
    }
}

impl Drop for Locale {
    #[inline]
    fn drop(&mut self) {
        if self.is_snapshot() {
            // SAFETY: the object came from `duplocale`, and `within` leaves no thread using it.
            unsafe { libc::freelocale(self.object) }
        }
    }
}

fn thread_encoding() -> Encoding {
    if __ctype_get_mb_cur_max() == 1 {
        return Encoding::Bytes;
    }
    // SAFETY: `nl_langinfo` returns a C string, which is valid until the locale changes.
    let is_utf8 =
        || unsafe { libc::strcmp(libc::nl_langinfo(libc::CODESET), c"UTF-8".as_ptr()) == 0 };
    // musl has no other multibyte encoding.
    if !IS_GLIBC || is_utf8() { Encoding::Utf8 } else { Encoding::Legacy }
}

/// A C string with room for an element and a short suffix.
struct ShortText([u8; MAX_ELEMENT_BYTES + 4]);

impl ShortText {
    /// `None` if `text` is too long, or has a NUL.
    #[inline]
    fn new<const N: usize>(text: &[u8], suffix: &[u8; N]) -> Option<Self> {
        const { assert!(N < 4) };
        if text.len() > MAX_ELEMENT_BYTES || crate::mem::find(text, 0).is_some() {
            return None;
        }
        let mut bytes = [0; MAX_ELEMENT_BYTES + 4];
        for (slot, &byte) in bytes.iter_mut().zip(text.iter().chain(suffix)) {
            *slot = byte;
        }
        Some(Self(bytes))
    }

    fn as_ptr(&self) -> *const c_char {
        self.0.as_ptr().cast()
    }
}

/// The byte that a wide character stands for, if it is ASCII or a raw byte.
fn as_byte(wide: u32) -> Option<c_int> {
    (wide < 128 || wide & RAW_BYTE != 0).then_some((wide as u8).into())
}

/// glibc's function for a class of bytes. Bytes have tables of their own there: in CP1255, `btowc`
/// knows no Hebrew letter, but `isalpha` does.
fn byte_class(name: &[u8]) -> Option<unsafe extern "C" fn(c_int) -> c_int> {
    Some(match name {
        _ if !IS_GLIBC => return None,
        b"alnum" => libc::isalnum,
        b"alpha" => libc::isalpha,
        b"blank" => libc::isblank,
        b"cntrl" => libc::iscntrl,
        b"graph" => libc::isgraph,
        b"lower" => libc::islower,
        b"print" => libc::isprint,
        b"punct" => libc::ispunct,
        b"space" => libc::isspace,
        b"upper" => libc::isupper,
        _ => return None,
    })
}

impl Ctype for Locale {
    fn encoding(&self) -> Encoding {
        self.within(thread_encoding)
    }

    fn decode(&self, text: &[u8]) -> Option<(u32, usize)> {
        let mut wide = RAW_BYTE;
        let mut state = ShiftState::default();
        // SAFETY: the pointer and the length are those of one slice, and the others are to locals.
        let decode =
            || unsafe { mbrtowc(&raw mut wide, text.as_ptr().cast(), text.len(), &raw mut state) };
        // An invalid text is no error to our callers, and `fnmatch` has to leave `errno` alone.
        let len = ErrnoSlot::of_thread().preserve(|| self.within(decode));
        ((1..=text.len()).contains(&len) && wide & RAW_BYTE == 0).then_some((wide, len))
    }

    fn in_class(&self, wide: u32, name: &[u8]) -> Option<bool> {
        self.within(|| {
            if let (Some(byte), Some(is_in_class)) = (as_byte(wide), byte_class(name)) {
                // SAFETY: the functions of `<ctype.h>` take any `unsigned char`.
                return Some(unsafe { is_in_class(byte) } != 0);
            }
            // SAFETY: the name is a C string.
            let class = unsafe { wctype(ShortText::new(name, b"")?.as_ptr()) };
            // `btowc` may load a conversion module, and so set `errno`.
            let widen = |byte| ErrnoSlot::of_thread().preserve(|| btowc(byte));
            let wide = as_byte(wide).map_or(wide, widen);
            // SAFETY: the class is one that `wctype` has just returned in the same locale.
            (class != 0).then(|| unsafe { iswctype(wide, class) } != 0)
        })
    }

    fn cases(&self, wide: u32) -> [u32; 2] {
        let as_wide = |byte: c_int| if byte < 128 { byte as u32 } else { RAW_BYTE | byte as u32 };
        self.within(|| match as_byte(wide) {
            // SAFETY: the functions of `<ctype.h>` take any `unsigned char`.
            Some(byte) if IS_GLIBC && thread_encoding() == Encoding::Bytes => unsafe {
                [libc::tolower(byte), libc::toupper(byte)].map(as_wide)
            },
            _ => [towlower(wide), towupper(wide)],
        })
    }

    fn byte_ranks(&self) -> Option<&[u8; 256]> {
        Some(Tables::of(&self.object)?.byte_ranks)
    }

    fn wide_ranks(&self) -> Option<WideRanks<'_>> {
        Tables::of(&self.object)?.wide_ranks()
    }

    fn contraction_rank(&self, text: &[u8], encoding: Encoding) -> Option<u32> {
        Tables::of(&self.object)?.contraction_rank(text, encoding)
    }

    fn starts_with_equivalent(&self, text: &[u8], member: &[u8]) -> bool {
        match Tables::of(&self.object) {
            Some(tables) => self.starts_with_same_weight(text, member, tables),
            None => has_prefix(text, member),
        }
    }

    /// glibc seeks a character among all that begin with the same byte, one after another.
    fn equivalence_cost(&self, character: &[u8]) -> usize {
        if character.is_ascii() || self.collation().is_none() {
            return 0;
        }
        let look_up = match (self.within(|| __ctype_get_mb_cur_max()), character.len()) {
            (4, _) => cost::COLLATED_GB18030_CHARACTER,
            (_, 3..) => cost::COLLATED_LONG_CHARACTER,
            _ => cost::COLLATED_CHARACTER,
        };
        // Each character goes through two calls of `strcoll`.
        2 * look_up
    }
}

impl Locale {
    #[inline(never)] // A locale without rules should not pay for this frame.
    fn starts_with_same_weight(&self, text: &[u8], member: &[u8], tables: Tables) -> bool {
        // In Czech, the `c` of `ch` is not equivalent to `c`. Even in a name that is matched by
        // bytes, a whole character counts.
        let len = tables.contraction_len(text).unwrap_or(0).max(Charset::new(self).width(text));
        self.compare_primary(before(text, len), member) == Some(Ordering::Equal)
    }
}

impl Collation for Locale {
    fn compare(&self, a: &CStr, b: &CStr) -> Ordering {
        // SAFETY: both arguments are C strings.
        self.within(|| unsafe { libc::strcoll(a.as_ptr(), b.as_ptr()) }).cmp(&0)
    }

    /// `strcoll` looks at accents and case only if all primary weights are equal. So a suffix with
    /// a higher weight makes a text the greater one unless its own primary weights are lower.
    fn compare_primary(&self, a: &[u8], b: &[u8]) -> Option<Ordering> {
        let is_less = |a, b| {
            let (a, b) = (ShortText::new(a, b"91")?, ShortText::new(b, b"90")?);
            // SAFETY: both arguments are C strings.
            Some(self.within(|| unsafe { libc::strcoll(a.as_ptr(), b.as_ptr()) }) < 0)
        };
        Some(match () {
            () if is_less(b, a)? => Ordering::Greater,
            () if is_less(a, b)? => Ordering::Less,
            () => Ordering::Equal,
        })
    }

    #[cfg(engine)]
    fn processor_time(&self) -> u64 {
        // SAFETY: zero is a valid value for each field.
        let mut now: libc::timespec = unsafe { core::mem::zeroed() };
        // SAFETY: `now` has room for the answer. It stays zero if a sandbox refuses the call.
        unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut now) };
        (now.tv_sec as u64).wrapping_mul(1_000_000_000).wrapping_add(now.tv_nsec as u64)
    }
}
