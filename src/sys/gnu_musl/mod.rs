//! The locale, the user database and threads, from a libc whose types are known.

mod fnmatch;
mod libc_calls;
mod locale;
pub(crate) mod threads;
mod users;

pub(crate) use libc_calls::{arg_max, errno, errno_location};
pub(crate) use locale::Locale;
pub(crate) use threads::thread_count;
pub(crate) use users::home_directory;
