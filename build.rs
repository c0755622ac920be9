//! Chooses the back end and the walker, and generates the Unicode tables and the C headers.
//!
//! The source goes by these `cfg` names:
//!
//! - `backend`: `linux` reads directories by `getdents64`, `posix` by `readdir`, and `bare` only
//!   through hooks.
//! - `known_libc`: the libc is glibc or musl, whose locales and threads rglob uses.
//! - `adapter`: the libc's structs are reached through C code that is compiled with its headers.
//! - `small`: the build has only the parts that its features name.
//! - `engine`: the build has the engine. Without it, `glob` is the simple walker alone.
//! - `iterator`: the build has the functions of `<rglob.h>`.
//! - `time32`: the target once had a 32-bit `time_t`, and so has several `struct stat`.
//! - `prove`: the library fails to link if any code can panic.

#[cfg(feature = "headers")]
#[path = "mk/headers.rs"]
mod headers;
#[path = "mk/unicode_tables.rs"]
mod unicode_tables;

use std::env;

/// Besides Apple's, the systems whose files the Rust crate can search.
const RUST_SYSTEMS: [&str; 5] = ["android", "freebsd", "linux", "netbsd", "openbsd"];

fn has_feature(name: &str) -> bool {
    env::var_os(format!("CARGO_FEATURE_{name}")).is_some()
}

fn target(key: &str) -> String {
    env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default()
}

fn is_set(variable: &str) -> bool {
    println!("cargo::rerun-if-env-changed={variable}");
    env::var_os(variable).is_some_and(|value| !value.is_empty())
}

fn define(name: &str, holds: bool) {
    println!("cargo::rustc-check-cfg=cfg({name})");
    if holds {
        println!("cargo::rustc-cfg={name}");
    }
}

fn choose_backend(is_known_libc: bool) -> &'static str {
    let has_files = if has_feature("CAPI") {
        target("OS") != "none"
    } else {
        target("VENDOR") == "apple" || RUST_SYSTEMS.contains(&&*target("OS"))
    };
    match is_set("RGLOB_POSIX") {
        false if is_known_libc => "linux",
        false if !has_files => "bare",
        _ => "posix",
    }
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is_known_libc = target("OS") == "linux" && matches!(&*target("ENV"), "gnu" | "musl");
    define("known_libc", is_known_libc);

    let backend = choose_backend(is_known_libc);
    println!(r#"cargo::rustc-check-cfg=cfg(backend, values("linux", "posix", "bare"))"#);
    println!(r#"cargo::rustc-cfg=backend="{backend}""#);
    define("adapter", backend == "posix" && has_feature("CAPI"));

    let is_c_library = has_feature("CAPI") && !has_feature("STD");
    let is_small = is_set("RGLOB_SMALL") || is_c_library && target("ENV") != "gnu";
    define("small", is_small);
    define("engine", !is_small || !is_c_library || has_feature("ENGINE"));

    // `<rglob.h>` builds on rglob's own `<glob.h>`, which other libcs do not use.
    let has_own_header = is_known_libc || backend == "bare";
    define("iterator", has_own_header && (!is_small || has_feature("ITERATOR")));

    let is_young_port = matches!(&*target("ARCH"), "x86_64" | "riscv32" | "loongarch32");
    define("time32", target("POINTER_WIDTH") == "32" && !is_young_port);
    define("prove", is_set("RGLOB_PROVE"));

    unicode_tables::generate();
    #[cfg(feature = "headers")]
    headers::generate();
}
