//! From a path to a system call on it.
//!
//! A path means what the kernel makes of all of it, from the base directory. One that is too long
//! for that is resolved in [stretches](super::stretches).
//!
//! The last few directories on the way stay open as *anchors*, so that the kernel has one name to
//! resolve rather than all. An anchor is used only where the rest has no link, since the kernel
//! counts the links of a whole path. So anchors change nothing but the speed, and they give way
//! when descriptors run out.

use super::stretches::{Call, Scope};
use crate::error::{Errno, Result};
use crate::fs::path::{PATH_MAX, PathBuf, terminate, trim_slashes};
use crate::fs::{FileId, FileType, Metadata, Place, Reach};
use crate::mem::List;
use crate::mem::bytes::{after, find};
use crate::profile::{self, inline};
use crate::sys::descriptor::{self, Fd, ITSELF, LSTAT, NO_FOLLOW, TO_REFER, TO_SEARCH};
use core::ffi::{CStr, c_int};

const MAX_ANCHORS: usize = 8;

/// Each has the length of its path, with the final slash.
#[derive(Default)]
struct Anchors {
    open: List<(usize, Fd), { inline(MAX_ANCHORS) }>,
    /// Those that had to be closed and have long paths. It is cheaper to climb back to them.
    closed: List<(usize, FileId)>,
    /// Descriptors have run out once, so only the innermost long path still gets an anchor.
    scarce: bool,
}

impl Anchors {
    fn close_all_but(&mut self, innermost: usize) {
        while let Some((len, fd)) =
            (self.open.len() > innermost).then(|| self.open.remove(0)).flatten()
        {
            if let Some(id) = (len > PATH_MAX).then(|| fd.identity()).flatten() {
                let _ = self.closed.push((len, id));
            }
        }
    }

    fn leave(&mut self, len: Option<usize>) {
        let mut outermost = None;
        while let Some((_, fd)) = self.open.pop_if(|anchor| Some(anchor.0) > len) {
            outermost = Some(fd);
        }
        while self.closed.pop_if(|anchor| Some(anchor.0) > len).is_some() {}
        let is_due = |anchor: &(usize, FileId)| Some(anchor.0) == len && self.open.is_empty();
        if let Some(((len, id), child)) = self.closed.pop_if(is_due).zip(outermost) {
            // If the child was a link or has been moved, this is some other directory.
            let parent = Fd::open(child.raw(), c"..", TO_SEARCH);
            if let Some(parent) = parent.ok().filter(|parent| parent.identity() == Some(id)) {
                let _ = self.open.push((len, parent));
            }
        }
    }

    /// The innermost anchor and the rest of the path, if only its last name can be a link.
    fn shortcut<'a>(&self, place: Place<'a>) -> Option<(c_int, &'a [u8])> {
        let (len, fd) = self.open.last().filter(|_| place.reach != Reach::Apart)?;
        let rest = trim_slashes(after(place.path, *len));
        let is_safe = match find(rest, b'/') {
            None => !rest.is_empty(),
            Some(slash) => {
                place.reach == Reach::Direct(*len) && find(after(rest, slash + 1), b'/').is_none()
            }
        };
        is_safe.then_some((fd.raw(), rest))
    }
}

pub(super) struct Resolver {
    pub scope: Scope,
    anchors: profile::Speed<Anchors>,
}

impl Resolver {
    pub fn new(scope: Scope) -> Self {
        Self { scope, anchors: profile::Speed::empty() }
    }

    pub fn open(&mut self, place: Place<'_>, flags: c_int) -> Result<Fd, Errno> {
        let scope = self.scope;
        if flags & NO_FOLLOW != 0 || place.path.len() > PATH_MAX {
            let open = |directory, rest: &CStr| Fd::open(directory, rest, flags | NO_FOLLOW);
            match self.by_anchor(place, &open) {
                Some(Err(Errno::ENOTDIR | Errno::ELOOP)) if flags & NO_FOLLOW == 0 => {}
                Some(result) => return result,
                None => {}
            }
        }
        self.by_path(place, &|directory, rest| scope.open(directory, rest, flags))
    }

    pub fn status(&mut self, place: Place<'_>, follow: bool) -> Result<Metadata, Errno> {
        if follow && place.path.len() <= PATH_MAX {
            return self.stat_with(place, true, &descriptor::stat);
        }
        match self.lstat_with(place, &descriptor::stat) {
            Ok(found) if follow && found.file_type == FileType::Symlink => {
                self.stat_with(place, true, &descriptor::stat)
            }
            result => result,
        }
    }

    /// [`Self::stat_with`] that follows no link, and so can start from an anchor.
    pub fn lstat_with<T>(
        &mut self,
        place: Place<'_>,
        stat: &dyn Fn(c_int, &CStr, c_int) -> Result<T, Errno>,
    ) -> Result<T, Errno> {
        self.by_anchor(place, &|directory, rest| stat(directory, rest, LSTAT))
            .unwrap_or_else(|| self.stat_with(place, false, stat))
    }

    /// Calls `fstatat`, or what stands for it, with arguments that name the whole path.
    pub fn stat_with<T>(
        &mut self,
        place: Place<'_>,
        follow: bool,
        stat: &dyn Fn(c_int, &CStr, c_int) -> Result<T, Errno>,
    ) -> Result<T, Errno> {
        if self.scope.is_confined() {
            let file = self.open(place, TO_REFER | if follow { 0 } else { NO_FOLLOW })?;
            return stat(file.raw(), c"", ITSELF);
        }
        let flags = if follow { 0 } else { LSTAT };
        self.by_path(place, &|directory, rest| stat(directory, rest, flags))
    }

    /// Offers the directory just opened at `place` as an anchor.
    pub fn keep(&mut self, fd: Fd, place: Place<'_>) {
        // Under confinement, an anchor could be moved out of the base while it is open.
        let is_allowed = place.reach != Reach::Apart && !self.scope.is_confined() && fd.is_anchor();
        let Some(anchors) = self.anchors.room().filter(|_| is_allowed) else { return };
        let (anchors, len) = (anchors.get_or_insert_default(), place.path.len());
        if !anchors.scarce || len > PATH_MAX {
            anchors.close_all_but(if anchors.scarce { 0 } else { MAX_ANCHORS - 1 });
            // Without memory the directory is closed, and only speed is lost.
            let _ = anchors.open.push((len, fd));
        }
    }

    pub fn leave(&mut self, len: Option<usize>) {
        self.anchors.get_mut().into_iter().for_each(|anchors| anchors.leave(len));
    }

    fn by_anchor<T>(&mut self, place: Place<'_>, call: &Call<'_, T>) -> Option<Result<T, Errno>> {
        let anchors = self.anchors.get_mut().filter(|_| self.scope.allows(place.spelling()))?;
        let (directory, rest) = anchors.shortcut(place)?;
        let mut buffer = PathBuf::new();
        let rest = terminate(rest, &mut buffer).ok()?;
        let mut result = call(directory, rest);
        if result.as_ref().is_err_and(|errno| errno.is_out_of_descriptors()) {
            anchors.scarce = true;
            anchors.close_all_but(1);
            result = call(directory, rest);
        }
        Some(result)
            .filter(|result| !result.as_ref().is_err_and(|errno| errno.is_out_of_descriptors()))
    }

    #[inline(never)] // Its copies took 2 KiB.
    fn by_path<T>(&mut self, place: Place<'_>, call: &Call<'_, T>) -> Result<T, Errno> {
        loop {
            match (self.scope.resolve(place.spelling(), call), self.anchors.get_mut()) {
                (Err(errno), Some(anchors))
                    if errno.is_out_of_descriptors() && !anchors.open.is_empty() =>
                {
                    anchors.scarce = true;
                    anchors.close_all_but(0);
                }
                (result, _) => return result,
            }
        }
    }
}
