//! The iterator's hooks, as a file system.

use super::options::{rglob_options, rglob_status};
use crate::errno::{Errno, Result};
use crate::host::{CPath, EntryVisitor, FileSystem, FileType, Metadata};
use core::ffi::{CStr, c_int};
use core::ptr;

/// Only the hooks and their context are used after `rglob_open` returns.
pub(super) struct Hooks(rglob_options);

impl Hooks {
    /// `None` if the options have no hooks.
    ///
    /// # Safety
    /// The hooks must behave as `rglob.h` says for as long as the value lives.
    pub unsafe fn new(options: &rglob_options) -> Result<Option<Self>> {
        match [
            options.open_dir.is_some(),
            options.read_dir.is_some(),
            options.close_dir.is_some(),
            options.status.is_some(),
        ] {
            [true, true, true, true] => Ok(Some(Self(rglob_options { ..*options }))),
            [false, false, false, false] => Ok(None),
            _ => Err(Errno::EINVAL),
        }
    }
}

fn check(code: c_int) -> Result<()> {
    // Some write their errors the kernel's way, as negative numbers.
    if code == 0 { Ok(()) } else { Err(Errno::from_raw(code.saturating_abs())) }
}

fn file_type(number: c_int) -> FileType {
    u8::try_from(number).map_or(FileType::Unknown, FileType::from_d_type)
}

impl FileSystem for Hooks {
    fn read_dir(&mut self, path: &[u8], visit: &mut EntryVisitor<'_>) -> Result<()> {
        let rglob_options {
            context,
            open_dir: Some(open),
            read_dir: Some(read),
            close_dir: Some(close),
            ..
        } = self.0
        else {
            return Err(Errno::ENOSYS);
        };
        let path = CPath::join(&[path])?;
        let mut dir = ptr::null_mut();
        // SAFETY: by the contract of `new`. The handle is used until it is closed, and a name
        // until the next call of a hook.
        unsafe {
            check(open(context, path.as_c_str().as_ptr(), &raw mut dir))?;
            let result = loop {
                let (mut name, mut number) = (ptr::null(), 0);
                let result = check(read(context, dir, &raw mut name, &raw mut number));
                if result.is_err()
                    || name.is_null()
                    || visit(CStr::from_ptr(name).to_bytes(), file_type(number)).is_break()
                {
                    break result;
                }
            };
            close(context, dir);
            result
        }
    }

    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata> {
        let (hook, path) = (self.0.status.ok_or(Errno::ENOSYS)?, CPath::join(&[path])?);
        let mut status = rglob_status::default();
        // SAFETY: by the contract of `new`.
        check(unsafe {
            hook(self.0.context, path.as_c_str().as_ptr(), follow.into(), &raw mut status)
        })?;
        Ok(Metadata::new(file_type(status.type_)).with_id(status.device, status.inode))
    }
}
