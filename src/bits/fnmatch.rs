//! The flags and the return code of `fnmatch`. The comments go into `fnmatch.h`.

/// A slash in the string is matched only by a slash in the pattern.
pub const FNM_PATHNAME: i32 = 1;
/// A backslash is an ordinary character.
pub const FNM_NOESCAPE: i32 = 2;
/// A leading dot is matched only by a dot in the pattern. With `FNM_PATHNAME`, a dot after a slash
/// is a leading one too.
pub const FNM_PERIOD: i32 = 4;
/// The pattern may match just the part of the string before a slash.
pub const FNM_LEADING_DIR: i32 = 8;
/// Ignore case.
pub const FNM_CASEFOLD: i32 = 16;
/// Allow the groups `?()`, `*()`, `+()`, `@()` and `!()`.
pub const FNM_EXTMATCH: i32 = 32;

/// The string does not match.
pub const FNM_NOMATCH: i32 = 1;
