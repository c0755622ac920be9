//! The host: files, the locale, users and threads. Its parts are chosen here.
//!
//! ```text
//! target                       files                 locale and threads
//! Linux with glibc or musl     unix, by getdents64   unix
//! the crate on another Unix    unix, by readdir      none
//! C on another libc            adapter               the adapter's locale
//! bare metal                   none                  none
//! ```
//!
//! With `BACKEND=posix`, glibc and musl get the files of the second or third row.
#![allow(unsafe_code)]

#[cfg(adapter)]
pub(crate) mod adapter;
#[cfg(any(known_libc, all(backend = "posix", not(adapter))))]
pub(crate) mod unix;

#[cfg(adapter)]
pub(crate) use adapter as host;
#[cfg(not(any(adapter, backend = "bare")))]
pub(crate) use unix as host;

mod errno;
pub(crate) use errno::ErrnoSlot;

#[cfg(not(backend = "bare"))]
mod native;
#[cfg(not(backend = "bare"))]
mod resolver;
#[cfg(not(backend = "bare"))]
mod users;
#[cfg(not(backend = "bare"))]
pub(crate) use {host::*, native::Native, users::*};

#[cfg(backend = "bare")]
mod bare;
#[cfg(backend = "bare")]
pub(crate) use bare::*;

#[cfg(not(known_libc))]
mod basic_locale;
#[cfg(not(known_libc))]
pub(crate) use basic_locale::Locale;
#[cfg(known_libc)]
pub(crate) use unix::{locale::Locale, monitor, threads};
