//! Small facts about paths as bytes.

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
