//! From a path of the search to a system call on it.
//!
//! A path means what the kernel makes of all of it, starting from the base directory. One that is
//! too long for the kernel is resolved in several stretches.
//!
//! The last few directories that the walk is in stay open as *parents*, so that the kernel has one
//! name to resolve rather than all. The kernel counts the symlinks of a whole path, so a parent is
//! used only where the rest of the path has none. It therefore changes nothing but the speed, and
//! it is closed when descriptors run out.

use super::host::{Fd, NO_FOLLOW, THE_LINK, TO_REFER, TO_SEARCH, stat};
use crate::error::Errno;
use crate::fs::path::{PATH_MAX, PathBuf, names, terminate, trim_slashes};
use crate::fs::{FileId, FileType, Metadata, Place, Reach};
use crate::mem::{List, after, before, rfind};
use core::ffi::{CStr, c_int};

type Result<T> = core::result::Result<T, Errno>;
/// A call of `openat` or `fstatat` that still needs its descriptor and its path.
pub(super) type Call<'a, T> = &'a dyn Fn(c_int, &CStr) -> Result<T>;

const MAX_PARENTS: usize = 8;

/// Where paths start, and how far they may go.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// A directory that outlives the search, or `AT_FDCWD`.
    pub base: c_int,
    /// No path may leave the base.
    pub is_confined: bool,
    /// Paths may be longer than `PATH_MAX`, as `**` needs.
    pub allows_long_paths: bool,
}

/// An open directory that the walk is in.
struct Parent {
    /// The length of its path, with the final slash.
    path_len: usize,
    fd: Fd,
}

/// A parent with a long path that had to be closed. Climbing back to it through `..` is cheaper
/// than resolving its path again.
#[derive(Clone, Copy)]
struct ClosedParent {
    path_len: usize,
    id: FileId,
}

pub(super) struct Resolver {
    pub scope: Scope,
    /// Counts the bytes of the whole paths that the kernel has been given.
    pub resolved_bytes: usize,
    /// The innermost directory comes last, in both lists.
    parents: List<Parent, MAX_PARENTS>,
    closed: List<ClosedParent>,
    /// Descriptors have run out once, so only the innermost parent of a long path stays open.
    is_short_of_descriptors: bool,
    /// Room for the C string of a call.
    text: PathBuf,
}

/// The identity of an open file, if it can be found.
pub(super) fn identity(fd: c_int) -> Option<FileId> {
    stat(fd, c"", true).ok()?.id
}

/// `openat`. If it `is_confined`, the path may not lead out of the directory `from`.
pub(super) fn open(from: c_int, path: &CStr, flags: c_int, is_confined: bool) -> Result<Fd> {
    match is_confined {
        false => Fd::open(from, path, flags),
        #[cfg(backend = "linux")]
        true => Fd::open_beneath(from, path, flags),
        #[cfg(not(backend = "linux"))]
        true => Err(Errno::ENOSYS),
    }
}

impl Resolver {
    pub fn new(scope: Scope) -> Self {
        Self {
            scope,
            resolved_bytes: 0,
            parents: List::new(),
            closed: List::new(),
            is_short_of_descriptors: false,
            text: PathBuf::new(),
        }
    }

    fn confines(&self, place: Place) -> bool {
        self.scope.is_confined && place.reach != Reach::Unconfined
    }

    pub fn open(&mut self, place: Place, flags: c_int) -> Result<Fd> {
        let follows = flags & NO_FOLLOW == 0;
        if !follows || place.path.len() > PATH_MAX {
            match self
                .call_from_parent(place, &|parent, path| Fd::open(parent, path, flags | NO_FOLLOW))
            {
                // The last component is a symlink, which has to count with those before it.
                Some(Err(Errno::ENOTDIR | Errno::ELOOP)) if follows => {}
                Some(result) => return result,
                None => {}
            }
        }
        let is_confined = self.confines(place);
        self.call_from_base(place, &|directory, path| open(directory, path, flags, is_confined))
    }

    pub fn status(&mut self, place: Place, follow: bool) -> Result<Metadata> {
        if !follow || place.path.len() > PATH_MAX {
            match self.call_from_parent(place, &|parent, path| stat(parent, path, false)) {
                Some(Ok(found)) if follow && found.file_type == FileType::Symlink => {}
                Some(result) => return result,
                None => {}
            }
        }
        self.stat_with(place, follow, &|directory, path| stat(directory, path, follow))
    }

    /// Calls the given `fstatat` with arguments that name the whole path. Under confinement those
    /// are a descriptor of the file and an empty path.
    pub fn stat_with<T>(&mut self, place: Place, follow: bool, stat: Call<T>) -> Result<T> {
        if !self.confines(place) {
            return self.call_from_base(place, stat);
        }
        let file = self.open(place, if follow { TO_REFER } else { TO_REFER | THE_LINK })?;
        stat(file.raw(), c"")
    }

    /// Keeps the directory that has just been read at `place` as a parent, if that is of use.
    pub fn keep(&mut self, fd: Fd, place: Place) {
        let is_in_walk = matches!(place.reach, Reach::Below(_) | Reach::Direct(_));
        let is_affordable = !self.is_short_of_descriptors || place.path.len() > PATH_MAX;
        // Under confinement, the directory could be moved out of the base while it is open.
        if is_in_walk && is_affordable && fd.raw() >= 0 && !self.scope.is_confined {
            self.close_all_but(if self.is_short_of_descriptors { 0 } else { MAX_PARENTS - 1 });
            // The list now has room inline, so this cannot fail.
            let _ = self.parents.push(Parent { path_len: place.path.len(), fd });
        }
    }

    /// Closes parents from the outermost on, until only `count` are left.
    fn close_all_but(&mut self, count: usize) {
        while self.parents.len() > count {
            let Some(Parent { path_len, fd }) = self.parents.remove(0) else { break };
            if path_len <= PATH_MAX {
                continue;
            }
            if let Some(id) = identity(fd.raw()) {
                // Without memory, only speed is lost.
                let _ = self.closed.push(ClosedParent { path_len, id });
            }
        }
    }

    pub fn close_all(&mut self) {
        self.parents.clear();
        self.closed.clear();
    }

    /// Closes the parents below the directory whose path has `len` bytes. If that directory was
    /// closed itself, it is opened again from its child.
    pub fn return_to(&mut self, len: usize) {
        let mut child = None;
        while let Some(parent) = self.parents.pop_if(|parent| parent.path_len > len) {
            child = Some(parent.fd);
        }
        while self.closed.pop_if(|closed| closed.path_len > len).is_some() {}
        if !self.parents.is_empty() {
            return;
        }
        let closed = self.closed.pop_if(|closed| closed.path_len == len);
        let (Some(closed), Some(child)) = (closed, child) else { return };
        let Ok(fd) = Fd::open(child.raw(), c"..", TO_SEARCH) else { return };
        // If the child was reached by a symlink or has been moved, this is some other directory.
        if identity(fd.raw()) == Some(closed.id) {
            let _ = self.parents.push(Parent { path_len: len, fd });
        }
    }

    /// Makes the call from the innermost parent. `None` if that cannot be done, as when a name
    /// between the parent and the last component may be a symlink.
    fn call_from_parent<T>(&mut self, place: Place, call: Call<T>) -> Option<Result<T>> {
        let Parent { path_len, ref fd } = *self.parents.last()?;
        let parent = fd.raw();
        let (Reach::Below(link_free_from) | Reach::Direct(link_free_from)) = place.reach else {
            return None;
        };
        let path = trim_slashes(place.path);
        let relative = after(path, path_len);
        let is_too_long = path.len() >= PATH_MAX && !self.scope.allows_long_paths;
        if path_len < link_free_from || relative.is_empty() || is_too_long {
            return None;
        }
        loop {
            match call(parent, terminate(relative, &mut self.text).ok()?) {
                Err(errno) if errno.is_out_of_descriptors() && self.parents.len() == 1 => {
                    return None;
                }
                Err(errno) if errno.is_out_of_descriptors() => {
                    self.is_short_of_descriptors = true;
                    self.close_all_but(1);
                }
                result => return Some(result),
            }
        }
    }

    fn call_from_base<T>(&mut self, place: Place, call: Call<T>) -> Result<T> {
        let len = place.spelling().len();
        self.resolved_bytes = self.resolved_bytes.saturating_add(len);
        if len >= PATH_MAX && !self.scope.allows_long_paths {
            return Err(Errno::ENAMETOOLONG);
        }
        let mut first_stretch = PATH_MAX;
        loop {
            let result = self.approach(place, first_stretch).and_then(|directory| {
                let directory = directory.as_ref().map_or(self.scope.base, Fd::raw);
                call(directory, self.text.c_str_from(0).unwrap_or_default())
            });
            match result {
                Err(errno) if errno.is_out_of_descriptors() && !self.parents.is_empty() => {
                    self.is_short_of_descriptors = true;
                    self.close_all_but(0);
                }
                // Confinement holds for each stretch, and so refuses a `..` that only leaves its own
                // stretch. A path that really leads out does so wherever it is cut.
                Err(Errno::EXDEV) if self.confines(place) && len.min(first_stretch) == PATH_MAX => {
                    first_stretch /= 2;
                }
                result => return result,
            }
        }
    }

    /// Opens directories along a path until the rest of it fits the kernel. That rest is left in
    /// `self.text`, and is relative to the directory that is returned, or without one, to the base.
    fn approach(&mut self, place: Place, first_stretch: usize) -> Result<Option<Fd>> {
        let mut path = place.spelling();
        let simplified;
        if path.len() >= PATH_MAX {
            simplified = without_idle_names(path)?;
            path = &simplified;
        }
        let is_confined = self.confines(place);
        let mut directory: Option<Fd> = None;
        let mut stretch = first_stretch;
        while path.len() >= PATH_MAX {
            let slash = rfind(before(path, stretch), b'/').filter(|&at| at > 0);
            let len = slash.ok_or(Errno::ENAMETOOLONG)?;
            let from = directory.as_ref().map_or(self.scope.base, Fd::raw);
            directory = Some(open(
                from,
                terminate(before(path, len), &mut self.text)?,
                TO_SEARCH,
                is_confined,
            )?);
            path = after(path, len + 1);
            stretch = PATH_MAX;
        }
        terminate(path, &mut self.text)?;
        Ok(directory)
    }
}

/// `path` without `./` and repeated slashes, so that no stretch of it begins with a slash.
fn without_idle_names(path: &[u8]) -> Result<List<u8>> {
    let mut simplified = List::new();
    for (index, name) in names(path).enumerate() {
        let is_root = index == 0 && name == b"/";
        if is_root || !matches!(name, b"./" | b"/") {
            simplified.extend(name)?;
        }
    }
    Ok(simplified)
}
