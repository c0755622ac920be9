//! The iterator's options, which later versions can add to.
#![allow(dead_code, reason = "the constants are for the header")]

use super::problem::rglob_problem;
use super::{string, strings};
use crate::config::{Budget, Flags, Options, Threads};
use crate::error::{Errno, Limit};
use crate::search::Request;
use core::ffi::{c_char, c_int, c_uint, c_void};

/// File types. They have the values of `DT_UNKNOWN` and its kin in `<dirent.h>`.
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
    /// The identity of the file. With `inode` left zero, `***` follows no links.
    pub device: u64,
    pub inode: u64,
    pub type_: c_int,
}

/// Start from `RGLOB_OPTIONS_INIT`. In every field but `size`, zero means the default.
#[repr(C)]
pub struct rglob_options {
    /// `sizeof(rglob_options)`.
    pub size: usize,
    /// The directory that relative patterns start from, itself relative to `dirfd`. If it is empty,
    /// it is `dirfd`.
    pub base: *const c_char,
    /// Patterns for paths to leave out, with all below them. One without an inner slash
    /// applies to names at any depth, and any other names a place.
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
    /// Limits. Passing one is `E2BIG`.
    pub max_alternatives: u64,
    pub max_results: u64,
    pub max_result_bytes: u64,
    /// Opens and stats.
    pub max_lookups: u64,
    /// Directory entries read.
    pub max_entries: u64,
    /// A file system in place of the kernel's: set all four hooks, which get `context`.
    /// They return zero or an error number.
    pub context: *mut c_void,
    pub open_dir: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            path: *const c_char,
            dir: *mut *mut c_void,
        ) -> c_int,
    >,
    /// Sets `*name` and perhaps `*type`, or at the end leaves `*name` null.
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
    /// Limits on steps of about a nanosecond, and on the bytes held at once.
    pub max_work: u64,
    pub max_memory: u64,
    /// With this fifth hook, ignore files work. It reads at most `*length` bytes from `offset`, and
    /// sets `*length` to how many there were: zero at the end.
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
    /// What `core.excludesFile` is to git, for `GLOB_GITIGNORE`. It need not exist.
    pub global_ignore_file: *const c_char,
    /// Where `rglob_open` tells why it failed.
    pub problem: *mut rglob_problem,
    /// If nonzero, ignore rules disregard ASCII case, as under git's `core.ignoreCase`.
    pub case_blind_rules: c_int,
    /// If nonzero, a directory that does not exist is no match, rather than a failure.
    pub skip_missing: c_int,
    /// If nonzero, nothing below a match is read or returned.
    pub prune: usize,
}

impl rglob_options {
    /// Copies the caller's struct, which may be from an older or a newer header. Fields that this
    /// version lacks must be zero.
    ///
    /// # Safety
    /// `given` must be null, or have as many readable bytes as its `size` says.
    pub(super) unsafe fn read(given: *const Self) -> Result<Self, Errno> {
        /// Anything larger is an uninitialised `size`.
        const MAX_SIZE: usize = 4096;

        // SAFETY: all zeros is a valid value of every field; the rest is passed on to the caller.
        unsafe {
            let mut options: Self = core::mem::zeroed();
            if given.is_null() {
                return Ok(options);
            }
            let size = (*given).size;
            if !(size_of::<usize>()..=MAX_SIZE).contains(&size) || size % size_of::<usize>() != 0 {
                return Err(Errno::EINVAL);
            }
            let (bytes, known) = (given.cast::<u8>(), size.min(size_of::<Self>()));
            bytes.copy_to_nonoverlapping((&raw mut options).cast(), known);
            let has_unknown = (known..size).any(|at| bytes.add(at).read() != 0);
            if has_unknown { Err(Errno::EINVAL) } else { Ok(options) }
        }
    }

    /// # Safety
    /// The options and the patterns must be as `rglob.h` says, and outlive `'a`.
    pub(super) unsafe fn request<'a>(
        &self,
        patterns: *const *const c_char,
        count: usize,
        flags: c_int,
    ) -> Result<Request<'a>, Errno> {
        /// A bit for each of the file types.
        const KNOWN_TYPES: c_uint = 0b1_0101_0101_0111;

        let (flags, mut budget) = (Flags::from_c(flags), Budget::default());
        let limits = [
            (Limit::Alternatives, self.max_alternatives),
            (Limit::Results, self.max_results),
            (Limit::ResultBytes, self.max_result_bytes),
            (Limit::Lookups, self.max_lookups),
            (Limit::Entries, self.max_entries),
            (Limit::Work, self.max_work),
            (Limit::Memory, self.max_memory),
        ];
        for (limit, maximum) in limits.into_iter().filter(|&(_, maximum)| maximum != 0) {
            budget.set(limit, maximum);
        }
        let options = Options {
            max_depth: Some(self.max_depth).filter(|&depth| depth != 0),
            types: self.types,
            confined: self.confine != 0,
            skips_missing: self.skip_missing != 0,
            prunes: self.prune != 0,
            case_blind_rules: self.case_blind_rules != 0,
            flags,
            threads: match self.threads {
                0 => Threads::Environment(flags),
                count => Threads::Exactly(count as usize),
            },
            ..Options::default()
        };
        if self.types & !KNOWN_TYPES != 0 {
            return Err(Errno::EINVAL);
        }
        // SAFETY: passed on to the caller.
        unsafe {
            Ok(Request {
                patterns: strings(patterns, count)?,
                excludes: strings(self.excludes, self.exclude_count)?,
                ignore_files: strings(self.ignore_files, self.ignore_file_count)?,
                global_ignore_file: string(self.global_ignore_file).ok(),
                ask_git: None,
                work_tree: None,
                base: string(self.base).unwrap_or_default(),
                options,
                budget,
            })
        }
    }
}
