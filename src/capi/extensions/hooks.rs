//! The hooks in `rglob_options`, as a file system for the engine.

use super::options::{rglob_options, rglob_status};
use crate::config::{Budget, Flags};
use crate::error::{Errno, Fatal};
use crate::fs::path::{PathBuf, terminate};
use crate::fs::{Descriptors, FileType, Files, FsResult, Listing, Metadata};
use crate::fs::{PieceVisitor, Place, Progress, Shareable};
use crate::search::Request;
use core::ffi::{CStr, c_int, c_void};
use core::ptr;

pub(super) struct Hooks {
    /// Only the hooks and their context are used. The other pointers may dangle by now.
    options: rglob_options,
    /// The handle of the directory that is being read, or whose listing has paused.
    open_directory: Option<*mut c_void>,
}

impl Hooks {
    /// `None` if the options have no hooks. It is an error if they lack one that the request needs.
    ///
    /// # Safety
    /// The hooks must behave as `rglob.h` says for as long as the value lives.
    pub unsafe fn new(options: &rglob_options, request: &Request) -> Result<Option<Self>, Errno> {
        let rglob_options { open_dir, read_dir, close_dir, status, read_file, .. } = *options;
        let given = [open_dir.is_some(), read_dir.is_some(), close_dir.is_some(), status.is_some()];
        if given == [false; 4] {
            return Ok(None);
        }
        let lacks_read_file = read_file.is_none() && request.options.flags.has(Flags::GITIGNORE);
        let needs_kernel = !request.base.is_empty() || request.options.confined;
        if given != [true; 4] || lacks_read_file || needs_kernel {
            return Err(Errno::EINVAL);
        }
        Ok(Some(Self { options: rglob_options { ..*options }, open_directory: None }))
    }

    fn open(&mut self, place: Place) -> FsResult<*mut c_void> {
        let open_dir = self.options.open_dir.ok_or(Fatal::Unsupported)?;
        let mut buffer = PathBuf::new();
        let path = terminate(place.spelling(), &mut buffer)?;
        let mut handle = ptr::null_mut();
        // SAFETY: the caller of `new` vouches for the hook.
        check(unsafe { open_dir(self.options.context, path.as_ptr(), &raw mut handle) })?;
        self.open_directory = Some(handle);
        Ok(handle)
    }

    /// Adds the entries of the open directory to `listing`, until that would like to pause.
    fn read_entries(&self, handle: *mut c_void, listing: &mut Listing) -> FsResult<Progress> {
        let read_dir = self.options.read_dir.ok_or(Fatal::Unsupported)?;
        loop {
            let mut name = ptr::null();
            let mut d_type = 0;
            // SAFETY: the caller of `new` vouches for the hook, and the handle is open.
            check(unsafe {
                read_dir(self.options.context, handle, &raw mut name, &raw mut d_type)
            })?;
            if name.is_null() {
                return Ok(Progress::Done);
            }
            // SAFETY: the hook gives a C string that lasts until the next call of a hook.
            let name = unsafe { CStr::from_ptr(name) };
            if listing.add(name.to_bytes(), file_type(d_type))? {
                return Ok(Progress::Paused);
            }
        }
    }
}

/// Converts the result of a hook. Some write their errors the kernel's way, as negative numbers.
fn check(code: c_int) -> Result<(), Errno> {
    Errno::check(code.saturating_abs())
}

fn file_type(d_type: c_int) -> FileType {
    u8::try_from(d_type).map_or(FileType::Unknown, FileType::from_d_type)
}

impl Files for Hooks {
    fn list(&mut self, place: Place, listing: &mut Listing) -> FsResult<Progress> {
        let handle = match self.open_directory {
            Some(paused) => paused,
            None => self.open(place)?,
        };
        let listed = self.read_entries(handle, listing);
        if listed != Ok(Progress::Paused) {
            self.close_directories();
        }
        listed
    }

    fn status(&mut self, place: Place, follow: bool, _: &mut Budget) -> FsResult<Metadata> {
        let hook = self.options.status.ok_or(Fatal::Unsupported)?;
        let mut buffer = PathBuf::new();
        let path = terminate(place.spelling(), &mut buffer)?;
        let mut status = rglob_status::default();
        // SAFETY: the caller of `new` vouches for the hook.
        check(unsafe { hook(self.options.context, path.as_ptr(), follow.into(), &mut status) })?;
        Ok(Metadata::new(file_type(status.type_)).with_id(status.device, status.inode))
    }

    fn read_file(
        &mut self,
        place: Place,
        budget: &mut Budget,
        visit: &mut PieceVisitor,
    ) -> FsResult<()> {
        let hook = self.options.read_file.ok_or(Fatal::Unsupported)?;
        let mut buffer = PathBuf::new();
        let path = terminate(place.path, &mut buffer)?;
        let mut piece = [0_u8; 512];
        let mut offset = 0;
        loop {
            let mut len = piece.len();
            let room = piece.as_mut_ptr().cast();
            // SAFETY: the caller of `new` vouches for the hook, and `room` has `len` bytes.
            check(unsafe { hook(self.options.context, path.as_ptr(), offset, room, &mut len) })?;
            if len == 0 {
                return Ok(());
            }
            visit(piece.get(..len).ok_or(Errno::EIO)?, budget)?;
            offset += len as u64;
        }
    }
}

impl Descriptors for Hooks {
    fn return_to(&mut self, _: usize) {
        self.close_directories();
    }

    fn close_directories(&mut self) {
        if let (Some(handle), Some(close_dir)) =
            (self.open_directory.take(), self.options.close_dir)
        {
            // SAFETY: the caller of `new` vouches for the hook, and the handle is not used again.
            unsafe { close_dir(self.options.context, handle) };
        }
    }
}

impl Shareable for Hooks {}

impl Drop for Hooks {
    fn drop(&mut self) {
        self.close_directories();
    }
}
