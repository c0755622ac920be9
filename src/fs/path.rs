//! Paths as bytes.

use crate::error::{Fatal, Result};
use crate::mem::{List, after, before, find, rfind};
use core::ffi::CStr;

/// Linux's bound on the length of a path, its final NUL included.
pub(crate) const PATH_MAX: usize = 4096;

/// Without `**`, a path that is longer than this cannot exist. The walkers give up on one after a
/// wildcard, since spelling out the rest of a huge pattern for every match would take long.
pub(crate) const OVERLONG_PATH_BYTES: usize = 2 * PATH_MAX;

pub(crate) type PathBuf = List<u8, 256>;

/// `path` without its final slashes.
pub(crate) fn trim_slashes(mut path: &[u8]) -> &[u8] {
    while let [earlier @ .., b'/'] = path {
        path = earlier;
    }
    path
}

/// The spelling that file systems and errfunc get: `.` for the current directory, `/` for the
/// root, and otherwise no final slash.
pub(crate) fn for_lookup(path: &[u8]) -> &[u8] {
    match trim_slashes(path) {
        b"" if path.is_empty() => b".",
        b"" => b"/",
        trimmed => trimmed,
    }
}

/// The names in `path`, each with the slash that follows it, if one does.
pub(crate) fn names(mut path: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    core::iter::from_fn(move || {
        let len = find(path, b'/').map_or(path.len(), |slash| slash + 1);
        let name = before(path, len);
        path = after(path, len);
        (!name.is_empty()).then_some(name)
    })
}

pub(crate) fn is_dot_directory(name: &[u8]) -> bool {
    matches!(name, b"." | b"..")
}

/// How much a name adds to the depth of a path.
pub(crate) fn depth_of(name: &[u8]) -> u32 {
    u32::from(!matches!(name, b"" | b"."))
}

/// How many names `path` has, other than `.`.
pub(crate) fn depth(path: &[u8]) -> usize {
    names(path).map(|name| depth_of(trim_slashes(name)) as usize).sum()
}

/// Splits a path into its directory, which keeps its final slash, and its last name.
#[inline]
pub(crate) fn split_name(path: &[u8]) -> (&[u8], &[u8]) {
    let path = trim_slashes(path);
    let start = rfind(path, b'/').map_or(0, |slash| slash + 1);
    (before(path, start), after(path, start))
}

/// Simplifies a path that is a list of names, whose text `text_of` gives. It drops each `.`, each
/// empty name, and each `..` with the name before it. An empty first name is the root, and stays.
///
/// `is_link` gets the names up to one that a `..` would cancel. If it returns true, both stay.
pub(crate) fn normalise<'a, T: Copy, const N: usize>(
    names: &mut List<T, N>,
    text_of: impl Fn(&T) -> &'a [u8],
    mut is_link: impl FnMut(&[T]) -> Result<bool>,
) -> Result<()> {
    let mut kept = 0_usize;
    for index in 0..names.len() {
        let Some(&name) = names.get(index) else { break };
        let previous = before(names, kept).last().map(&text_of);
        match (previous, text_of(&name)) {
            (_, b".") | (Some(b""), b"..") => {}
            (_, b"") if index > 0 => {}
            (Some(previous), b"..") if previous != b".." && !is_link(before(names, kept))? => {
                kept -= 1
            }
            _ => {
                if let Some(slot) = names.get_mut(kept) {
                    *slot = name;
                }
                kept += 1;
            }
        }
    }
    names.truncate(kept);
    Ok(())
}

/// `path` up to the name that a `..` after it would cancel, or nothing if the path has no such name.
pub(crate) fn up_to_cancelled_name(mut path: &[u8]) -> &[u8] {
    let mut cancelled = 0_usize;
    loop {
        let (directory, name) = split_name(path);
        match name {
            b"" => return b"",
            b"." => {}
            b".." => cancelled += 1,
            _ if cancelled == 0 => return path,
            _ => cancelled -= 1,
        }
        path = directory;
    }
}

/// The pieces, one after another.
pub(crate) fn join(pieces: &[&[u8]]) -> Result<List<u8>> {
    let mut path = List::new();
    for piece in pieces {
        path.extend(piece)?;
    }
    Ok(path)
}

/// Copies `text` to `buffer`, and returns it there as a C string.
pub(crate) fn terminate<'a>(text: &[u8], buffer: &'a mut PathBuf) -> Result<&'a CStr> {
    buffer.clear();
    buffer.extend_all([text, b"\0"])?;
    buffer.c_str_from(0).ok_or(Fatal::Bug)
}
