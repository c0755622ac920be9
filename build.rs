//! Decides whether the added flags are built, and generates the case tables and the C headers.

#[path = "mk/case_runs.rs"]
mod case_runs;
#[cfg(feature = "headers")]
#[path = "mk/headers.rs"]
mod headers;

use std::env;

fn main() {
    let feature = |name: &str| env::var_os(format!("CARGO_FEATURE_{name}")).is_some();
    let is_glibc = env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|libc| libc == "gnu");
    if !feature("CAPI") || feature("EXTENSIONS") || feature("STD") || is_glibc {
        println!("cargo::rustc-cfg=extended");
    }
    println!("cargo::rerun-if-changed=build.rs");
    case_runs::generate();
    #[cfg(feature = "headers")]
    headers::generate();
}
