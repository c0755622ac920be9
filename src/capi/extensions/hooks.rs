//! The iterator's hooks, as a file system.

use super::options::{rglob_options, rglob_status};
use crate::config::Flags;
use crate::error::{Errno, Fatal};
use crate::fs::path::{PathBuf, terminate};
use crate::fs::{FileType, Files, FsResult, Listing, Metadata, PieceVisitor, Place, Progress};
use crate::search::Request;
use core::ffi::{CStr, c_int, c_void};
use core::ops::ControlFlow;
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
    pub unsafe fn new(
        options: &rglob_options,
        request: &Request<'_>,
    ) -> Result<Option<Self>, Errno> {
        let given = [
            options.open_dir.is_some(),
            options.read_dir.is_some(),
            options.close_dir.is_some(),
            options.status.is_some(),
        ];
        let lacks_reading =
            request.options.flags.has(Flags::GITIGNORE) && options.read_file.is_none();
        match given {
            [false, false, false, false] => Ok(None),
            _ if given.contains(&false)
                || lacks_reading
                || !request.base.is_empty()
                || request.options.confined =>
            {
                Err(Errno::EINVAL)
            }
            _ => Ok(Some(Self { options: rglob_options { ..*options }, open: None })),
        }
    }
}

fn check(code: c_int) -> Result<(), Errno> {
    // Some write their errors the kernel's way, as negative numbers.
    if code == 0 { Ok(()) } else { Err(Errno::from_raw(code.saturating_abs())) }
}

fn file_type(number: c_int) -> FileType {
    u8::try_from(number).map_or(FileType::Unknown, FileType::from_d_type)
}

impl Files for Hooks {
    fn list(&mut self, place: Place<'_>, listing: &mut Listing<'_>) -> FsResult<Progress> {
        let rglob_options { context, open_dir: Some(open), read_dir: Some(read), .. } =
            self.options
        else {
            return Err(Fatal::Unsupported.into());
        };
        let mut dir = ptr::null_mut();
        // SAFETY: by the contract of `new`. The handle is used until it is closed, and a name
        // until the next call of a hook.
        let result = unsafe {
            if let Some(paused) = self.open {
                dir = paused;
            } else {
                check(open(
                    context,
                    terminate(place.spelling(), &mut PathBuf::new())?.as_ptr(),
                    &raw mut dir,
                ))?;
                self.open = Some(dir);
            }
            loop {
                let (mut name, mut number) = (ptr::null(), 0);
                let result = check(read(context, dir, &raw mut name, &raw mut number));
                if result.is_err() || name.is_null() {
                    break result;
                }
                match listing.add(CStr::from_ptr(name).to_bytes(), file_type(number)) {
                    ControlFlow::Continue(true) => return Ok(Progress::Paused),
                    ControlFlow::Continue(false) => {}
                    ControlFlow::Break(()) => break result,
                }
            }
        };
        self.leave(None);
        Ok(result.map(|()| Progress::Done)?)
    }

    fn status(&mut self, place: Place<'_>, follow: bool) -> FsResult<Metadata> {
        let (hook, mut path) = (self.options.status.ok_or(Fatal::Unsupported)?, PathBuf::new());
        let (path, mut status) = (terminate(place.spelling(), &mut path)?, rglob_status::default());
        // SAFETY: by the contract of `new`.
        check(unsafe {
            hook(self.options.context, path.as_ptr(), follow.into(), &raw mut status)
        })?;
        Ok(Metadata::new(file_type(status.type_)).with_id(status.device, status.inode))
    }

    fn read_file(&mut self, place: Place<'_>, visit: &mut PieceVisitor<'_>) -> FsResult<()> {
        let (hook, mut path) = (self.options.read_file.ok_or(Fatal::Unsupported)?, PathBuf::new());
        let (path, mut offset, mut buffer) = (terminate(place.path, &mut path)?, 0, [0_u8; 512]);
        loop {
            let (room, mut len) = (buffer.as_mut_ptr().cast(), buffer.len());
            // SAFETY: by the contract of `new`.
            check(unsafe {
                hook(self.options.context, path.as_ptr(), offset, room, &raw mut len)
            })?;
            if len == 0 || visit(buffer.get(..len).ok_or(Errno::EIO)?).is_break() {
                return Ok(());
            }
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
