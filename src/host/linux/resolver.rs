//! From a path to a system call on it.
//!
//! The last few directories on the way stay open as anchors, so that the kernel resolves one name
//! rather than the whole path. That also reaches past PATH_MAX. Anchors give way when descriptors
//! run out, and answers never depend on them. The small build does without.

use super::descriptor::{self, Fd};
use crate::errno::{Errno, Result};
use crate::fallible::TryGrow;
use crate::flags::EXTENDED;
use crate::host::{CPath, Metadata, Reached};
use crate::options::PATH_MAX;
use alloc::vec::Vec;
use core::ffi::{CStr, c_int};

const MAX_ANCHORS: usize = 8;

/// Where paths start, and how far they may go.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    /// A directory that outlives the search, or `AT_FDCWD`.
    pub base: c_int,
    /// No path may leave `base`.
    pub confined: bool,
    /// Paths may be longer than PATH_MAX, as `**` needs.
    pub deep: bool,
}

impl Scope {
    pub(super) fn open(self, directory: c_int, path: &CStr, flags: c_int) -> Result<Fd> {
        if EXTENDED && self.confined {
            Fd::open_beneath(directory, path, flags)
        } else {
            Fd::open(directory, path, flags)
        }
    }

    pub(super) fn listing_flags(self, reached: Reached) -> c_int {
        // `**` enters no link, not even one that has just replaced a directory.
        let no_follow = if EXTENDED && self.deep && reached == Reached::Directly {
            libc::O_NOFOLLOW
        } else {
            0
        };
        libc::O_RDONLY | libc::O_NONBLOCK | libc::O_DIRECTORY | no_follow
    }
}

struct Anchor {
    fd: Fd,
    /// Its path is this much of `Resolver::anchored`.
    path_len: usize,
}

pub(super) struct Resolver {
    pub scope: Scope,
    anchors: Vec<Anchor>,
    anchored: Vec<u8>,
    /// Descriptors have run out once, so only paths past PATH_MAX still get an anchor.
    scarce: bool,
}

impl Resolver {
    pub fn new(scope: Scope) -> Self {
        Self { scope, anchors: Vec::new(), anchored: Vec::new(), scarce: false }
    }

    pub fn open(&mut self, path: &[u8], flags: c_int) -> Result<Fd> {
        let scope = self.scope;
        self.at(path, |directory, rest| scope.open(directory, rest, flags))
    }

    pub fn open_directory(&mut self, path: &[u8], reached: Reached) -> Result<Fd> {
        // The kernel counts the links of a whole path. A link loop has to end where it would there.
        if EXTENDED && reached == Reached::MaybeByLink && !self.scope.deep {
            self.anchors.clear();
        }
        self.open(path, self.scope.listing_flags(reached))
    }

    /// Calls `fstatat`, or what stands for it, with arguments that name `path`.
    pub fn stat_with<T>(
        &mut self,
        path: &[u8],
        follow: bool,
        stat: impl Fn(c_int, &CStr, c_int) -> Result<T>,
    ) -> Result<T> {
        if EXTENDED && self.scope.confined {
            let file = self.open(path, libc::O_PATH | if follow { 0 } else { libc::O_NOFOLLOW })?;
            return stat(file.raw(), c"", libc::AT_EMPTY_PATH);
        }
        self.at(path, |directory, rest| {
            stat(directory, rest, if follow { 0 } else { libc::AT_SYMLINK_NOFOLLOW })
        })
    }

    pub fn stat(&mut self, path: &[u8], follow: bool) -> Result<Metadata> {
        self.stat_with(path, follow, descriptor::stat)
    }

    /// Offers the directory just opened at `path` as an anchor.
    pub fn keep(&mut self, fd: Fd, path: &[u8]) {
        // From an anchor, confinement would refuse a `..` that stays beneath the base.
        let useful = path.len() >= PATH_MAX
            || !(self.scarce || self.scope.confined || matches!(path, b"." | b"/"));
        if EXTENDED && useful {
            // Without memory the directory is closed, and only speed is lost.
            let _ = self.anchor(fd, path);
        }
    }

    pub fn close_anchors(&mut self) {
        self.anchors.clear();
    }

    /// All present anchors must be above `path`.
    fn anchor(&mut self, fd: Fd, path: &[u8]) -> Result<()> {
        self.anchored.truncate(self.anchors.last().map_or(0, |last| last.path_len));
        self.anchored.try_extend(&path[self.anchored.len()..])?;
        if self.anchors.len() >= if self.scarce { 1 } else { MAX_ANCHORS } {
            self.anchors.remove(0);
        }
        self.anchors.try_push(Anchor { fd, path_len: path.len() })
    }

    /// Makes `call` with a directory and the rest of `path` from there.
    fn at<T>(&mut self, path: &[u8], call: impl Fn(c_int, &CStr) -> Result<T>) -> Result<T> {
        if !EXTENDED {
            return call(self.scope.base, CPath::join(&[path])?.as_c_str());
        }
        let mut value = None;
        self.resolve(path, &mut |directory, rest| call(directory, rest).map(|v| value = Some(v)))?;
        value.ok_or(Errno::EIO)
    }

    /// Not generic, so that the library has one copy of it.
    #[inline(never)]
    fn resolve(
        &mut self,
        path: &[u8],
        call: &mut dyn FnMut(c_int, &CStr) -> Result<()>,
    ) -> Result<()> {
        let is_long = path.len() >= PATH_MAX;
        if is_long && !self.scope.deep {
            return Err(Errno::ENAMETOOLONG);
        }
        let is_stale = |anchor: &mut Anchor| {
            path.get(anchor.path_len) != Some(&b'/')
                || !path.starts_with(&self.anchored[..anchor.path_len])
                || self.scope.confined && !is_long
        };
        while self.anchors.pop_if(is_stale).is_some() {}
        loop {
            let called = self.approach(path).and_then(|(directory, start)| {
                with_c_string(&path[start..], |rest| call(directory, rest))
            });
            let needed = usize::from(is_long);
            match called {
                Err(errno) if errno.is_out_of_descriptors() && self.anchors.len() > needed => {
                    self.scarce = true;
                    while self.anchors.len() > needed {
                        self.anchors.remove(0);
                    }
                }
                result => return result,
            }
        }
    }

    /// Opens anchors until the rest of `path` fits the kernel, and returns where that rest starts.
    fn approach(&mut self, path: &[u8]) -> Result<(c_int, usize)> {
        loop {
            let (directory, start) = self.anchors.last().map_or((self.scope.base, 0), |anchor| {
                let slashes =
                    path[anchor.path_len..].iter().take_while(|&&byte| byte == b'/').count();
                (anchor.fd.raw(), anchor.path_len + slashes)
            });
            let Some(stretch) = path.get(start..start + PATH_MAX) else {
                return Ok((directory, start));
            };
            let len = stretch
                .iter()
                .rposition(|&byte| byte == b'/')
                .filter(|&len| len > 0)
                .ok_or(Errno::ENAMETOOLONG)?;
            let flags = libc::O_PATH | libc::O_DIRECTORY;
            let stretch = CPath::join(&[&stretch[..len]])?;
            let fd = self.scope.open(directory, stretch.as_c_str(), flags)?;
            self.anchor(fd, &path[..start + len])?;
        }
    }
}

fn with_c_string(text: &[u8], mut call: impl FnMut(&CStr) -> Result<()>) -> Result<()> {
    let mut short = [0; 128];
    if text.len() >= short.len() {
        return call(CPath::join(&[text])?.as_c_str());
    }
    short[..text.len()].copy_from_slice(text);
    // SAFETY: the text has left at least one zero after it.
    call(unsafe { CStr::from_ptr(short.as_ptr().cast()) })
}
