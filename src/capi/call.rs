//! One call of `glob`.

use super::altdir::AltDir;
use super::layout::Layout;
use super::pathv::PathVector;
use super::plain::{Plain, recognise};
use super::types::{GLOB_ABORTED, GLOB_NOMATCH, GLOB_NOSPACE, GLOB_NOSYS, glob_t};
use crate::bits::standard::{GLOB_ALTDIRFUNC, GLOB_APPEND, GLOB_DOOFFS, GLOB_MAGCHAR};
use crate::config::{Budget, Flags, Options, Threads};
use crate::error::{Errno, Fatal, FsError};
use crate::filter::GitIgnore;
use crate::fs::Files;
use crate::fs::path::{PathBuf, for_lookup, terminate};
use crate::search::{Found, Search};
use crate::sys::ErrnoSlot;
use crate::sys::Locale;
#[cfg(not(backend = "bare"))]
use crate::sys::{CURRENT_DIRECTORY, Native};
use crate::walk::Event;
use core::ffi::{CStr, c_char, c_int};

pub(super) type ErrFunc = Option<unsafe extern "C" fn(*const c_char, c_int) -> c_int>;

#[cfg(adapter)]
unsafe extern "C" {
    /// Copies the vector's fields to the caller's own struct.
    fn __rglob_publish(pglob: *mut glob_t);
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    /// The current directory, or hooks with structs of this layout.
    Usual(&'static Layout),
    #[cfg(not(backend = "bare"))]
    Directory(c_int),
}

/// The error is a return code other than NOMATCH, and the `errno` that goes with it.
type Result<T> = core::result::Result<T, Code>;
struct Code(c_int, Errno);

impl<E: Into<FsError>> From<E> for Code {
    fn from(cause: E) -> Self {
        let cause = cause.into();
        let code = match cause {
            FsError::Path(_) | FsError::Fatal(Fatal::Invalid) => -1,
            FsError::Fatal(Fatal::Unsupported) => GLOB_NOSYS,
            FsError::Fatal(_) => GLOB_NOSPACE,
        };
        Self(code, cause.into())
    }
}

/// # Safety
/// The arguments must be as glob(3) requires, though the pointers may be null.
pub(super) unsafe fn run(
    pattern: *const c_char,
    raw_flags: c_int,
    errfunc: ErrFunc,
    pglob: *mut glob_t,
    source: Source,
) -> c_int {
    // SAFETY: passed on to the caller.
    let (errno, arguments) = unsafe {
        let paths = (!pglob.is_null()).then(|| PathVector::open(pglob, raw_flags));
        let pattern = (!pattern.is_null()).then(|| CStr::from_ptr(pattern));
        (errno_slot(pglob, raw_flags & GLOB_ALTDIRFUNC != 0), paths.zip(pattern))
    };
    let flags = Flags::from_c(raw_flags & !(GLOB_APPEND | GLOB_DOOFFS | GLOB_ALTDIRFUNC));
    let result = arguments.ok_or(Fatal::Invalid.into()).and_then(|(paths, pattern)| {
        let mut call = Call { pattern, raw_flags, flags, errfunc, errno, pglob, paths, source };
        call.run().map(|()| if call.paths.has_grown() { 0 } else { GLOB_NOMATCH })
    });
    result.unwrap_or_else(|Code(code, reason)| {
        errno.set(reason.raw());
        code
    })
}

#[cfg_attr(not(backend = "bare"), expect(unused_variables))]
unsafe fn errno_slot(pglob: *mut glob_t, hooks: bool) -> ErrnoSlot {
    #[cfg(backend = "bare")]
    if hooks && !pglob.is_null() {
        // SAFETY: passed on to the caller.
        return unsafe { ErrnoSlot::at((*pglob).gl_errno) };
    }
    ErrnoSlot::of_thread()
}

/// Its pointers are known to be valid.
struct Call<'a> {
    pattern: &'a CStr,
    raw_flags: c_int,
    flags: Flags,
    errfunc: ErrFunc,
    errno: ErrnoSlot,
    pglob: *mut glob_t,
    paths: PathVector,
    source: Source,
}

impl Call<'_> {
    fn run(&mut self) -> Result<()> {
        self.flags.validate()?;
        self.set_flags(false);
        if self.raw_flags & GLOB_DOOFFS != 0 {
            self.paths.grow()?;
        }
        match (self.checked_source()?, recognise(self.pattern.to_bytes(), self.flags)) {
            (_, Plain::Word) => Ok(self.paths.push(self.pattern.to_bytes(), b"")?),
            (Source::Usual(layout), plain) => {
                // SAFETY: with its flag, glob(3) requires the hooks.
                self.find(plain, &mut unsafe { AltDir::new(self.pglob, layout, self.errno) })
            }
            #[cfg(not(backend = "bare"))]
            (Source::Directory(fd), plain) => {
                self.find(plain, &mut Native::new(fd, self.flags, Threads::Environment(self.flags)))
            }
        }
    }

    /// It stays the usual one only if there are hooks.
    fn checked_source(&self) -> Result<Source> {
        // Without a place for `errno`, a failed read would look like the end of the directory.
        let suits_hooks = !self.flags.has(Flags::GITIGNORE) && self.errno.exists();
        match (self.source, self.raw_flags & GLOB_ALTDIRFUNC != 0) {
            (Source::Usual(_), true) if suits_hooks => Ok(self.source),
            (_, true) => Err(Fatal::Invalid.into()),
            #[cfg(backend = "bare")]
            _ => Err(Fatal::Unsupported.into()),
            #[cfg(not(backend = "bare"))]
            (Source::Directory(fd), _) if !self.pattern.to_bytes().starts_with(b"/") => {
                Ok(Native::check(fd).map(|()| self.source)?)
            }
            // As in `openat`, an absolute pattern ignores the descriptor.
            #[cfg(not(backend = "bare"))]
            _ => Ok(Source::Directory(CURRENT_DIRECTORY)),
        }
    }

    /// Nearly all of make's calls only ask whether a path exists, and need no search.
    fn find(&mut self, plain: Plain, files: &mut impl Files) -> Result<()> {
        match plain {
            Plain::Path => self.look_up(self.pattern, files),
            Plain::In(directory) if files.lacks(directory) => {
                self.set_flags(true);
                self.report(for_lookup(directory), Errno::ENOENT)
            }
            _ => self.search(files),
        }
    }

    #[inline(always)]
    fn look_up(&mut self, path: &CStr, files: &mut impl Files) -> Result<()> {
        match files.find(path) {
            Ok(()) => Ok(self.paths.push(path.to_bytes(), b"")?),
            Err(FsError::Path(errno)) if errno.means_absence() => Ok(()),
            Err(FsError::Path(errno)) => self.report(path.to_bytes(), errno),
            Err(fatal) => Err(fatal.into()),
        }
    }

    #[inline(never)] // A look-up should not pay for this frame.
    fn search(&mut self, files: &mut dyn Files) -> Result<()> {
        let (flags, mut aborted) = (self.flags, Ok(()));
        let options = Options { flags, threads: Threads::Environment(flags), ..Options::default() };
        let search = &mut Search::new(options, Budget::default(), Locale::current(flags));
        let search = search.as_mut().map_err(|fatal| *fatal)?;
        search
            .compile(&[self.pattern.to_bytes()], crate::syntax::BareTilde::Unchecked)
            .map_err(|refusal| refusal.cause)?;
        if flags.has(Flags::GITIGNORE) {
            search.add_filter(GitIgnore::default())?;
        }
        self.set_flags(search.has_wildcard());
        loop {
            let add = &mut |path: Found| self.paths.push(path.directory, path.name).map(|()| true);
            let errno = match search.run(files, add) {
                Ok(Event::Failure(errno)) => errno,
                ended => return aborted.and_then(|()| Ok(ended.map(drop)?)),
            };
            if self.errfunc.is_some() {
                search.rest(files);
            }
            aborted = self.report(search.failed_path(), errno).inspect_err(|_| search.walk.abort());
        }
    }

    /// Tells errfunc, which may call `glob` again or never return. An error ends the call.
    fn report(&self, path: &[u8], errno: Errno) -> Result<()> {
        let mut is_final = self.flags.has(Flags::ERR);
        if let Some(errfunc) = self.errfunc {
            let mut buffer = PathBuf::new();
            let path = terminate(path, &mut buffer)?;
            #[cfg(adapter)]
            if matches!(self.source, Source::Usual(_)) {
                // SAFETY: the struct is the start of the adapter's own.
                unsafe { __rglob_publish(self.pglob) };
            }
            self.errno.set(errno.raw());
            // SAFETY: the path is a C string, as glob(3) promises errfunc.
            is_final |= unsafe { errfunc(path.as_ptr(), errno.raw()) } != 0;
        }
        if is_final { Err(Code(GLOB_ABORTED, errno)) } else { Ok(()) }
    }

    fn set_flags(&self, has_wildcard: bool) {
        let flags = self.raw_flags & !GLOB_MAGCHAR | if has_wildcard { GLOB_MAGCHAR } else { 0 };
        // SAFETY: the first four fields are writable.
        unsafe { (*self.pglob).gl_flags = flags };
    }
}
