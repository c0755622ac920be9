//! The bits that rglob adds. The comments go into `glob.h`.

/// `**` matches any number of directories, and `***` follows links too.
pub const GLOB_STAR: i32 = 1 << 16;
/// Ignore case.
pub const GLOB_NOCASE: i32 = 1 << 17;
/// Sort by ASCII-lowercased bytes.
pub const GLOB_ALPHASORT: i32 = 1 << 18;
/// Bound the work, for untrusted patterns.
pub const GLOB_LIMIT: i32 = 1 << 19;
/// `GLOB_NOCHECK` and `GLOB_NOMAGIC` judge each brace alternative, as in csh.
pub const GLOB_CSHRULES: i32 = 1 << 20;
/// Wildcards never match `.` or `..`.
pub const GLOB_NO_DOTDIRS: i32 = 1 << 21;
/// `?()`, `*()`, `+()`, `@()` and `!()`; with `GLOB_BRACE`, `{1..10}`.
pub const GLOB_EXTGLOB: i32 = 1 << 22;
/// Sort runs of digits by their value.
pub const GLOB_NUMSORT: i32 = 1 << 23;
/// Leave out `.git` and what git would ignore.
pub const GLOB_GITIGNORE: i32 = 1 << 24;
/// Read directories on threads.
pub const GLOB_PARALLEL: i32 = 1 << 25;
/// Split the pattern into words at whitespace.
pub const GLOB_WORDS: i32 = 1 << 26;
/// Sort like `strcmp` in any locale.
pub const GLOB_BYTESORT: i32 = 1 << 27;
/// Names and pattern are UTF-8 in any locale.
pub const GLOB_UTF8: i32 = 1 << 28;
