//! One call of `glob`: run a search, and hand its matches over in POSIX's order.

use super::altdir::AltDir;
use super::errno::ErrnoSlot;
use super::layout::Layout;
use super::pathv::PathVector;
use super::plain::{self, Plain};
use super::report::{ErrFunc, Reporter};
use super::results::Results;
use super::types::{GLOB_ABORTED, GLOB_NOMATCH, GLOB_NOSPACE, GLOB_NOSYS, glob_t};
use crate::bits::standard::{GLOB_ALTDIRFUNC, GLOB_APPEND, GLOB_DOOFFS, GLOB_MAGCHAR};
use crate::config::{Budget, Flags, Options, Threads};
use crate::error::{Errno, Fatal, FsError, Result};
use crate::fs::path::for_lookup;
use crate::fs::{self, Files, FsResult};
use crate::profile;
use crate::search::Event;
use crate::search::Search;
use crate::sys::Locale;
#[cfg(not(backend = "bare"))]
use crate::sys::{CURRENT_DIRECTORY, Native};
use core::ffi::{CStr, c_char, c_int};

#[derive(Clone, Copy)]
pub(super) enum Source {
    /// The current directory, or hooks with structs of this layout.
    Usual(Layout),
    #[cfg(all(iterator, not(backend = "bare")))]
    Directory(c_int),
}

/// What a call that makes no search asks of its file system.
pub(super) trait Lookup: Files {
    /// An `lstat` whose result is not needed.
    fn find(&mut self, path: &CStr) -> FsResult<()>;

    /// Whether the directory that is to be listed first is missing, if finding out costs nothing.
    fn lacks(&mut self, _directory: &[u8]) -> bool {
        false
    }
}

#[cfg(not(backend = "bare"))]
impl Lookup for Native {
    fn find(&mut self, path: &CStr) -> FsResult<()> {
        Ok(Self::find(self, path)?)
    }

    fn lacks(&mut self, directory: &[u8]) -> bool {
        Self::lacks(self, directory)
    }
}

/// A return code other than success or NOMATCH, and the `errno` that goes with it.
struct Refusal(c_int, Errno);

impl From<Fatal> for Refusal {
    fn from(fatal: Fatal) -> Self {
        let code = match fatal {
            Fatal::Invalid => -1,
            Fatal::Unsupported => GLOB_NOSYS,
            _ => GLOB_NOSPACE,
        };
        Self(code, fatal.into())
    }
}

type Outcome = core::result::Result<(), Refusal>;

/// # Safety
/// The arguments must be as glob(3) requires, though the pointers may be null.
#[inline(never)] // `glob` has up to five names.
pub(super) unsafe fn run(
    pattern: *const c_char,
    raw_flags: c_int,
    errfunc: ErrFunc,
    pglob: *mut glob_t,
    source: &Source,
) -> c_int {
    let has = |flag: c_int| raw_flags & flag != 0;
    // SAFETY: passed on to the caller.
    let (errno, paths) = unsafe {
        let paths =
            (!pglob.is_null()).then(|| PathVector::open(pglob, has(GLOB_APPEND), has(GLOB_DOOFFS)));
        (ErrnoSlot::find(pglob, has(GLOB_ALTDIRFUNC)), paths)
    };
    let Some(paths) = paths.filter(|_| !pattern.is_null()) else {
        errno.set(Errno::EINVAL.raw());
        return -1;
    };
    let flags = Flags::from_bits_retain(raw_flags & !(GLOB_APPEND | GLOB_DOOFFS | GLOB_ALTDIRFUNC));
    let mut call = Call { pattern, raw_flags, flags, errfunc, errno, pglob, paths, source };
    match call.run() {
        Ok(()) if call.paths.added().is_empty() => GLOB_NOMATCH,
        Ok(()) => 0,
        Err(Refusal(code, reason)) => {
            errno.set(reason.raw());
            code
        }
    }
}

/// Its pointers are known to be valid.
struct Call<'a> {
    pattern: *const c_char,
    raw_flags: c_int,
    flags: Flags,
    errfunc: ErrFunc,
    errno: ErrnoSlot,
    pglob: *mut glob_t,
    paths: PathVector,
    source: &'a Source,
}

impl Call<'_> {
    fn run(&mut self) -> Outcome {
        let Self { pglob, raw_flags, .. } = *self;
        self.flags.validate()?;
        self.set_flags(false);
        if raw_flags & GLOB_DOOFFS != 0 {
            self.paths.reserve(0)?;
        }
        match *self.source {
            Source::Usual(layout)
                if raw_flags & GLOB_ALTDIRFUNC != 0 && !self.flags.has(Flags::GITIGNORE) =>
            {
                // SAFETY: with this flag, glob(3) requires the hooks.
                self.find(&mut unsafe { AltDir::new(pglob, layout, self.errno) })
            }
            _ if raw_flags & GLOB_ALTDIRFUNC != 0 => Err(Fatal::Invalid.into()),
            #[cfg(backend = "bare")]
            Source::Usual(_) => Err(Fatal::Unsupported.into()),
            #[cfg(not(backend = "bare"))]
            _ => {
                let mut native = Native::new(self.directory()?, self.flags);
                native.threads = Threads::Environment(self.flags);
                self.find(&mut native)
            }
        }
    }

    #[cfg(not(backend = "bare"))]
    fn directory(&self) -> core::result::Result<c_int, Refusal> {
        match *self.source {
            Source::Usual(_) => Ok(CURRENT_DIRECTORY),
            // As in `openat`, an absolute pattern ignores the descriptor.
            // SAFETY: the pattern is a C string.
            #[cfg(iterator)]
            Source::Directory(fd) if unsafe { self.pattern.read() } as u8 == b'/' => Ok(fd),
            #[cfg(iterator)]
            Source::Directory(fd) => {
                Native::check(fd).map(|()| fd).map_err(|errno| Refusal(-1, errno))
            }
        }
    }

    /// It is inlined so that few returns follow the system call, since each is mispredicted.
    #[inline(always)]
    fn find(&mut self, files: &mut impl Lookup) -> Outcome {
        // SAFETY: the pattern is a C string that outlives the call.
        let whole = unsafe { CStr::from_ptr(self.pattern) };
        let (pattern, flags) = (whole.to_bytes(), self.flags);
        let asks_more = flags.has(Flags::MARK | Flags::ONLYDIR | Flags::GITIGNORE | Flags::LIMIT);
        let may_be_plain = profile::SHORTCUTS && !asks_more;
        match if may_be_plain { plain::recognise(pattern, flags) } else { Plain::No } {
            // A word that comes back in any case is not even looked up.
            Plain::Path if flags.has(Flags::NOCHECK | Flags::NOMAGIC) => {
                self.answer(pattern, Ok(()))
            }
            Plain::Path => self.answer(pattern, files.find(whole)),
            Plain::In(directory) if !flags.has(Flags::NOCHECK) && files.lacks(directory) => {
                self.set_flags(true);
                self.report(for_lookup(directory), Errno::ENOENT)
            }
            _ => self.search(pattern, files),
        }
    }

    /// Nearly all of make's calls only ask whether a path exists, and need no search.
    fn answer(&mut self, path: &[u8], found: fs::FsResult<()>) -> Outcome {
        match found {
            Ok(()) => Ok(self.paths.push(path, b"", false)?),
            Err(FsError::Fatal(fatal)) => Err(fatal.into()),
            Err(FsError::Path(errno)) if errno.means_absence() => Ok(()),
            Err(FsError::Path(errno)) => self.report(path, errno),
        }
    }

    fn reporter(&self) -> Reporter {
        Reporter {
            errfunc: self.errfunc,
            errno: self.errno,
            ends_at_first: self.flags.has(Flags::ERR),
            #[cfg(backend = "posix")]
            adapted: matches!(self.source, Source::Usual(_)).then_some(self.pglob),
        }
    }

    fn report(&self, path: &[u8], errno: Errno) -> Outcome {
        if self.reporter().ends_at(path, errno)? {
            Err(Refusal(GLOB_ABORTED, errno))
        } else {
            Ok(())
        }
    }

    #[inline(never)] // A look-up should not pay for this frame.
    fn search(&mut self, pattern: &[u8], files: &mut dyn Files) -> Outcome {
        let flags = self.flags;
        let mut search =
            Search::new(Options::new(flags), Budget::default(), Locale::current(flags))?;
        search.compile(&[pattern])?;
        search.walk.threads = Threads::Environment(flags);
        self.set_flags(search.plan.set.has_wildcard);
        let reporter = self.reporter();
        let (mut results, mut aborted) = (Results::new(&mut self.paths, &search), None);
        let collected = collect(&mut search, files, &mut results, &reporter, &mut aborted);
        search.walk.dismiss_workers();
        let finished = results.finish(&search);
        match aborted {
            Some(errno) => Err(Refusal(GLOB_ABORTED, errno)),
            None => Ok(collected.and(finished)?),
        }
    }

    fn set_flags(&self, has_wildcard: bool) {
        let flags = self.raw_flags & !GLOB_MAGCHAR | if has_wildcard { GLOB_MAGCHAR } else { 0 };
        // SAFETY: the first four fields are writable.
        unsafe { (*self.pglob).gl_flags = flags };
    }
}

/// `aborted` is set to the failure at which the caller wanted no more.
fn collect(
    search: &mut Search,
    files: &mut dyn Files,
    results: &mut Results<'_>,
    reporter: &Reporter,
    aborted: &mut Option<Errno>,
) -> Result<()> {
    while let Some(event) = search.next(files)? {
        let Event::Failure(errno) = event else {
            search.hold(search.path(event).len())?;
            search.with_memory(|search| {
                results.push(search.path(event), search.leaf().alternative)
            })?;
            continue;
        };
        if reporter.errfunc.is_some() {
            search.rest(files);
            search.with_memory(|_| results.publish())?;
        }
        if search.with_memory(|search| reporter.ends_at(search.path(event), errno))? {
            *aborted = Some(errno);
            search.walk.abort();
        }
    }
    Ok(())
}
