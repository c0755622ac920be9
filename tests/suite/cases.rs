//! Small trees and patterns with their right answers, from `tests/cases`. They follow the kinds of
//! fault in public bug reports, and the answers are model-labelled: a language model wrote them.

use crate::oracles::libc_fnmatch::{FLAG_NAMES, ours};
use crate::oracles::libc_locale::LibcLocale;
use crate::support::disk::Directory;
use crate::support::needs::{has, needs};
use crate::support::platform::Way;
use crate::support::server::{Call, Server};
use rglob::Flags;
use serde_json::{Value, json};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

/// The cases write the invalid byte 0xff as a lone surrogate, which no Rust string can hold.
const INVALID: char = char::REPLACEMENT_CHARACTER;

fn check(cases: &str) {
    let cases = &cases.replace("\\udcff", &INVALID.to_string());
    let mut server = Server::start(Way::Preloaded);
    for case in serde_json::from_str::<Vec<Value>>(cases).unwrap() {
        let locale = case["locale"].as_str().unwrap_or("C");
        if !has(&format!("locale {locale}")) {
            continue;
        }
        let list =
            |key: &str| case[key].as_array().unwrap().iter().map(|item| item.as_str().unwrap());
        let directory = Directory::of(list("tree"));
        for name in list("tree").filter(|name| name.contains(INVALID)) {
            let bytes = name.split(INVALID).map(str::as_bytes).collect::<Vec<_>>().join(&0xff);
            std::fs::rename(
                directory.path().join(name),
                directory.path().join(OsStr::from_bytes(&bytes)),
            )
            .unwrap();
        }
        let answer = server.glob(&Call {
            directory: directory.path(),
            locale,
            home: case["env"]["HOME"].as_str().unwrap_or_default(),
            flags: list("flags").map(|name| Flags::from_name(name).unwrap()).collect(),
            pattern: case["pattern"].as_str().unwrap().as_bytes(),
        });
        let text = String::from_utf8_lossy;
        let errno_name = |errno| match errno {
            libc::EACCES => "EACCES",
            libc::ELOOP => "ELOOP",
            libc::ENOENT => "ENOENT",
            _ => "other",
        };
        let code = ["0", "NOSPACE", "ABORTED", "NOMATCH"][answer.code as usize];
        let got = json!({
            "rc": code,
            "paths": answer.paths.iter().map(|path| text(path)).collect::<Vec<_>>(),
            "errors": answer.errors.iter().map(|(path, errno)| (text(path), errno_name(*errno))).collect::<Vec<_>>(),
        });
        for (key, expected) in case["expect"].as_object().unwrap() {
            assert_eq!(&got[key], expected, "{}: {}", case["id"], case["why"]);
        }
    }
}

#[test]
fn drop_in() {
    needs!("glibc");
    check(include_str!("../cases/drop-in.json"));
}

#[test]
fn extensions() {
    check(include_str!("../cases/extensions.json"));
}

#[test]
fn fnmatch() {
    needs!("glibc");
    let cases = include_str!("../cases/fnmatch.json").replace("\\udcff", &INVALID.to_string());
    for case in serde_json::from_str::<Vec<Value>>(&cases).unwrap() {
        let locale = case["locale"].as_str().unwrap();
        if !has(&format!("locale {locale}")) {
            continue;
        }
        let _locale = LibcLocale::enter(locale, b"");
        let [pattern, string] = ["pattern", "string"].map(|key| {
            Vec::from_iter(case[key].as_str().unwrap().split(INVALID).map(str::as_bytes))
                .join(&0xff)
        });
        let bit = |name: &Value| 1 << FLAG_NAMES.iter().position(|known| name == known).unwrap();
        let flags = case["flags"].as_array().unwrap().iter().map(bit).sum();
        assert_eq!(
            case["match"],
            ours(&pattern, &string, flags),
            "{}: {}",
            case["id"],
            case["why"]
        );
    }
}
