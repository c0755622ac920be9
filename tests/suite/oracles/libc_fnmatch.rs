//! `fnmatch` against glibc's, and against rglob's own `glob`.

use super::libc_locale::LibcLocale;
use crate::model::memory::{Kind, Memory};
use crate::model::{Bytes, show, show_all};
use crate::support::disk::Directory;
use crate::support::needs::needs;
use crate::support::platform::{Way, libraries};
use crate::support::random::{Random, rounds};
use crate::support::server::{Call, Server};
use libc::{FNM_CASEFOLD, FNM_NOESCAPE, FNM_PATHNAME, FNM_PERIOD};
use rglob::Flags;
use std::collections::BTreeSet;
use std::ffi::{CString, c_char, c_int};
use std::os::unix::ffi::OsStringExt;
use std::sync::LazyLock;

/// By their bits.
pub const FLAG_NAMES: [&str; 6] =
    ["PATHNAME", "NOESCAPE", "PERIOD", "LEADING_DIR", "CASEFOLD", "EXTMATCH"];
const FNM_LEADING_DIR: c_int = 8;
const FNM_EXTMATCH: c_int = 32;

type Fnmatch = unsafe extern "C" fn(*const c_char, *const c_char, c_int) -> c_int;

fn ask(fnmatch: Fnmatch, pattern: &[u8], string: &[u8], flags: c_int) -> c_int {
    let [pattern, string] = [pattern, string].map(|text| CString::new(text).unwrap());
    // SAFETY: both are C strings.
    unsafe { fnmatch(pattern.as_ptr(), string.as_ptr(), flags) }
}

pub fn theirs(pattern: &[u8], string: &[u8], flags: c_int) -> bool {
    ask(libc::fnmatch, pattern, string, flags) == 0
}

pub fn ours(pattern: &[u8], string: &[u8], flags: c_int) -> bool {
    static OURS: LazyLock<Fnmatch> = LazyLock::new(|| {
        let path = CString::new(libraries().join("librglob.so").into_os_string().into_vec());
        // SAFETY: the names are C strings, and the symbol has this type.
        unsafe {
            let library = libc::dlopen(path.unwrap().as_ptr(), libc::RTLD_NOW);
            let function = libc::dlsym(library, c"fnmatch".as_ptr());
            assert!(!library.is_null() && function != libc::fnmatch as *mut _);
            std::mem::transmute::<*mut libc::c_void, Option<Fnmatch>>(function).unwrap()
        }
    });
    let code = ask(*OURS, pattern, string, flags);
    assert!(code >= 0);
    code == 0
}

/// Whether a row of the table of corrections may apply.
fn is_corrected(pattern: &[u8], string: &[u8], flags: c_int) -> bool {
    let has = |text: &[u8]| pattern.windows(text.len()).any(|window| window == text);
    let has_group = flags & FNM_EXTMATCH != 0 && has(b"(");
    let may_hide = flags & FNM_PERIOD != 0 && string.contains(&b'.');
    let may_separate = flags & (FNM_PATHNAME | FNM_LEADING_DIR) != 0 && string.contains(&b'/');
    let last_group = pattern.iter().rposition(|&byte| byte == b'(').unwrap_or(0);
    flags & FNM_CASEFOLD != 0 && (has(b"[:") || has(b"[=") || has(b"-"))
        || flags & FNM_PATHNAME != 0 && has(b"\\/")
        || may_hide && has(b"[") && has(b"?") && has(b"*")
        || has_group && (pattern[..last_group].contains(&b'*') || has(b")*") || has(b"\\"))
        || has_group && (may_hide || may_separate)
}

#[test]
fn answers_are_glibcs() {
    needs!("glibc", "locales");
    let syntax = b"? ? / [a-b] [!a] [^/] [[:upper:]] []a] [.] \\a \\/ \\* [[=a=]] [[.-.]] \
        @(a|b) +(a|ab) ?(.) *(a|b) !(a) !(*b) +(?(a)b)";
    let mut random = Random::new(b"a b . / A - *", syntax);
    let (mut compared, mut matched) = (0, 0);
    for locale in ["C", "C.UTF-8", "en_US.UTF-8", "cs_CZ.UTF-8", "de_DE.ISO-8859-1"] {
        let _locale = LibcLocale::enter(locale, b"");
        for _ in 0..rounds(100_000) {
            let (pattern, string) = (random.component(5), [random.name(), random.name()].concat());
            let flags = random.rng.i32(0..64) & random.rng.i32(0..64) | 1 << random.rng.u32(6..31);
            if !is_corrected(&pattern, &string, flags) {
                let expected = theirs(&pattern, &string, flags);
                let (found, shown) = (ours(&pattern, &string, flags), [pattern, string]);
                assert_eq!(found, expected, "{:?} with {flags:#x} in {locale}", show_all(&shown));
                (compared, matched) = (compared + 1, matched + u64::from(expected));
            }
        }
    }
    assert!(compared > rounds(350_000) && matched > compared / 20, "{matched} of {compared}");
}

/// Beyond glibc, a pattern's character also matches a name's whose upper case it is.
#[test]
fn case_is_ignored_wherever_glibc_ignores_it() {
    needs!("glibc", "locales");
    unsafe extern "C" {
        safe fn towlower(wide: u32) -> u32;
        safe fn towupper(wide: u32) -> u32;
    }
    for locale in ["C.UTF-8", "en_US.UTF-8", "tr_TR.UTF-8"] {
        let _locale = LibcLocale::enter(locale, b"");
        let mut families = std::collections::BTreeMap::<u32, BTreeSet<char>>::new();
        for c in '\u{1}'..='\u{1ffff}' {
            families.entry(towlower(towupper(c.into()))).or_default().insert(c);
        }
        let mut beyond = String::new();
        for family in families.values().filter(|family| family.len() > 1) {
            for (&in_pattern, &in_name) in
                family.iter().flat_map(|a| family.iter().map(move |b| (a, b)))
            {
                let name = format!("x{in_name}").into_bytes();
                let is_glibcs = theirs(format!("x{in_pattern}").as_bytes(), &name, FNM_CASEFOLD);
                let is_beyond = !is_glibcs && towupper(in_name.into()) == u32::from(in_pattern);
                for pattern in [format!("*{in_pattern}"), format!("x[{in_pattern}]")] {
                    let found = ours(pattern.as_bytes(), &name, FNM_CASEFOLD);
                    assert_eq!(found, is_glibcs || is_beyond, "{pattern} on {in_name} in {locale}");
                }
                beyond.extend(is_beyond.then_some(in_name));
            }
        }
        let listed =
            |c: char| "µıſ\u{345}ςϐϑϕϖϰϱϵẛ\u{1fbe}".contains(c) || ('ᲀ'..='ᲈ').contains(&c);
        assert!(beyond.contains('ſ') && beyond.chars().all(listed), "{beyond:?} in {locale}");
    }
}

#[test]
fn a_name_matches_if_glob_finds_it() {
    needs!("locales");
    let letters = b"a b . A \xc3\xa9 \xc3\x89 \xc4\xb0 i \xff [ \\ (";
    let syntax = b"? [ ] [! [a-f] [[:upper:]] [[=e=]] \\ @( *( !( | ) ) !(a) +(a|b) ?(.)";
    let (mut random, mut server) = (Random::new(letters, syntax), Server::start(Way::Preloaded));
    let mut tree = Memory::default();
    (0..300).for_each(|_| tree.add(&random.name(), Kind::File(Bytes::new())));
    let directory = Directory::with(&tree);
    let names = Vec::from_iter(tree.files.keys().flatten().map(Vec::as_slice));
    for locale in ["C", "en_US.UTF-8", "tr_TR.UTF-8", "zh_CN.GBK"] {
        let _locale = LibcLocale::enter(locale, b"");
        for _ in 0..rounds(1500) {
            let flags = random.flags(Flags::NOESCAPE | Flags::NOCASE | Flags::EXTGLOB);
            let pairs = [
                (Flags::NOESCAPE, FNM_NOESCAPE),
                (Flags::NOCASE, FNM_CASEFOLD),
                (Flags::EXTGLOB, FNM_EXTMATCH),
            ];
            let bits = pairs.iter().filter(|pair| flags.contains(pair.0)).map(|pair| pair.1);
            let (pattern, bits) = (&random.component(4), bits.sum::<c_int>() | FNM_PERIOD);
            let call = Call { directory: directory.path(), locale, home: "", flags, pattern };
            let all = names.iter().copied().chain([&b"."[..], b".."]);
            assert_eq!(
                BTreeSet::from_iter(server.glob(&call).paths.iter().map(|path| show(path))),
                all.filter(|name| ours(pattern, name, bits)).map(show).collect(),
                "{} with {flags:?} in {locale}",
                show(pattern)
            );
        }
    }
}
