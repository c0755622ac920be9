//! Everything that `cargo test` runs outside the library, as one program.

mod accents;
mod capi;
mod cases;
mod collation;
mod command;
mod erratic;
mod faults;
mod hints;
mod manual;
#[path = "../model/mod.rs"]
mod model;
mod oracles;
mod properties;
mod routes;
mod rust_api;
mod support;
