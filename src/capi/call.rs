//! One call of `glob`: run a search, and hand its matches over in POSIX's order.

use super::altdir::AltDir;
use super::errno::ErrnoSlot;
use super::layout::Layout;
use super::pathv::PathVector;
use super::types::{GLOB_ABORTED, GLOB_NOMATCH, GLOB_NOSPACE, GLOB_NOSYS, glob_t};
use crate::bits::standard::{GLOB_ALTDIRFUNC, GLOB_APPEND, GLOB_DOOFFS, GLOB_MAGCHAR};
use crate::config::{Budget, Flags, Options, Threads};
use crate::error::{Errno, Fault, Result, Stop};
use crate::fs::path::{PathBuf, for_lookup, terminate};
use crate::fs::{self, Files};
use crate::mem::List;
use crate::mem::bytes::after;
use crate::order::{self, Indices};
use crate::profile;
use crate::search::Search;
use crate::syntax::plain::{self, Plain};
use crate::sys::Locale;
#[cfg(not(backend = "bare"))]
use crate::sys::{CURRENT_DIRECTORY, Native};
use crate::walk::{Event, Ready};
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
    #[cfg(all(iterator, not(backend = "bare")))]
    Directory(c_int),
}

/// A return code other than success or NOMATCH, and the `errno` that goes with it.
struct Refusal(c_int, Errno);

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        let code = match stop {
            Stop::Invalid => -1,
            Stop::Unsupported => GLOB_NOSYS,
            _ => GLOB_NOSPACE,
        };
        Self(code, stop.into())
    }
}

type Outcome = core::result::Result<(), Refusal>;

impl Request {
    /// # Safety
    /// The arguments must be as glob(3) requires, though the pointers may be null.
    #[inline(never)] // `glob` has up to five names.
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
        let mut call = Call { request: self, source, flags, errno, paths };
        match call.run() {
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
    source: Source,
    flags: Flags,
    errno: ErrnoSlot,
    paths: PathVector,
}

impl Call {
    fn run(&mut self) -> Outcome {
        let Request { pglob, flags: raw_flags, .. } = self.request;
        self.flags.validate()?;
        self.set_flags(false);
        if raw_flags & GLOB_DOOFFS != 0 {
            self.paths.reserve(0)?;
        }
        match self.source {
            Source::Usual(layout)
                if raw_flags & GLOB_ALTDIRFUNC != 0 && !self.flags.has(Flags::GITIGNORE) =>
            {
                // SAFETY: with this flag, glob(3) requires the hooks.
                self.find(&mut unsafe { AltDir::new(pglob, layout, self.errno) })
            }
            _ if raw_flags & GLOB_ALTDIRFUNC != 0 => Err(Stop::Invalid.into()),
            #[cfg(backend = "bare")]
            Source::Usual(_) => Err(Stop::Unsupported.into()),
            #[cfg(not(backend = "bare"))]
            _ => self.find(&mut Native::new(self.directory()?, self.flags)),
        }
    }

    #[cfg(not(backend = "bare"))]
    fn directory(&self) -> core::result::Result<c_int, Refusal> {
        match self.source {
            Source::Usual(_) => Ok(CURRENT_DIRECTORY),
            // As in `openat`, an absolute pattern ignores the descriptor.
            // SAFETY: the pattern is a C string.
            #[cfg(iterator)]
            Source::Directory(fd) if unsafe { self.request.pattern.read() } as u8 == b'/' => Ok(fd),
            #[cfg(iterator)]
            Source::Directory(fd) => {
                Native::check(fd).map(|()| fd).map_err(|errno| Refusal(-1, errno))
            }
        }
    }

    /// It is inlined so that few returns follow the system call, since each is mispredicted.
    #[inline(always)]
    fn find(&mut self, files: &mut impl Files) -> Outcome {
        // SAFETY: the pattern is a C string that outlives the call.
        let whole = unsafe { CStr::from_ptr(self.request.pattern) };
        let (pattern, flags) = (whole.to_bytes(), self.flags);
        let asks_more = flags.has(Flags::MARK | Flags::ONLYDIR | Flags::GITIGNORE | Flags::LIMIT);
        match if asks_more || !profile::SHORTCUTS {
            Plain::No
        } else {
            plain::recognise(pattern, flags)
        } {
            // A word that comes back in any case is not even looked up.
            Plain::Path if flags.has(Flags::NOCHECK | Flags::NOMAGIC) => {
                self.answer(pattern, Ok(()))
            }
            Plain::Path => self.answer(pattern, files.find(whole)),
            Plain::Braces => self.find_each(pattern, files),
            Plain::In(directory) if !flags.has(Flags::NOCHECK) && files.lacks(directory) => {
                self.set_flags(true);
                self.report(for_lookup(directory), Errno::ENOENT)
            }
            _ => self.search(pattern, files),
        }
    }

    #[inline(never)] // A lone path should not pay for this frame.
    fn find_each(&mut self, pattern: &[u8], files: &mut dyn Files) -> Outcome {
        let mut paths = plain::Paths::new();
        if plain::expand(pattern, self.flags, &mut paths).is_err() {
            return self.search(pattern, files);
        }
        let mut rest = &paths[..];
        while let Ok(path) = CStr::from_bytes_until_nul(rest) {
            self.answer(path.to_bytes(), files.find(path))?;
            rest = after(rest, path.count_bytes() + 1);
        }
        Ok(())
    }

    /// Nearly all of make's calls only ask whether a path exists, and need no search.
    fn answer(&mut self, path: &[u8], found: fs::Outcome<()>) -> Outcome {
        match found {
            Ok(()) => Ok(self.paths.push(path, b"", false)?),
            Err(Fault::Stop(stop)) => Err(stop.into()),
            Err(Fault::Path(errno)) if errno.means_absence() => Ok(()),
            Err(Fault::Path(errno)) => self.report(path, errno),
        }
    }

    fn report(&self, path: &[u8], errno: Errno) -> Outcome {
        if self.ends_at(path, errno)? { Err(Refusal(GLOB_ABORTED, errno)) } else { Ok(()) }
    }

    #[inline(never)] // A look-up should not pay for this frame.
    fn search(&mut self, pattern: &[u8], files: &mut dyn Files) -> Outcome {
        let flags = self.flags;
        let mut search =
            Search::new(Options::new(flags, None), Budget::default(), Locale::current(flags));
        search.compile(&[pattern])?;
        search.allow_threads(Threads::new(None, flags, true), false, files);
        self.set_flags(search.plan.set.has_wildcard);
        // Each path's alternative, if there are several.
        let mut tags = Indices::new();
        let mut aborted = None;
        let collected = self.collect(&mut search, files, &mut tags, &mut aborted);
        search.walk.dismiss_workers();
        let arranged = arrange(self.paths.added(), &tags, &search);
        match aborted {
            Some(errno) => Err(Refusal(GLOB_ABORTED, errno)),
            None => Ok(collected.and(arranged)?),
        }
    }

    fn collect(
        &mut self,
        search: &mut Search,
        files: &mut dyn Files,
        tags: &mut Indices,
        aborted: &mut Option<Errno>,
    ) -> Result<()> {
        let is_tagged = search.plan.set.alternatives > 1;
        while let Some(event) = search.next(
            files,
            Some(&mut |ready| take(ready, &mut self.paths, is_tagged.then_some(tags))),
        )? {
            if let Event::Failure(errno) = event {
                if self.request.errfunc.is_some() {
                    search.rest(files);
                }
                if search.with_memory(|search| self.ends_at(search.path(event), errno))? {
                    *aborted = Some(errno);
                    search.walk.abort();
                }
                continue;
            }
            search.hold(search.path(event).len())?;
            search.with_memory(|search| {
                tags.reserve(is_tagged.into())?;
                self.paths.push(search.path(event), b"", false)?;
                if is_tagged { tags.push(search.leaf().alternative) } else { Ok(()) }
            })?;
        }
        Ok(())
    }

    /// Tells errfunc, which may call `glob` again or never return.
    fn ends_at(&self, path: &[u8], errno: Errno) -> Result<bool> {
        let Some(errfunc) = self.request.errfunc else { return Ok(self.flags.has(Flags::ERR)) };
        let mut buffer = PathBuf::new();
        let path = terminate(path, &mut buffer)?;
        #[cfg(backend = "posix")]
        if matches!(self.source, Source::Usual(_)) {
            // SAFETY: this `glob_t` is the start of the adapter's own struct.
            unsafe { crate::sys::adapter::__rglob_publish(self.request.pglob.cast()) };
        }
        self.errno.set(errno.raw());
        // SAFETY: the path is a C string, as glob(3) promises errfunc.
        Ok(unsafe { errfunc(path.as_ptr(), errno.raw()) } != 0 || self.flags.has(Flags::ERR))
    }

    fn set_flags(&self, has_wildcard: bool) {
        let flags =
            self.request.flags & !GLOB_MAGCHAR | if has_wildcard { GLOB_MAGCHAR } else { 0 };
        // SAFETY: the first four fields are writable.
        unsafe { (*self.request.pglob).gl_flags = flags };
    }
}

/// Appends as many paths as memory allows, and if there are `tags`, their alternatives.
#[inline(never)] // Its loop needs the registers.
fn take(ready: Ready<'_>, paths: &mut PathVector, mut tags: Option<&mut Indices>) {
    let (directory, set, most) = (ready.directory, ready.set, ready.len());
    if paths.expect(most).is_err() || tags.as_mut().is_some_and(|tags| tags.reserve(most).is_err())
    {
        return;
    }
    ready.take_while(|name, marked, leaf| {
        let is_taken = paths.push(directory, name, marked).is_ok();
        if let Some(tags) = tags.as_mut().filter(|_| is_taken) {
            tags.fill_room(1, set.leaves(&[leaf]).map(|leaf| leaf.alternative));
        }
        is_taken
    });
}

/// Alternatives come in the order written, each sorted by itself.
fn arrange(paths: &mut [*mut c_char], tags: &[u32], search: &Search) -> Result<()> {
    if tags.is_empty() {
        return sort(paths, search);
    }
    let (ranks, ends) = order::by_tag(tags, search.plan.set.alternatives)?;
    permute(paths, &ranks)?;
    let mut start = 0;
    for &end in ends.iter() {
        sort(paths.get_mut(start..end as usize).ok_or(Stop::Bug)?, search)?;
        start = end as usize;
    }
    Ok(())
}

fn sort(paths: &mut [*mut c_char], search: &Search) -> Result<()> {
    let order = search.plan.order();
    if order.streams() || paths.len() < 2 {
        return Ok(());
    }
    // SAFETY: each path is a C string.
    let text =
        |index: u32| paths.get(index as usize).map_or(c"", |&path| unsafe { CStr::from_ptr(path) });
    let ranks = order.rank(paths.len(), &text)?;
    permute(paths, &ranks)
}

fn permute(paths: &mut [*mut c_char], ranks: &[u32]) -> Result<()> {
    let before = List::<_, { profile::inline(32) }>::of(paths)?;
    let ranked = ranks.iter().filter_map(|&index| before.get(index as usize));
    paths.iter_mut().zip(ranked).for_each(|(place, &path)| *place = path);
    Ok(())
}
