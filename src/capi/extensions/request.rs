//! Reading the arguments that `rglob_open` and `rglob_compile_search` share.

use super::hooks::Hooks;
use super::options::rglob_options;
use super::problem::into_handle;
use super::{string, strings};
use crate::config::{Budget, Flags, Options, Threads};
use crate::error::{Errno, Limit};
use crate::filter::AskGit;
use crate::fs::Files;
use crate::mem::{List, boxed};
use crate::search::{OnLeftOut, Refusal, Request};
use crate::set::Normalize;
#[cfg(not(backend = "bare"))]
use crate::sys::Native;
use alloc::boxed::Box;
use core::ffi::{c_char, c_int};
use core::ptr;

/// The file system of an iterator.
pub(super) enum Source {
    #[cfg(not(backend = "bare"))]
    Native(Box<Native>),
    Hooks(Box<Hooks>),
}

impl Source {
    pub fn files(&mut self) -> &mut dyn Files {
        match self {
            #[cfg(not(backend = "bare"))]
            Self::Native(native) => &mut **native,
            Self::Hooks(hooks) => &mut **hooks,
        }
    }
}

/// Calls `make` with the request, and with the file system in which its ignore files are found.
/// Returns a handle for the result, or null after telling the caller why there is none.
///
/// # Safety
/// The arguments must be as `rglob.h` says for `rglob_open`.
#[cfg_attr(backend = "bare", expect(unused_variables))]
pub(super) unsafe fn with_request<T>(
    dirfd: c_int,
    patterns: *const *const c_char,
    count: usize,
    flags: c_int,
    options: *const rglob_options,
    make: impl FnOnce(&Request, Source) -> Result<T, Refusal>,
) -> *mut T {
    // SAFETY: the caller vouches for the options, their hooks and their strings, and the patterns.
    unsafe {
        let options = copy_options(options);
        let problem = options.as_ref().map_or(ptr::null_mut(), |options| options.problem);
        into_handle(problem, || {
            let options = options?;
            let request = read_request(patterns, count, Flags::from_c(flags), &options)?;
            let source = match Hooks::new(&options, &request)? {
                Some(hooks) => Source::Hooks(boxed(hooks)?),
                #[cfg(not(backend = "bare"))]
                None => Source::Native(boxed(Native::for_named_files(dirfd))?),
                #[cfg(backend = "bare")]
                None => return Err(Errno::ENOSYS.into()),
            };
            make(&request, source)
        })
    }
}

/// Copies the caller's struct, which may come from an older or a newer header. Fields that this
/// version does not know must be zero.
///
/// # Safety
/// `given` must be null, or have as many readable bytes as its `size` says.
unsafe fn copy_options(given: *const rglob_options) -> Result<rglob_options, Errno> {
    /// Anything larger is an uninitialised `size`.
    const MAX_SIZE: usize = 4096;

    // SAFETY: zero is a valid value of every field, and the caller vouches for `size` bytes.
    unsafe {
        let mut options: rglob_options = core::mem::zeroed();
        if given.is_null() {
            return Ok(options);
        }
        let size = (*given).size;
        if !(size_of::<usize>()..=MAX_SIZE).contains(&size) || size % size_of::<usize>() != 0 {
            return Err(Errno::EINVAL);
        }
        let bytes = given.cast::<u8>();
        let known = size.min(size_of::<rglob_options>());
        bytes.copy_to_nonoverlapping((&raw mut options).cast(), known);
        let has_unknown = (known..size).any(|at| bytes.add(at).read() != 0);
        if has_unknown { Err(Errno::EINVAL) } else { Ok(options) }
    }
}

/// # Safety
/// The patterns and the strings of the options must be as `rglob.h` says, and outlive `'a`.
unsafe fn read_request<'a>(
    patterns: *const *const c_char,
    count: usize,
    flags: Flags,
    given: &rglob_options,
) -> Result<Request<'a>, Errno> {
    let options = read_options(flags, given)?;
    // SAFETY: the caller vouches for the arrays and the strings.
    unsafe {
        Ok(Request {
            patterns: strings(patterns, count)?,
            excludes: strings(given.excludes, given.exclude_count)?,
            ignore_files: strings(given.ignore_files, given.ignore_file_count)?,
            global_ignore_file: string(given.global_ignore_file).ok(),
            normalize: Normalize::default(),
            on_left_out: OnLeftOut::default(),
            ask_git: AskGit::default(),
            work_tree: None,
            git_ceilings: List::new(),
            base: string(given.base).unwrap_or_default(),
            options,
            budget: read_limits(given),
        })
    }
}

fn read_options(flags: Flags, given: &rglob_options) -> Result<Options, Errno> {
    /// A bit for each of the file types.
    const KNOWN_TYPES: usize = 0b1_0101_0101_0111;

    if (given.types as usize | given.target_types) & !KNOWN_TYPES != 0 {
        return Err(Errno::EINVAL);
    }
    Ok(Options {
        flags,
        threads: match given.threads {
            0 => Threads::Environment(flags),
            count => Threads::Exactly(count as usize),
        },
        max_depth: (given.max_depth != 0).then_some(given.max_depth),
        types: given.types,
        target_types: given.target_types as u32,
        confined: given.confine != 0,
        skips_missing: given.skip_missing != 0,
        prunes: given.prune != 0,
        case_blind_rules: given.case_blind_rules != 0,
        git_crosses_file_systems: false,
        one_file_system: given.one_file_system != 0,
    })
}

fn read_limits(given: &rglob_options) -> Budget {
    let mut budget = Budget::default();
    for (limit, maximum) in [
        (Limit::Alternatives, given.max_alternatives),
        (Limit::Results, given.max_results),
        (Limit::ResultBytes, given.max_result_bytes),
        (Limit::Lookups, given.max_lookups),
        (Limit::Entries, given.max_entries),
        (Limit::Work, given.max_work),
        (Limit::Memory, given.max_memory),
    ] {
        if maximum != 0 {
            budget.set(limit, maximum);
        }
    }
    budget
}
