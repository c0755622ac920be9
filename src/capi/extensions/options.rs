//! The options of the C iterator. New fields go at the end, so that older programs keep working.
#![allow(dead_code, reason = "the constants are for the header")]

use super::problem::rglob_problem;
use core::ffi::{c_char, c_int, c_uint, c_void};

/// The file types. They have the same values as `DT_UNKNOWN`, `DT_FIFO` and so on in `<dirent.h>`.
pub const RGLOB_UNKNOWN: c_int = 0;
pub const RGLOB_FIFO: c_int = 1;
pub const RGLOB_CHAR_DEVICE: c_int = 2;
pub const RGLOB_DIRECTORY: c_int = 4;
pub const RGLOB_BLOCK_DEVICE: c_int = 6;
pub const RGLOB_FILE: c_int = 8;
pub const RGLOB_SYMLINK: c_int = 10;
pub const RGLOB_SOCKET: c_int = 12;

/// What the `status` hook fills in.
#[repr(C)]
#[derive(Default)]
pub struct rglob_status {
    /// The identity of the file. If the hook leaves `inode` zero, `***` follows no links and
    /// `one_file_system` has no effect.
    pub device: u64,
    pub inode: u64,
    /// `RGLOB_FILE`, `RGLOB_DIRECTORY` and so on.
    pub type_: c_int,
}

/// Start from `RGLOB_OPTIONS_INIT`. In every field but `size`, zero means the default.
#[repr(C)]
pub struct rglob_options {
    /// `sizeof(rglob_options)`.
    pub size: usize,
    /// The directory that relative patterns start from. A relative `base` starts from `dirfd`, and
    /// an empty one means `dirfd` itself.
    pub base: *const c_char,
    /// Patterns for paths to leave out, together with everything below them. A pattern without an
    /// inner slash applies to names at any depth. Any other is a path from the base directory.
    pub excludes: *const *const c_char,
    pub exclude_count: usize,
    /// The most names that a path may have.
    pub max_depth: c_uint,
    /// The types to return, such as `1 << RGLOB_FILE | 1 << RGLOB_SYMLINK`.
    pub types: c_uint,
    /// If nonzero, no `..`, absolute pattern or link can lead out of the base directory.
    pub confine: c_int,
    /// How many threads read directories, the caller's included.
    pub threads: c_uint,
    /// The `max_` fields from here on are limits. Passing one ends the search with `E2BIG`.
    pub max_alternatives: u64,
    pub max_results: u64,
    pub max_result_bytes: u64,
    /// The limit on opens and stats.
    pub max_lookups: u64,
    /// The limit on directory entries read.
    pub max_entries: u64,
    /// To search a file system other than the kernel's, set all four of the hooks that follow. Each
    /// gets `context`, and all but `close_dir` return zero or an error number.
    pub context: *mut c_void,
    pub open_dir: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            path: *const c_char,
            dir: *mut *mut c_void,
        ) -> c_int,
    >,
    /// Sets `*name`, and `*type` if it is known. At the end of the directory it leaves `*name` null.
    pub read_dir: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            dir: *mut c_void,
            name: *mut *const c_char,
            type_: *mut c_int,
        ) -> c_int,
    >,
    pub close_dir: Option<unsafe extern "C" fn(context: *mut c_void, dir: *mut c_void)>,
    /// Like `stat` if `follow` is nonzero, and otherwise like `lstat`.
    pub status: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            path: *const c_char,
            follow: c_int,
            status: *mut rglob_status,
        ) -> c_int,
    >,
    /// The limit on work, in steps of about a nanosecond.
    pub max_work: u64,
    /// The limit on the bytes held at once.
    pub max_memory: u64,
    /// A fifth hook, which only ignore files need. It reads at most `*length` bytes from `offset`,
    /// and sets `*length` to how many it has read. Zero means the end of the file.
    pub read_file: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            path: *const c_char,
            offset: u64,
            buffer: *mut c_void,
            length: *mut usize,
        ) -> c_int,
    >,
    /// Files of rules in git's syntax, which hold from the base directory down, with or without
    /// `GLOB_GITIGNORE`. Their paths are relative to `dirfd`.
    pub ignore_files: *const *const c_char,
    pub ignore_file_count: usize,
    /// For `GLOB_GITIGNORE`, the file that git calls `core.excludesFile`. It need not exist.
    pub global_ignore_file: *const c_char,
    /// Where `rglob_open` tells why it failed.
    pub problem: *mut rglob_problem,
    /// If nonzero, ignore rules disregard ASCII case, as under git's `core.ignoreCase`.
    pub case_blind_rules: c_int,
    /// If nonzero, a directory that does not exist is no match, rather than a failure.
    pub skip_missing: c_int,
    /// If nonzero, nothing below a match is read or returned.
    ///
    /// This field and those after it are `size_t`, so that the struct never ends in padding. The
    /// library could not tell an older program's padding from a field that has been added since.
    pub prune: usize,
    /// If nonzero, no wildcard leads into a directory on another file system.
    pub one_file_system: usize,
    /// Like `types`, but a link has the type of its target. A dead link counts as a link.
    pub target_types: usize,
}
