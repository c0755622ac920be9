//! Paths as bytes.

use crate::error::{Fatal, Result};
use crate::mem::{List, after, before, find, rfind};
use core::ffi::CStr;

/// Linux's bound on a path, its final NUL included.
pub(crate) const PATH_MAX: usize = 4096;

pub(crate) type PathBuf = List<u8, 256>;

/// `path` without its final slashes.
pub(crate) fn trim_slashes(mut path: &[u8]) -> &[u8] {
    while let [rest @ .., b'/'] = path {
        path = rest;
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

/// The names in `path`, each with the slash after it.
pub(crate) fn names(mut path: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    core::iter::from_fn(move || {
        let name;
        (name, path) =
            path.split_at_checked(find(path, b'/').map_or(path.len(), |slash| slash + 1))?;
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

/// How many names `path` has.
pub(crate) fn depth(path: &[u8]) -> usize {
    names(path).map(|name| depth_of(trim_slashes(name)) as usize).sum()
}

/// The path of the directory that holds `path`, with its slash, and the name there.
pub(crate) fn split_name(path: &[u8]) -> (&[u8], &[u8]) {
    let path = trim_slashes(path);
    let start = rfind(path, b'/').map_or(0, |slash| slash + 1);
    (before(path, start), after(path, start))
}

/// Drops the `.` and the empty ones among the names of a path, and each `..` with the name before it.
/// An empty first name is the root.
pub(crate) fn normalise<'a, T: Copy, const N: usize>(
    names: &mut List<T, N>,
    text: impl Fn(&T) -> &'a [u8],
) {
    let mut kept = 0_usize;
    for index in 0..names.len() {
        let Some(&name) = names.get(index) else { break };
        match (names.get(kept.wrapping_sub(1)).map(&text), text(&name)) {
            (_, b".") | (Some(b""), b"..") => {}
            (_, b"") if index > 0 => {}
            (Some(last), b"..") if last != b".." => kept -= 1,
            _ => {
                names.get_mut(kept).into_iter().for_each(|place| *place = name);
                kept += 1;
            }
        }
    }
    names.truncate(kept);
}

pub(crate) fn join(parts: &[&[u8]]) -> Result<List<u8>> {
    let mut path = List::new();
    parts.iter().try_for_each(|part| path.extend(part))?;
    Ok(path)
}

/// `text` as a C string in `buffer`.
pub(crate) fn terminate<'a>(text: &[u8], buffer: &'a mut PathBuf) -> Result<&'a CStr> {
    buffer.clear();
    buffer.extend_all([text, b"\0"])?;
    buffer.c_str_from(0).ok_or(Fatal::Bug)
}
