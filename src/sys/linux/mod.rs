//! The host on Linux: the kernel for files, the libc for the locale and the user database.

mod base;
mod descriptor;
mod fnmatch;
mod libc_calls;
mod locale;
mod native;
mod resolver;
mod stretches;
mod syscall;
pub(crate) mod threads;
mod users;

pub(crate) use libc_calls::{arg_max, errno_location};
pub(crate) use locale::Locale;
pub(crate) use native::{CURRENT_DIRECTORY, Native};
pub(crate) use users::home_directory;
