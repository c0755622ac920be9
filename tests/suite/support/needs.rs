//! What a test needs of the machine, and what happens if that is missing.
//!
//! The test then says what it has not covered. It also adds that to the file `TEST_GAPS`, from which
//! `make check` ends with a list. Under `TEST_STRICT` it fails instead.

use super::platform::{is_musl, libraries, root};
use std::collections::BTreeMap;
use std::ffi::CString;
use std::fs::File;
use std::io::{self, Write};
use std::process::Command;
use std::sync::Mutex;
use std::{env, ptr, thread};

/// Ends the test here, unless the machine has all of these [capabilities](has).
macro_rules! needs {
    ($($capability:expr),+) => {
        if ![$($capability),+].iter().all(|capability| $crate::support::needs::has(capability)) {
            return;
        }
    };
}
pub(crate) use needs;

/// The locales of `tests/make-locales`.
const LOCALES: [&str; 8] = [
    "C.UTF-8",
    "en_US.UTF-8",
    "cs_CZ.UTF-8",
    "tr_TR.UTF-8",
    "de_DE.ISO-8859-1",
    "zh_CN.GBK",
    "zh_CN.GB18030",
    "ja_JP.WINDOWS-31J",
];

/// Whether the machine has a capability. If not, the gap is reported. Beside those of `tests/have`,
/// there are `glibc`, `released-platform`, `locale NAME`, and `locales` for all that the tests use.
pub fn has(capability: &str) -> bool {
    static MISSING: Mutex<BTreeMap<String, Option<String>>> = Mutex::new(BTreeMap::new());

    let mut known = MISSING.lock().unwrap();
    let missing = known.entry(capability.into()).or_insert_with(|| probe(capability)).clone();
    drop(known);
    missing.inspect(|missing| report_gap(&format!("it needs {missing}"))).is_none()
}

/// What is missing, if anything is.
fn probe(capability: &str) -> Option<String> {
    let missing_locale = |name: &str| (!has_locale(name)).then(|| format!("the locale {name}"));
    match capability.split_once(' ').unwrap_or((capability, "")) {
        ("glibc", _) => is_musl().then(|| "glibc".into()),
        ("released-platform", _) => (!is_released_platform())
            .then(|| "x86-64 with glibc 2.34 or later, whose symbols tests/abi lists".into()),
        ("locale", name) => missing_locale(name),
        ("locales", _) => LOCALES.into_iter().find_map(missing_locale),
        _ => {
            let answer = Command::new(root().join("tests/have")).arg(capability).output().unwrap();
            (!answer.status.success())
                .then(|| String::from_utf8_lossy(&answer.stdout).trim().into())
        }
    }
}

fn has_locale(name: &str) -> bool {
    // That builds the locales too.
    libraries();
    // musl takes any name, and gives UTF-8 in the order of code points.
    if cfg!(target_env = "musl") {
        return matches!(name, "C" | "C.UTF-8");
    }
    let name = CString::new(name).unwrap();
    // SAFETY: the name is a C string, and only a locale that has been made is freed.
    unsafe {
        let locale = libc::newlocale(
            libc::LC_CTYPE_MASK | libc::LC_COLLATE_MASK,
            name.as_ptr(),
            ptr::null_mut(),
        );
        (!locale.is_null()).then(|| libc::freelocale(locale)).is_some()
    }
}

fn is_released_platform() -> bool {
    // From glibc 2.34 on, threads need no library of their own.
    // SAFETY: the names are C strings, and nothing is done with the symbol.
    let has_own_threads = || unsafe {
        let libc = libc::dlopen(c"libc.so.6".as_ptr(), libc::RTLD_NOW);
        !libc.is_null() && !libc::dlsym(libc, c"pthread_create".as_ptr()).is_null()
    };
    cfg!(all(target_arch = "x86_64", target_env = "gnu")) && has_own_threads()
}

pub fn report_gap(reason: &str) {
    let line = format!("{}: {reason}\n", thread::current().name().unwrap());
    assert!(env::var_os("TEST_STRICT").is_none(), "not covered: {line}");
    // The harness would swallow what `eprint!` writes.
    io::stderr().write_all(format!("not covered: {line}").as_bytes()).unwrap();
    if let Some(path) = env::var_os("TEST_GAPS") {
        let mut list = File::options().append(true).create(true).open(path).unwrap();
        list.write_all(line.as_bytes()).unwrap();
    }
}
