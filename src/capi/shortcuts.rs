//! Shortcuts for the plainest patterns, which are most of those in real programs.
//!
//! Such a call is one or two system calls, and even the simple walker's parsing would add a fifth to
//! that. So these patterns are recognised by their bytes, and are answered directly.

use super::call::Call;
use crate::config::{Budget, Flags, MatchFlags};
use crate::error::{Errno, FsError, Result};
use crate::fs::SimpleFiles;
use crate::fs::path::{PathBuf, for_lookup, terminate};
use crate::matcher::Analysis;
use crate::order::Order;
use crate::simple::{self, Output, matches_entry};
use crate::syntax::for_each_alternative;
use crate::sys::Locale;
use core::ffi::CStr;

/// Whether a pattern without special characters stands for just the path that is spelled the same.
pub(super) fn is_path(pattern: &[u8]) -> bool {
    !matches!(pattern, [] | [b'~', ..] | [.., b'/'])
}

/// For a pattern that is a path, such as `src/main.c`. Nearly all of make's calls are like this.
#[inline(always)] // After a system call, each return is mispredicted.
pub(super) fn look_up(call: &mut Call, path: &CStr, files: &mut impl SimpleFiles) -> Result<()> {
    match FsError::separate(files.file_type(path, false))? {
        Ok(_) => call.add([path.to_bytes(), b"", b""]),
        Err(errno) if errno.means_absence() => Ok(()),
        Err(errno) => call.report(path.to_bytes(), errno),
    }
}

/// For a pattern in which only braces are special, such as `/etc/{passwd,group}`.
#[inline(never)] // A look-up should not pay for this frame.
pub(super) fn look_up_each(
    call: &mut Call,
    pattern: &[u8],
    files: &mut impl SimpleFiles,
) -> Result<()> {
    let flags = call.flags;
    let mut buffer = PathBuf::new();
    for_each_alternative(pattern, flags, Locale::current(flags).ctype(), &mut |alternative, _| {
        if is_path(alternative) {
            look_up(call, terminate(alternative, &mut buffer)?, files)
        } else {
            simple::glob(alternative, flags - Flags::BRACE, files, call)
        }
    })
}

/// For a plain `directory` and then one `component` with a star, such as `conf.d/*.conf`.
#[inline(always)] // After a system call, each return is mispredicted.
pub(super) fn list(
    call: &mut Call,
    directory: &[u8],
    component: &[u8],
    files: &mut impl SimpleFiles,
) -> Result<()> {
    let flags = call.flags;
    let locale = Locale::current(flags);
    let match_flags = MatchFlags::for_components(flags);
    let analysis = Analysis::new(component, match_flags, locale.ctype(), &mut Budget::default())?;
    call.note_wildcard();
    let listed = files.read_directory(
        terminate(for_lookup(directory), &mut PathBuf::new())?,
        &mut |name, _| {
            let is_match =
                matches_entry(component, &analysis, name, true, false, flags, locale.ctype())?;
            if is_match { call.add([directory, name, b""]) } else { Ok(()) }
        },
    );
    if call.count() > 1 {
        call.sort(0, Order::new(flags, locale.collation()))?;
    }
    match FsError::separate(listed)? {
        Ok(()) | Err(Errno::ENOTDIR) => Ok(()),
        Err(errno) => call.report(for_lookup(directory), errno),
    }
}
