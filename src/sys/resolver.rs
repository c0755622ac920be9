//! From a path to a system call on it.
//!
//! A path means what the kernel makes of all of it, from the base directory. One that is too long
//! for that is resolved in stretches.
//!
//! The last few directories on the way stay open, so that the kernel has one name to resolve rather
//! than all. Such a parent descriptor is used only where the rest has no link, since the kernel
//! counts the links of a whole path. So it changes nothing but the speed, and gives way when
//! descriptors run out.

use super::host::{Fd, NO_FOLLOW, THE_LINK, TO_REFER, TO_SEARCH, stat};
use crate::error::Errno;
use crate::fs::path::{PATH_MAX, PathBuf, names, terminate, trim_slashes};
use crate::fs::{FileId, FileType, Metadata, Place, Reach};
use crate::mem::{List, after, before, rfind};
use core::ffi::{CStr, c_int};

type Result<T> = core::result::Result<T, Errno>;
/// Some `openat` or `fstatat`, given its first two arguments.
pub(super) type Call<'a, T> = &'a dyn Fn(c_int, &CStr) -> Result<T>;

const MAX_PARENTS: usize = 8;

/// Where paths start, and how far they may go.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// A directory that outlives the search, or `AT_FDCWD`.
    pub base: c_int,
    /// No path may leave the base.
    pub confined: bool,
    /// Paths may be longer than PATH_MAX, as `**` needs.
    pub long_paths: bool,
}

pub(super) struct Resolver {
    pub scope: Scope,
    /// The steps that the kernel has been given.
    pub work: usize,
    /// Each has the length of its path, with the final slash.
    parents: List<(usize, Fd), MAX_PARENTS>,
    /// Those that had to be closed and have long paths. It is cheaper to climb back to them.
    closed: List<(usize, FileId)>,
    /// Descriptors have run out once, so only the innermost long path still stays open.
    scarce: bool,
    /// The C string for a call.
    text: PathBuf,
}

pub(super) fn identity(fd: c_int) -> Option<FileId> {
    stat(fd, c"", true).ok()?.id
}

pub(super) fn open(from: c_int, path: &CStr, flags: c_int, confined: bool) -> Result<Fd> {
    match confined {
        false => Fd::open(from, path, flags),
        #[cfg(backend = "linux")]
        true => Fd::open_beneath(from, path, flags),
        #[cfg(not(backend = "linux"))]
        true => Err(Errno::ENOSYS),
    }
}

impl Resolver {
    pub fn new(scope: Scope) -> Self {
        let (parents, closed, text) = Default::default();
        Self { scope, work: 0, parents, closed, scarce: false, text }
    }

    fn confines(&self, place: Place) -> bool {
        self.scope.confined && place.reach != Reach::Unconfined
    }

    pub fn open(&mut self, place: Place, flags: c_int) -> Result<Fd> {
        if flags & NO_FOLLOW != 0 || place.path.len() > PATH_MAX {
            match self.by_parent(place, &|parent, rest| Fd::open(parent, rest, flags | NO_FOLLOW)) {
                Some(Err(Errno::ENOTDIR | Errno::ELOOP)) if flags & NO_FOLLOW == 0 => {}
                Some(result) => return result,
                None => {}
            }
        }
        let confined = self.confines(place);
        self.by_path(place, &|directory, rest| open(directory, rest, flags, confined))
    }

    pub fn status(&mut self, place: Place, follow: bool) -> Result<Metadata> {
        if !follow || place.path.len() > PATH_MAX {
            match self.by_parent(place, &|parent, rest| stat(parent, rest, false)) {
                Some(Ok(found)) if follow && found.file_type == FileType::Symlink => {}
                Some(result) => return result,
                None => {}
            }
        }
        self.stat_with(place, follow, &|directory, rest| stat(directory, rest, follow))
    }

    /// Calls some `fstatat` with arguments that name the whole path. Its path may be empty.
    pub fn stat_with<T>(&mut self, place: Place, follow: bool, stat: Call<T>) -> Result<T> {
        if !self.confines(place) {
            return self.by_path(place, stat);
        }
        stat(self.open(place, TO_REFER | if follow { 0 } else { THE_LINK })?.raw(), c"")
    }

    /// Offers the directory just opened at `place` as a parent descriptor.
    pub fn keep(&mut self, fd: Fd, place: Place) {
        let is_useful = matches!(place.reach, Reach::Below(_) | Reach::Direct(_)) && fd.raw() >= 0;
        // Under confinement, it could be moved out of the base while it is open.
        if is_useful && !self.scope.confined && (!self.scarce || place.path.len() > PATH_MAX) {
            self.close_all_but(if self.scarce { 0 } else { MAX_PARENTS - 1 });
            // There is always room.
            let _ = self.parents.push((place.path.len(), fd));
        }
    }

    fn close_all_but(&mut self, innermost: usize) {
        while self.parents.len() > innermost {
            let Some((len, fd)) = self.parents.remove(0) else { break };
            if let Some(id) = (len > PATH_MAX).then(|| identity(fd.raw())).flatten() {
                // Without memory, only speed is lost.
                let _ = self.closed.push((len, id));
            }
        }
    }

    /// Closes the directories whose paths are longer than `len`.
    pub fn leave(&mut self, len: Option<usize>) {
        let mut outermost = None;
        while let Some((_, fd)) = self.parents.pop_if(|parent| Some(parent.0) > len) {
            outermost = Some(fd);
        }
        while self.closed.pop_if(|parent| Some(parent.0) > len).is_some() {}
        let is_due = |parent: &(usize, FileId)| Some(parent.0) == len && self.parents.is_empty();
        if let Some(((len, id), child)) = self.closed.pop_if(is_due).zip(outermost) {
            // If the child was a link or has been moved, this is some other directory.
            let parent = Fd::open(child.raw(), c"..", TO_SEARCH).ok();
            if let Some(parent) = parent.filter(|parent| identity(parent.raw()) == Some(id)) {
                let _ = self.parents.push((len, parent));
            }
        }
    }

    /// Makes the call from the innermost parent descriptor, if only the last name can be a link.
    fn by_parent<T>(&mut self, place: Place, call: Call<T>) -> Option<Result<T>> {
        let (len, parent) = self.parents.last().map(|(len, fd)| (*len, fd.raw()))?;
        let path = trim_slashes(place.path);
        let (Reach::Below(start) | Reach::Direct(start)) = place.reach else { return None };
        let rest = after(path, len);
        if len < start || rest.is_empty() || path.len() >= PATH_MAX && !self.scope.long_paths {
            return None;
        }
        loop {
            match call(parent, terminate(rest, &mut self.text).ok()?) {
                Err(errno) if errno.is_out_of_descriptors() && self.parents.len() == 1 => {
                    return None;
                }
                Err(errno) if errno.is_out_of_descriptors() => self.scarce = true,
                result => return Some(result),
            }
            self.close_all_but(1);
        }
    }

    fn by_path<T>(&mut self, place: Place, call: Call<T>) -> Result<T> {
        let (path, confined) = (place.spelling(), self.confines(place));
        self.work =
            self.work.saturating_add(path.len().saturating_mul(crate::config::cost::PATH_BYTE));
        if path.len() >= PATH_MAX && !self.scope.long_paths {
            return Err(Errno::ENAMETOOLONG);
        }
        let mut first_stretch = PATH_MAX;
        loop {
            let approached = self.approach(place, first_stretch);
            let result = approached.and_then(|directory| {
                let rest = self.text.c_str_from(0).unwrap_or_default();
                call(directory.as_ref().map_or(self.scope.base, Fd::raw), rest)
            });
            match result {
                Err(errno) if errno.is_out_of_descriptors() && !self.parents.is_empty() => {
                    self.scarce = true;
                    self.close_all_but(0);
                }
                // Confinement holds for each stretch, and so refuses a `..` that only leaves its
                // own. A path that really leads out does so wherever it is cut.
                Err(Errno::EXDEV) if confined && path.len().min(first_stretch) == PATH_MAX => {
                    first_stretch /= 2;
                }
                result => return result,
            }
        }
    }

    /// Opens directories until the rest of `path` fits the kernel, and leaves that rest in `text`.
    fn approach(&mut self, place: Place, mut stretch: usize) -> Result<Option<Fd>> {
        let (mut directory, mut unpadded, mut path) = (None, List::<u8>::new(), place.spelling());
        let confined = self.confines(place);
        if path.len() >= PATH_MAX {
            for (index, name) in names(path).enumerate() {
                if name != b"./" && (name != b"/" || index == 0) {
                    unpadded.extend(name)?;
                }
            }
            path = &unpadded;
        }
        while path.len() >= PATH_MAX {
            let slash = rfind(before(path, stretch), b'/').filter(|&at| at > 0);
            let len = slash.ok_or(Errno::ENAMETOOLONG)?;
            let from = directory.as_ref().map_or(self.scope.base, Fd::raw);
            let part = terminate(before(path, len), &mut self.text)?;
            directory = Some(open(from, part, TO_SEARCH, confined)?);
            (path, stretch) = (after(path, len + 1), PATH_MAX);
        }
        terminate(path, &mut self.text)?;
        Ok(directory)
    }
}
