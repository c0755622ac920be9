//! The bits of POSIX and glibc. The comments go into `glob.h`.

/// Stop at the first directory that cannot be read.
pub const GLOB_ERR: i32 = 1 << 0;
/// Add a slash to each directory.
pub const GLOB_MARK: i32 = 1 << 1;
/// Return the paths in any order.
pub const GLOB_NOSORT: i32 = 1 << 2;
/// Begin `gl_pathv` with `gl_offs` null slots.
pub const GLOB_DOOFFS: i32 = 1 << 3;
/// Return the pattern if nothing matches.
pub const GLOB_NOCHECK: i32 = 1 << 4;
/// Add to the paths of an earlier call.
pub const GLOB_APPEND: i32 = 1 << 5;
/// A backslash is an ordinary character.
pub const GLOB_NOESCAPE: i32 = 1 << 6;
/// Wildcards may match a leading dot.
pub const GLOB_PERIOD: i32 = 1 << 7;
/// Output only: set in `gl_flags` if the pattern had a wildcard.
pub const GLOB_MAGCHAR: i32 = 1 << 8;
/// Reach the file system through the hooks in `glob_t`.
pub const GLOB_ALTDIRFUNC: i32 = 1 << 9;
/// Expand `{a,b}`.
pub const GLOB_BRACE: i32 = 1 << 10;
/// Like `GLOB_NOCHECK`, for patterns without wildcards.
pub const GLOB_NOMAGIC: i32 = 1 << 11;
/// Expand `~` and `~user`.
pub const GLOB_TILDE: i32 = 1 << 12;
/// Return directories only.
pub const GLOB_ONLYDIR: i32 = 1 << 13;
/// Like `GLOB_TILDE`, but an unknown user matches nothing.
pub const GLOB_TILDE_CHECK: i32 = 1 << 14;
