//! The iterator's hooks, as a file system.

use super::options::{rglob_options, rglob_status};
use crate::config::{Flags, Options};
use crate::error::{Errno, Fatal};
use crate::fs::path::{PathBuf, terminate};
use crate::fs::{FileType, Files, FsResult, Listing, Metadata, PieceVisitor, Place, Progress};
use crate::search::Request;
use core::ffi::{CStr, c_int, c_void};
use core::ptr;

pub(super) struct Hooks {
    /// Only the hooks and their context are used after `rglob_open` returns.
    options: rglob_options,
    /// The directory whose listing has paused.
    open: Option<*mut c_void>,
}

impl Hooks {
    /// `None` if the options have no hooks.
    ///
    /// # Safety
    /// The hooks must behave as `rglob.h` says for as long as the value lives.
    pub unsafe fn new(options: &rglob_options, request: &Request) -> Result<Option<Self>, Errno> {
        let rglob_options { open_dir, read_dir, close_dir, status, read_file, .. } = *options;
        let given = [open_dir.is_some(), read_dir.is_some(), close_dir.is_some(), status.is_some()];
        let Options { flags, confined, .. } = request.options;
        let is_whole = given == [true; 4] && (read_file.is_some() || !flags.has(Flags::GITIGNORE));
        if is_whole && request.base.is_empty() && !confined {
            return Ok(Some(Self { options: rglob_options { ..*options }, open: None }));
        }
        if given == [false; 4] { Ok(None) } else { Err(Errno::EINVAL) }
    }
}

fn check(code: c_int) -> Result<(), Errno> {
    // Some write their errors the kernel's way, as negative numbers.
    Errno::check(code.saturating_abs())
}

fn file_type(number: c_int) -> FileType {
    u8::try_from(number).map_or(FileType::Unknown, FileType::from_d_type)
}

impl Files for Hooks {
    fn list(&mut self, place: Place, listing: &mut Listing) -> FsResult<Progress> {
        let rglob_options { context, open_dir, read_dir, .. } = self.options;
        let (open, read) = open_dir.zip(read_dir).ok_or(Fatal::Unsupported)?;
        let mut dir = ptr::null_mut();
        if let Some(paused) = self.open {
            dir = paused;
        } else {
            let mut path = PathBuf::new();
            let path = terminate(place.spelling(), &mut path)?;
            // SAFETY: by the contract of `new`.
            check(unsafe { open(context, path.as_ptr(), &raw mut dir) })?;
            self.open = Some(dir);
        }
        // SAFETY: likewise. The handle is open, and a name is used until the next call of a hook.
        let mut read_on = || unsafe {
            loop {
                let (mut name, mut number) = (ptr::null(), 0);
                check(read(context, dir, &raw mut name, &raw mut number))?;
                if name.is_null() {
                    return Ok(Progress::Done);
                } else if listing.add(CStr::from_ptr(name).to_bytes(), file_type(number))? {
                    return Ok(Progress::Paused);
                }
            }
        };
        let listed = read_on();
        if listed != Ok(Progress::Paused) {
            self.leave(None);
        }
        listed
    }

    fn status(&mut self, place: Place, follow: bool) -> FsResult<Metadata> {
        let (hook, mut path) = (self.options.status.ok_or(Fatal::Unsupported)?, PathBuf::new());
        let (path, mut status) = (terminate(place.spelling(), &mut path)?, rglob_status::default());
        // SAFETY: by the contract of `new`.
        check(unsafe { hook(self.options.context, path.as_ptr(), follow.into(), &mut status) })?;
        Ok(Metadata::new(file_type(status.type_)).with_id(status.device, status.inode))
    }

    fn read_file(&mut self, place: Place, visit: &mut PieceVisitor) -> FsResult<()> {
        let (hook, mut path) = (self.options.read_file.ok_or(Fatal::Unsupported)?, PathBuf::new());
        let (path, mut offset, mut buffer) = (terminate(place.path, &mut path)?, 0, [0_u8; 512]);
        loop {
            let (room, mut len) = (buffer.as_mut_ptr().cast(), buffer.len());
            // SAFETY: by the contract of `new`.
            check(unsafe { hook(self.options.context, path.as_ptr(), offset, room, &mut len) })?;
            if len == 0 {
                return Ok(());
            }
            visit(buffer.get(..len).ok_or(Errno::EIO)?)?;
            offset += len as u64;
        }
    }

    fn leave(&mut self, _: Option<usize>) {
        if let Some((dir, close)) = self.open.take().zip(self.options.close_dir) {
            // SAFETY: by the contract of `new`. The handle is not used again.
            unsafe { close(self.options.context, dir) };
        }
    }
}

impl Drop for Hooks {
    fn drop(&mut self) {
        self.leave(None);
    }
}
