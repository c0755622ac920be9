//! One call of `glob`: run a search, and hand its matches over in POSIX's order.

use super::altdir::{AltDir, ErrnoSlot};
use super::glob::{GLOB_ABORTED, GLOB_NOMATCH, GLOB_NOSPACE, GLOB_NOSYS, glob_t};
use super::layout::Layout;
use super::pathv::PathVector;
use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::flags::Flags;
use crate::flags::standard::{GLOB_ALTDIRFUNC, GLOB_APPEND, GLOB_DOOFFS, GLOB_MAGCHAR};
use crate::host::{Locale, Plain, Tree};
use crate::options::Options;
use crate::order::group;
use crate::search::Search;
use crate::walk::{Failure, Item};
use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int};

pub(super) type ErrFunc = Option<unsafe extern "C" fn(*const c_char, c_int) -> c_int>;

pub(super) struct Request {
    pub pattern: *const c_char,
    pub flags: c_int,
    pub errfunc: ErrFunc,
    pub pglob: *mut glob_t,
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    /// The current directory, or hooks with structs of this layout.
    Usual(Layout),
    #[cfg(all(extended, target_os = "linux"))]
    Directory(c_int),
}

/// A return code other than success or NOMATCH, and the `errno` that goes with it.
struct Refusal(c_int, Errno);

impl From<Errno> for Refusal {
    fn from(errno: Errno) -> Self {
        let code = match errno {
            Errno::EINVAL => -1,
            Errno::ENOSYS => GLOB_NOSYS,
            _ => GLOB_NOSPACE,
        };
        Self(code, errno)
    }
}

type Outcome = core::result::Result<(), Refusal>;

impl Request {
    /// # Safety
    /// The arguments must be as glob(3) requires, though the pointers may be null.
    #[inline(never)]
    pub unsafe fn run(self, source: Source) -> c_int {
        let has = |flag: c_int| self.flags & flag != 0;
        // SAFETY: passed on to the caller.
        let (errno, paths) = unsafe {
            let paths = (!self.pglob.is_null())
                .then(|| PathVector::open(self.pglob, has(GLOB_APPEND), has(GLOB_DOOFFS)));
            (ErrnoSlot::find(self.pglob, has(GLOB_ALTDIRFUNC)), paths)
        };
        let Some(paths) = paths.filter(|_| !self.pattern.is_null()) else {
            errno.set(Errno::EINVAL.raw());
            return -1;
        };
        let flags =
            Flags::from_bits_retain(self.flags & !(GLOB_APPEND | GLOB_DOOFFS | GLOB_ALTDIRFUNC));
        let mut call = Call { request: self, flags, errno, paths };
        match call.run(source) {
            Ok(()) if call.paths.added().is_empty() => GLOB_NOMATCH,
            Ok(()) => 0,
            Err(Refusal(code, reason)) => {
                errno.set(reason.raw());
                code
            }
        }
    }
}

/// A request whose pointers are known to be valid.
struct Call {
    request: Request,
    flags: Flags,
    errno: ErrnoSlot,
    paths: PathVector,
}

impl Call {
    fn run(&mut self, source: Source) -> Outcome {
        let Request { pglob, flags: raw_flags, .. } = self.request;
        self.flags.validate()?;
        self.set_flags(false);
        if raw_flags & GLOB_DOOFFS != 0 {
            self.paths.reserve(0)?;
        }
        match source {
            Source::Usual(layout)
                if raw_flags & GLOB_ALTDIRFUNC != 0 && !self.flags.has(Flags::GITIGNORE) =>
            {
                // SAFETY: with this flag, glob(3) requires the hooks.
                self.search(&mut Plain(unsafe { AltDir::new(pglob, layout, self.errno) }))
            }
            _ if raw_flags & GLOB_ALTDIRFUNC != 0 => Err(Errno::EINVAL.into()),
            #[cfg(target_os = "linux")]
            Source::Usual(_) => self.search_natively(libc::AT_FDCWD),
            #[cfg(not(target_os = "linux"))]
            Source::Usual(_) => Err(Errno::ENOSYS.into()),
            #[cfg(all(extended, target_os = "linux"))]
            Source::Directory(directory) => {
                // As in `openat`, an absolute pattern ignores the descriptor.
                if !self.pattern().starts_with(b"/") {
                    crate::host::linux::Base::check(directory)
                        .map_err(|errno| Refusal(-1, errno))?;
                }
                self.search_natively(directory)
            }
        }
    }

    #[cfg(target_os = "linux")]
    fn search_natively(&mut self, base: c_int) -> Outcome {
        use crate::host::linux::{Native, Scope, Threads};

        let scope = Scope { base, confined: false, deep: self.flags.has(Flags::STAR) };
        self.search(&mut Native::new(scope, Threads::new(None, self.flags, true)))
    }

    fn search(&mut self, tree: &mut dyn Tree) -> Outcome {
        let mut search = Search::new(
            &[self.pattern()],
            &[],
            Options::new(self.flags),
            Locale::current(self.flags),
        )?;
        self.set_flags(search.plan().has_wildcard);
        // Each path's alternative, if there are several.
        let mut tags = Vec::new();
        let mut aborted = None;
        let collected = self.collect(&mut search, tree, &mut tags, &mut aborted);
        tree.rest();
        let arranged = self.arrange(&search, &mut tags);
        match aborted {
            Some(errno) => Err(Refusal(GLOB_ABORTED, errno)),
            None => Ok(collected.and(arranged)?),
        }
    }

    fn collect(
        &mut self,
        search: &mut Search,
        tree: &mut dyn Tree,
        tags: &mut Vec<u32>,
        aborted: &mut Option<Errno>,
    ) -> Result<()> {
        let tagged = search.plan().alternatives > 1;
        while let Some(item) = search.next(tree)? {
            match item {
                Item::Match(found) => {
                    if tagged {
                        tags.try_push(found.alternative)?;
                    }
                    self.paths.push(found.path, search.walk().ready())?;
                }
                Item::Failure(failure) => {
                    if self.ends_at(&failure, tree) {
                        *aborted = Some(failure.errno);
                        search.walk().stop(failure.errno);
                    }
                }
            }
        }
        Ok(())
    }

    /// Tells errfunc, which may call `glob` again or never return.
    fn ends_at(&self, failure: &Failure, tree: &mut dyn Tree) -> bool {
        let refused = self.request.errfunc.is_some_and(|errfunc| {
            tree.rest();
            self.errno.set(failure.errno.raw());
            // SAFETY: the path is a C string, as glob(3) promises errfunc.
            unsafe { errfunc(failure.path.as_c_str().as_ptr(), failure.errno.raw()) != 0 }
        });
        refused || self.flags.has(Flags::ERR)
    }

    /// Alternatives come in the order written, each sorted by itself.
    fn arrange(&mut self, search: &Search, tags: &mut [u32]) -> Result<()> {
        let (paths, order) = (self.paths.added(), search.order());
        // There is a tag too many if its path could not be added.
        let Some(tags) = tags.get_mut(..paths.len()).filter(|tags| !tags.is_empty()) else {
            return order.sort(paths, |path| path);
        };
        let mut start = 0;
        for end in group::by_tag(paths, tags, search.plan().alternatives)? {
            order.sort(&mut paths[start..end as usize], |path| path)?;
            start = end as usize;
        }
        Ok(())
    }

    fn pattern(&self) -> &[u8] {
        // SAFETY: the pattern is a C string that outlives the call.
        unsafe { CStr::from_ptr(self.request.pattern) }.to_bytes()
    }

    fn set_flags(&self, has_wildcard: bool) {
        let flags =
            self.request.flags & !GLOB_MAGCHAR | if has_wildcard { GLOB_MAGCHAR } else { 0 };
        // SAFETY: the first four fields are writable.
        unsafe { (*self.request.pglob).gl_flags = flags };
    }
}
