//! Chooses the back end and the profile, and generates the Unicode tables and the C headers.

#[cfg(feature = "headers")]
#[path = "mk/headers.rs"]
mod headers;
#[path = "mk/unicode_tables.rs"]
mod unicode_tables;

use std::env;

/// Besides Apple's, the systems whose files the Rust crate can search.
const RUST_SYSTEMS: [&str; 5] = ["android", "freebsd", "linux", "netbsd", "openbsd"];

fn main() {
    let feature = |name: &str| env::var_os(format!("CARGO_FEATURE_{name}")).is_some();
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let setting = |name: &str| {
        println!("cargo::rerun-if-env-changed={name}");
        env::var_os(name).is_some_and(|value| !value.is_empty())
    };
    let (system, libc) = (target("OS"), target("ENV"));
    let is_known_libc = system == "linux" && matches!(&*libc, "gnu" | "musl");
    let has_files = match feature("CAPI") {
        true => system != "none",
        false => target("VENDOR") == "apple" || RUST_SYSTEMS.contains(&&*system),
    };
    let backend = match setting("RGLOB_POSIX") {
        false if is_known_libc => "linux",
        false if !has_files => "bare",
        _ => "posix",
    };
    println!("cargo::rustc-cfg=backend=\"{backend}\"");
    // The C library for anything but glibc has only the parts that features ask for.
    let is_small = setting("RGLOB_SMALL") || feature("CAPI") && !feature("STD") && libc != "gnu";
    // `<rglob.h>` comes with rglob's own `<glob.h>`, which other libcs do not use.
    let has_iterator = (!is_small || feature("ITERATOR")) && (is_known_libc || backend == "bare");
    // Younger 32-bit ports have had a 64-bit `time_t` from the start.
    let had_narrow_times = target("POINTER_WIDTH") == "32"
        && !matches!(&*target("ARCH"), "x86_64" | "riscv32" | "loongarch32");
    for (name, holds) in [
        ("known_libc", is_known_libc),
        ("adapter", backend == "posix" && feature("CAPI")),
        ("small", is_small),
        ("engine", true),
        ("iterator", has_iterator),
        ("time32", had_narrow_times),
        ("prove", setting("RGLOB_PROVE")),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if holds {
            println!("cargo::rustc-cfg={name}");
        }
    }
    println!(r#"cargo::rustc-check-cfg=cfg(backend, values("linux", "posix", "bare"))"#);
    println!("cargo::rerun-if-changed=build.rs");
    unicode_tables::generate();
    #[cfg(feature = "headers")]
    headers::generate();
}
