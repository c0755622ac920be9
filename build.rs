//! Chooses the back end and the profile, and generates the Unicode tables and the C headers.

#[cfg(feature = "headers")]
#[path = "mk/headers.rs"]
mod headers;
#[path = "mk/unicode_tables.rs"]
mod unicode_tables;

use std::env;

fn main() {
    let feature = |name: &str| env::var_os(format!("CARGO_FEATURE_{name}")).is_some();
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let setting = |name: &str| {
        println!("cargo::rerun-if-env-changed={name}");
        env::var_os(name).is_some_and(|value| !value.is_empty())
    };
    let backend = if target("OS") == "linux" { "linux" } else { "bare" };
    println!("cargo::rustc-cfg=backend=\"{backend}\"");
    // The C library for anything but glibc has only the parts that features ask for.
    let is_small =
        setting("RGLOB_SMALL") || feature("CAPI") && !feature("STD") && target("ENV") != "gnu";
    let has_iterator = (!is_small || feature("ITERATOR")) && backend == "linux";
    for (name, holds) in
        [("small", is_small), ("iterator", has_iterator), ("prove", setting("RGLOB_PROVE"))]
    {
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
