//! The locale of glibc or musl. `setlocale` is never called.

use super::collation::Sequence;
use crate::config::Flags;
use crate::error::{Fatal, Result};
use crate::text::{AsciiSet, Charset, Collation, Ctype, Encoding, MAX_ELEMENT_BYTES, RAW_BYTE};
use core::cmp::Ordering;
use core::ffi::{CStr, c_char, c_int, c_uint, c_ulong};
use core::ptr;

// SAFETY: these are the signatures in glibc and musl; the `libc` crate lacks them. The state is at
// least as large and as aligned as `mbstate_t`.
unsafe extern "C" {
    safe fn __ctype_get_mb_cur_max() -> usize;
    fn mbrtowc(wide: *mut c_uint, text: *const c_char, len: usize, state: *mut [u64; 2]) -> usize;
    safe fn btowc(byte: c_int) -> c_uint;
    fn wctype(name: *const c_char) -> c_ulong;
    fn iswctype(wide: c_uint, class: c_ulong) -> c_int;
    safe fn towlower(wide: c_uint) -> c_uint;
    safe fn towupper(wide: c_uint) -> c_uint;
}

pub(crate) struct Locale {
    encoding: Encoding,
    flags: Flags,
    /// If it is null, the locale is whatever the calling thread uses.
    copy: libc::locale_t,
}

// SAFETY: the copy is never changed, and POSIX lets threads use one locale object at once.
unsafe impl Send for Locale {}
// SAFETY: as for `Send`.
unsafe impl Sync for Locale {}

impl Locale {
    /// The calling thread's locale, for use until control returns to the caller.
    pub fn current(flags: Flags) -> Self {
        // SAFETY: `nl_langinfo` returns a C string, valid until the locale changes.
        let order = || unsafe { libc::strcmp(libc::nl_langinfo(libc::CODESET), c"UTF-8".as_ptr()) };
        let encoding = match __ctype_get_mb_cur_max() {
            1 => Encoding::Bytes,
            _ if order() == 0 => Encoding::Utf8,
            _ => Encoding::Legacy,
        };
        Self { encoding, flags, copy: ptr::null_mut() }
    }

    /// A copy for use at any time and on any thread.
    pub fn snapshot(&self) -> Result<Self> {
        // SAFETY: `uselocale` with null only reports, and `duplocale` takes what it reports.
        let copy = self.within(|| unsafe { libc::duplocale(libc::uselocale(ptr::null_mut())) });
        if copy.is_null() { Err(Fatal::NoMemory) } else { Ok(Self { copy, ..*self }) }
    }

    pub fn charset(&self) -> Charset<'_> {
        match self.flags.has(Flags::UTF8) && self.encoding != Encoding::Utf8 {
            true => Charset::builtin(self.flags),
            false => Charset { encoding: self.encoding, ctype: self },
        }
    }

    pub fn collation(&self) -> Option<&dyn Collation> {
        self.within(|| Sequence::with(|_| ())).map(|()| self as &dyn Collation)
    }

    /// Runs `ask` with this as the locale of the thread.
    pub fn within<T>(&self, ask: impl FnOnce() -> T) -> T {
        if self.copy.is_null() {
            return ask();
        }
        // SAFETY: the copy is a live locale, and the thread gets its own back before it is freed.
        unsafe {
            let previous = libc::uselocale(self.copy);
            let answer = ask();
            libc::uselocale(previous);
            answer
        }
    }
}

impl Drop for Locale {
    fn drop(&mut self) {
        if !self.copy.is_null() {
            // SAFETY: the copy came from `duplocale`, and no thread is using it.
            unsafe { libc::freelocale(self.copy) }
        }
    }
}

/// `text` as a C string, if it fits.
pub(super) fn c_string(text: &[u8]) -> Option<[u8; MAX_ELEMENT_BYTES + 1]> {
    let byte = |at| text.get(at).copied().unwrap_or(0);
    (text.len() <= MAX_ELEMENT_BYTES && !text.contains(&0)).then(|| core::array::from_fn(byte))
}

/// The byte that a character of a text that is read by bytes stands for.
fn byte_of(wide: u32) -> Option<u8> {
    (!(128..RAW_BYTE).contains(&wide)).then_some(wide as u8)
}

/// Bytes have tables of their own: in CP1255, `btowc` knows no Hebrew letter.
fn byte_class(name: &[u8]) -> Option<unsafe extern "C" fn(c_int) -> c_int> {
    Some(match name {
        // musl has nothing beyond ASCII in them.
        _ if cfg!(target_env = "musl") => return None,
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
    fn decode(&self, text: &[u8]) -> Option<(u32, usize)> {
        let (mut wide, mut state) = (RAW_BYTE, [0; 2]);
        // SAFETY: the length is that of `text`, and the other pointers are to locals.
        let len = self.within(|| unsafe {
            mbrtowc(&raw mut wide, text.as_ptr().cast(), text.len(), &raw mut state)
        });
        ((1..=text.len()).contains(&len) && wide & RAW_BYTE == 0).then_some((wide, len))
    }

    fn in_class(&self, wide: u32, name: &[u8]) -> Option<bool> {
        let text = c_string(name)?;
        // SAFETY: a byte is a valid argument, the name is a C string, and the class comes from
        // `wctype` in the same locale.
        self.within(|| unsafe {
            match (byte_of(wide).map(c_int::from), byte_class(name)) {
                (Some(byte), Some(is_in)) => Some(is_in(byte) != 0),
                (byte, _) => Some(wctype(text.as_ptr().cast()))
                    .filter(|&class| class != 0)
                    .map(|class| iswctype(byte.map_or(wide, |byte| btowc(byte)), class) != 0),
            }
        })
    }

    fn cases(&self, wide: u32) -> [u32; 2] {
        let raw = |byte: c_int| if byte < 128 { byte as u32 } else { RAW_BYTE | byte as u32 };
        self.within(|| match byte_of(wide).map(c_int::from) {
            // SAFETY: a byte is a valid argument.
            Some(byte) if self.encoding == Encoding::Bytes => unsafe {
                [libc::tolower(byte), libc::toupper(byte)].map(raw)
            },
            _ => [towlower(wide), towupper(wide)],
        })
    }

    fn rank(&self, wide: u32, encoding: Encoding) -> Option<u32> {
        self.within(|| match encoding {
            Encoding::Bytes => {
                let byte = byte_of(wide)?;
                Some(Sequence::with(|sequence| sequence.of_byte(byte)).unwrap_or(byte).into())
            }
            _ => Sequence::with(|sequence| sequence.of_character(wide)).unwrap_or(Some(wide)),
        })
    }

    fn last_ascii(&self) -> u8 {
        self.within(|| Sequence::with(Sequence::last_ascii)).unwrap_or(127)
    }

    fn rank_of_contraction(&self, name: &[u8], encoding: Encoding) -> Option<u32> {
        self.within(|| Sequence::with(|sequence| sequence.of_contraction(name, encoding)))?
    }

    fn ascii_range(&self, low: u8, high: u8) -> AsciiSet {
        let collated = self.within(|| Sequence::with(|sequence| sequence.ascii_range(low, high)));
        collated.unwrap_or_else(|| AsciiSet::range(low, high))
    }

    fn is_equivalent(&self, text: &[u8], member: &[u8]) -> bool {
        // Even in a name that is matched by bytes, a whole character counts.
        let len = self.charset().width(text);
        let ask = |sequence: &Sequence| sequence.are_equivalent(text, len, member);
        self.within(|| Sequence::with(ask)).unwrap_or_else(|| text.starts_with(member))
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
