//! A locale for the model, made of glibc's `fnmatch` and `strcoll`.

use crate::model::{Locale, is_valid};
use rglob::Flags;
use std::cell::Cell;
use std::cmp::Ordering;
use std::ffi::{CString, c_char};

unsafe extern "C" {
    fn mbrtowc(wide: *mut u32, text: *const c_char, len: usize, state: *mut u64) -> isize;
}

/// It is the calling thread's locale while it lives.
pub struct LibcLocale {
    handle: libc::locale_t,
    /// Some character of several bytes, if the encoding has any.
    long_character: &'static [u8],
    /// `fnmatch` has taken a valid name by its bytes.
    pub retried_by_bytes: Cell<bool>,
    /// `fnmatch` has taken an inner dot for a leading one.
    pub hid_an_inner_dot: Cell<bool>,
}

fn c_string(text: &[u8]) -> CString {
    CString::new(text).unwrap()
}

impl LibcLocale {
    pub fn enter(name: &str, long_character: &'static [u8]) -> Self {
        // SAFETY: the name is a C string, and the locale is checked before it is used.
        unsafe {
            let handle = libc::newlocale(
                libc::LC_CTYPE_MASK | libc::LC_COLLATE_MASK,
                c_string(name.as_bytes()).as_ptr(),
                std::ptr::null_mut(),
            );
            assert!(!handle.is_null(), "there is no locale {name}");
            libc::uselocale(handle);
            Self {
                handle,
                long_character,
                retried_by_bytes: false.into(),
                hid_an_inner_dot: false.into(),
            }
        }
    }

    pub fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        // SAFETY: both are C strings.
        unsafe { libc::strcoll(c_string(a).as_ptr(), c_string(b).as_ptr()) }.cmp(&0).then(a.cmp(b))
    }
}

impl Drop for LibcLocale {
    fn drop(&mut self) {
        // SAFETY: -1 is LC_GLOBAL_LOCALE, so nothing uses the locale when it is freed.
        unsafe {
            libc::uselocale(-1_isize as libc::locale_t);
            libc::freelocale(self.handle);
        }
    }
}

impl Locale for LibcLocale {
    fn width(&self, text: &[u8]) -> Option<usize> {
        if self.long_character.is_empty() {
            return Some(1);
        }
        // SAFETY: the length is that of `text`, and the state is a zeroed `mbstate_t`.
        unsafe { mbrtowc(&mut 0, text.as_ptr().cast(), text.len(), &mut 0) }.try_into().ok()
    }

    fn matches(&self, component: &[u8], name: &[u8], flags: Flags, dots: bool) -> bool {
        let options = libc::FNM_PATHNAME
            | if dots { 0 } else { libc::FNM_PERIOD }
            | if flags.contains(Flags::NOESCAPE) { libc::FNM_NOESCAPE } else { 0 };
        // SAFETY: both are C strings.
        let ask = |pattern: &[u8], name: &[u8]| unsafe {
            libc::fnmatch(c_string(pattern).as_ptr(), c_string(name).as_ptr(), options) == 0
        };
        let either_way = ask(component, name);
        if !dots && !name.starts_with(b".") {
            let matched = self.matches(component, name, flags, true);
            self.hid_an_inner_dot.set(self.hid_an_inner_dot.get() || matched && !either_way);
            return matched;
        }
        if !either_way
            || self.long_character.is_empty()
            || !is_valid(component, self)
            || !is_valid(name, self)
        {
            return either_way;
        }
        // In front, a `?` that has to take a long character rules out the retry by bytes.
        let by_characters =
            ask(&[b"?/", component].concat(), &[self.long_character, b"/", name].concat());
        self.retried_by_bytes.set(self.retried_by_bytes.get() || !by_characters);
        by_characters
    }
}
