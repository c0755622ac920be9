//! The host: its files, locale, users and threads. This file chooses the parts for each target.
//!
//! ```text
//! target                       files                 locale and threads
//! Linux with glibc or musl     unix, by getdents64   unix
//! the crate on another Unix    unix, by readdir      basic_locale
//! C on another libc            adapter               basic_locale
//! bare metal                   none                  basic_locale
//! ```
//!
//! With `BACKEND=posix`, glibc and musl get the files of the second or third row.
//!
//! Whichever module is the `host` gives the same few calls: `Fd`, `stat` and so on. On those,
//! `simple_files` builds the simple walker's file system, and `native` builds the engine's.
#![allow(unsafe_code)]

mod errno;
pub(crate) use errno::ErrnoSlot;

#[cfg(adapter)]
pub(crate) mod adapter;
#[cfg(any(known_libc, all(backend = "posix", not(adapter))))]
pub(crate) mod unix;

#[cfg(adapter)]
pub(crate) use adapter as host;
#[cfg(not(any(adapter, backend = "bare")))]
pub(crate) use unix as host;

#[cfg(all(feature = "capi", not(backend = "bare")))]
mod simple_files;
#[cfg(all(feature = "capi", not(backend = "bare")))]
pub(crate) use simple_files::FilesAt;

#[cfg(all(engine, not(backend = "bare")))]
mod native;
#[cfg(all(engine, not(backend = "bare")))]
mod resolver;
#[cfg(all(engine, not(backend = "bare")))]
pub(crate) use native::Native;

#[cfg(not(backend = "bare"))]
mod users;
#[cfg(not(backend = "bare"))]
pub(crate) use {host::*, users::*};

#[cfg(backend = "bare")]
mod bare;
#[cfg(backend = "bare")]
pub(crate) use bare::*;

#[cfg(not(known_libc))]
mod basic_locale;
#[cfg(not(known_libc))]
pub(crate) use basic_locale::Locale;
#[cfg(known_libc)]
pub(crate) use unix::locale::Locale;
#[cfg(all(known_libc, engine))]
pub(crate) use unix::{monitor, threads};

/// Room for what one read of a directory returns. It is never cleared, since most directories use
/// little of it. It stays empty on a host whose `readdir` has a buffer of its own.
#[cfg(not(backend = "bare"))]
type RecordBuffer = crate::mem::List<core::mem::MaybeUninit<u8>, INLINE_RECORD_BYTES>;

/// musl's `malloc` would map and unmap a whole buffer for each call, which takes longer than reading a
/// small directory. So there the first reads get only as much room as musl's `readdir` gives them.
#[cfg(not(backend = "bare"))]
const INLINE_RECORD_BYTES: usize =
    if cfg!(all(backend = "linux", target_env = "musl")) { 2 << 10 } else { 0 };

/// Refuses a descriptor that is not a directory, since every look-up from it would quietly fail.
#[cfg(not(backend = "bare"))]
pub(crate) fn check_directory(fd: core::ffi::c_int) -> Result<(), crate::error::Errno> {
    if fd == CURRENT_DIRECTORY || stat(fd, c"", true)?.file_type == crate::fs::FileType::Directory {
        return Ok(());
    }
    Err(crate::error::Errno::ENOTDIR)
}
