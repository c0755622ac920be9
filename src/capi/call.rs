//! One call of `glob`: its arguments, its errfunc and its result, whichever walker does the work.

use super::altdir::AltDir;
use super::layout::Layout;
use super::paths::Paths;
use super::pathv;
use super::types::{GLOB_ABORTED, GLOB_NOMATCH, GLOB_NOSPACE, GLOB_NOSYS, glob_t};
use crate::bits::standard::{
    GLOB_ALTDIRFUNC, GLOB_APPEND, GLOB_DOOFFS, GLOB_MAGCHAR, GLOB_NOCHECK,
};
use crate::config::Flags;
use crate::error::{Errno, Fatal, FsError, Result};
use crate::fs::FsResult;
use crate::fs::path::{PathBuf, terminate};
use crate::order::Order;
use crate::simple;
use crate::sys::ErrnoSlot;
use core::ffi::{CStr, c_char, c_int};

pub(super) type ErrFunc = Option<unsafe extern "C" fn(*const c_char, c_int) -> c_int>;

/// The function through which a call has come.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    /// One of the names of `glob`. If it has hooks, their structs have this layout.
    Glob(&'static Layout),
    /// `rglob_at`, with its descriptor.
    #[cfg(all(iterator, not(backend = "bare")))]
    At(c_int),
}

/// The file system that a call searches.
pub(super) enum Source {
    Hooks(AltDir),
    /// The operating system's, in which relative paths start from this descriptor.
    #[cfg(not(backend = "bare"))]
    Directory(c_int),
}

/// Runs `glob`, and returns its return code.
///
/// # Safety
/// The arguments must be as glob(3) requires, except that the pointers may be null.
pub(super) unsafe fn run(
    pattern: *const c_char,
    raw_flags: c_int,
    errfunc: ErrFunc,
    pglob: *mut glob_t,
    entry: Entry,
) -> c_int {
    if pglob.is_null() {
        ErrnoSlot::of_thread().set(Errno::EINVAL.raw());
        return -1;
    }
    let mut call = Call {
        flags: Flags::from_c(raw_flags & !(GLOB_APPEND | GLOB_DOOFFS | GLOB_ALTDIRFUNC)),
        raw_flags,
        errfunc,
        // SAFETY: the caller passes a `glob_t` that has its hooks if the flags say so.
        errno: unsafe { errno_slot(pglob, raw_flags) },
        pglob,
        entry,
        paths: Paths::new(),
        count: 0,
        last_reported: Errno::EIO,
    };
    // SAFETY: the caller passes a `glob_t` that is fit for these flags.
    call.edit_vector(|_| unsafe { pathv::reset(pglob, raw_flags) });
    // SAFETY: the caller passes null or a C string.
    let pattern = (!pattern.is_null()).then(|| unsafe { CStr::from_ptr(pattern) });
    let result = call.run(pattern);
    call.return_code(result)
}

/// The `errno` of a call. Bare metal has none, unless the hooks come with one.
///
/// # Safety
/// With ALTDIRFUNC, `pglob` must be a whole `glob_t`.
#[cfg_attr(not(backend = "bare"), expect(unused_variables))]
unsafe fn errno_slot(pglob: *mut glob_t, raw_flags: c_int) -> ErrnoSlot {
    #[cfg(backend = "bare")]
    if raw_flags & GLOB_ALTDIRFUNC != 0 {
        // SAFETY: the caller of `glob` sets the field to null or to the address of an `int`.
        return unsafe { ErrnoSlot::at((*pglob).gl_errno) };
    }
    ErrnoSlot::of_thread()
}

/// A call in progress. [`run`] ensures that its pointers are as glob(3) requires.
pub(super) struct Call {
    pub flags: Flags,
    /// The flags as the caller gave them, with those that only concern the `glob_t`.
    raw_flags: c_int,
    pub errfunc: ErrFunc,
    errno: ErrnoSlot,
    pglob: *mut glob_t,
    entry: Entry,
    paths: Paths,
    /// How many paths the call has found, including those that it has handed over.
    count: usize,
    last_reported: Errno,
}

impl Call {
    fn run(&mut self, pattern: Option<&CStr>) -> FsResult<()> {
        let pattern = pattern.ok_or(Fatal::Invalid)?;
        self.flags.validate()?;
        // dash passes every word under NOMAGIC, and takes this NOCHECK to mean that it is no pattern.
        let of_plain_word = if self.flags.has(Flags::NOMAGIC) { GLOB_NOCHECK } else { 0 };
        self.set_gl_flags(self.raw_flags & !GLOB_MAGCHAR | of_plain_word);
        if self.raw_flags & GLOB_DOOFFS != 0 {
            self.append_paths()?;
        }
        let source = self.source(pattern)?;
        #[cfg(engine)]
        let searched = super::route::search(self, pattern, source);
        #[cfg(not(engine))]
        let searched = self.walk_simply(pattern, source);
        let handed_over = self.hand_over();
        searched?;
        Ok(handed_over?)
    }

    #[cfg_attr(any(not(iterator), backend = "bare"), expect(unused_variables))]
    fn source(&self, pattern: &CStr) -> FsResult<Source> {
        let has_hooks = self.raw_flags & GLOB_ALTDIRFUNC != 0;
        // Hooks cannot read files. Without an `errno`, they could not tell of a failed read either.
        let suits_hooks = !self.flags.has(Flags::GITIGNORE) && self.errno.exists();
        match self.entry {
            Entry::Glob(layout) if has_hooks && suits_hooks => {
                // SAFETY: with ALTDIRFUNC, glob(3) requires the hooks.
                Ok(Source::Hooks(unsafe { AltDir::new(self.pglob, layout, self.errno) }))
            }
            _ if has_hooks => Err(Fatal::Invalid.into()),
            // As in `openat`, an absolute pattern ignores the descriptor.
            #[cfg(all(iterator, not(backend = "bare")))]
            Entry::At(directory) if !pattern.to_bytes().starts_with(b"/") => {
                crate::sys::check_directory(directory)?;
                Ok(Source::Directory(directory))
            }
            #[cfg(not(backend = "bare"))]
            _ => Ok(Source::Directory(crate::sys::CURRENT_DIRECTORY)),
            #[cfg(backend = "bare")]
            _ => Err(Fatal::Unsupported.into()),
        }
    }

    #[cfg(not(engine))]
    fn walk_simply(&mut self, pattern: &CStr, source: Source) -> FsResult<()> {
        let flags = self.flags;
        let mut walk = |files: &mut dyn crate::fs::SimpleFiles| {
            simple::glob(pattern.to_bytes(), flags, files, self)
        };
        Ok(match source {
            Source::Hooks(mut hooks) => walk(&mut hooks),
            #[cfg(not(backend = "bare"))]
            Source::Directory(directory) => walk(&mut crate::sys::FilesAt::new(directory, flags)),
        }?)
    }

    /// Moves the paths found so far to the caller's vector.
    pub fn hand_over(&mut self) -> Result<()> {
        if self.paths.as_mut_slice().is_empty() { Ok(()) } else { self.append_paths() }
    }

    fn append_paths(&mut self) -> Result<()> {
        let pglob = self.pglob;
        // SAFETY: `run` has reset the vector, and glob(3) requires callbacks to leave it valid.
        self.edit_vector(|paths| unsafe { pathv::append(pglob, paths) })
    }

    /// Runs `edit`, which changes the vector's fields. With the adapter those are a copy of the
    /// fields in the libc's own `glob_t`, so they are copied before and after.
    fn edit_vector<T>(&mut self, edit: impl FnOnce(&mut Paths) -> T) -> T {
        #[cfg(adapter)]
        if matches!(self.entry, Entry::Glob(_)) {
            unsafe extern "C" {
                fn __rglob_fetch(pglob: *mut glob_t);
                fn __rglob_publish(pglob: *mut glob_t);
            }
            // SAFETY: the adapter has passed the start of its own `struct call`.
            unsafe {
                __rglob_fetch(self.pglob);
                let result = edit(&mut self.paths);
                __rglob_publish(self.pglob);
                return result;
            }
        }
        edit(&mut self.paths)
    }

    fn set_gl_flags(&self, flags: c_int) {
        // SAFETY: glob(3) requires the first four fields to be writable.
        unsafe { (*self.pglob).gl_flags = flags };
    }

    /// Converts the result of the call. For a failure it also sets `errno`.
    fn return_code(&self, result: FsResult<()>) -> c_int {
        let Err(error) = result else {
            return if self.count > 0 { 0 } else { GLOB_NOMATCH };
        };
        let code = match error {
            FsError::Path(_) | FsError::Fatal(Fatal::Invalid | Fatal::TwoOrders) => -1,
            FsError::Fatal(Fatal::Aborted) => GLOB_ABORTED,
            FsError::Fatal(Fatal::Unsupported) => GLOB_NOSYS,
            FsError::Fatal(_) => GLOB_NOSPACE,
        };
        let errno = if code == GLOB_ABORTED { self.last_reported } else { error.into() };
        self.errno.set(errno.raw());
        code
    }
}

impl simple::Output for Call {
    #[cfg_attr(engine, inline(always))]
    fn add(&mut self, pieces: [&[u8]; 3]) -> Result<()> {
        self.paths.push(pieces)?;
        self.count += 1;
        Ok(())
    }

    fn count(&self) -> usize {
        self.count
    }

    fn sort(&mut self, first: usize, order: Order) -> Result<()> {
        self.paths.sort(first, order)
    }

    fn report(&mut self, path: &[u8], errno: Errno) -> Result<()> {
        self.last_reported = errno;
        let mut aborts = self.flags.has(Flags::ERR);
        if let Some(errfunc) = self.errfunc {
            let mut buffer = PathBuf::new();
            let path = terminate(path, &mut buffer)?;
            self.errno.set(errno.raw());
            // SAFETY: the path is a C string, as glob(3) promises errfunc.
            aborts |= unsafe { errfunc(path.as_ptr(), errno.raw()) } != 0;
        }
        if aborts { Err(Fatal::Aborted) } else { Ok(()) }
    }

    fn note_wildcard(&mut self) {
        self.set_gl_flags(self.raw_flags | GLOB_MAGCHAR);
    }
}
