//! Differential tests: other programs' answers on seeded trees and patterns.

mod bash;
mod git;
pub mod libc_fnmatch;
mod libc_glob;
pub mod libc_locale;
mod musl;
mod perl;

use crate::model::Bytes;

/// Splits a program's output, in which each path ends in NUL and each answer in a newline.
fn answers(output: &[u8]) -> Vec<Vec<Bytes>> {
    let paths = |line: &[u8]| {
        line.split_inclusive(|&byte| byte == 0).map(|path| path[..path.len() - 1].into()).collect()
    };
    output
        .split_inclusive(|&byte| byte == b'\n')
        .map(|line| paths(&line[..line.len() - 1]))
        .collect()
}
