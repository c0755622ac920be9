//! Exclusions, however they and the paths are spelled.
//!
//! The library compares spellings. Here both sides are also made absolute, without asking the file
//! system, so `link/..` counts as the directory that holds the link.

use rglob::{Flags, Pattern};
use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

pub struct Excludes {
    /// For each name of a path, and for its absolute form.
    names: Pattern,
    anchored: Pattern,
    start: Start,
    /// Other spellings, with which the library can leave directories unread.
    pub respelled: Vec<Vec<u8>>,
}

/// The absolute paths of the starting directory: the real one, and that in `$PWD`.
struct Start {
    real: Vec<u8>,
    logical: Option<Vec<u8>>,
}

impl Start {
    fn find(directory: &Path) -> Self {
        let real = directory.canonicalize().unwrap_or_else(|_| directory.into());
        let logical = std::env::var_os("PWD").map(|shells| PathBuf::from(shells).join(directory));
        let logical = logical.filter(|path| path.canonicalize().is_ok_and(|path| path == real));
        let bytes = |path: PathBuf| tidy(&path.into_os_string().into_vec());
        Self { real: bytes(real), logical: logical.map(bytes) }
    }

    fn escaped(&self, flags: Flags) -> io::Result<Self> {
        let escape = |path| rglob::escape(path, flags);
        Ok(Self {
            real: escape(&self.real)?,
            logical: self.logical.as_ref().map(escape).transpose()?,
        })
    }

    /// The absolute form of `path`, with no final slash.
    fn resolve(&self, path: &[u8]) -> Vec<u8> {
        if !path.starts_with(b"/") {
            return tidy(&[&self.real, path].join(&b'/'));
        }
        let path = tidy(path);
        match self.logical.as_ref().and_then(|logical| below(&path, logical)) {
            Some(rest) if below(&path, &self.real).is_none() => [&self.real, rest].concat(),
            _ => path,
        }
    }
}

/// What follows `directory` in `path`, with the slash between them.
fn below<'a>(path: &'a [u8], directory: &[u8]) -> Option<&'a [u8]> {
    path.strip_prefix(directory).filter(|rest| matches!(rest, [] | [b'/', ..]))
}

/// Each name after a slash, without `.`, `..` and empty ones. The root is empty.
fn tidy(path: &[u8]) -> Vec<u8> {
    let mut names = Vec::new();
    for name in path.split(|&byte| byte == b'/') {
        match name {
            b"" | b"." => {}
            b".." => _ = names.pop(),
            _ => names.push(name),
        }
    }
    names.iter().flat_map(|name| [&b"/"[..], name]).flatten().copied().collect()
}

/// `text` with the user's home, as `spell` gives it, in place of a leading `~`.
pub fn expand_tilde(text: &[u8], spell: impl Fn(&[u8]) -> Option<Vec<u8>>) -> Vec<u8> {
    let home = std::env::var_os("HOME").and_then(|home| spell(home.as_bytes()));
    match (below(text, b"~"), home) {
        (Some(rest), Some(home)) if !home.is_empty() => [&home, rest].concat(),
        _ => text.into(),
    }
}

impl Excludes {
    pub fn new(excludes: &[OsString], directory: &Path, flags: Flags) -> io::Result<Self> {
        let (flags, start) = ((flags & !Flags::GITIGNORE) | Flags::PERIOD, Start::find(directory));
        let escaped = start.escaped(flags)?;
        let (mut anchored, mut respelled) = (Vec::new(), Vec::new());
        for exclude in excludes {
            let text = expand_tilde(exclude.as_bytes(), |home| rglob::escape(home, flags).ok());
            let (body, slash) =
                text.strip_suffix(b"/").map_or((&text[..], &b""[..]), |body| (body, b"/"));
            let mut readings = Vec::new();
            match body {
                // The library knows other users' homes.
                [b'~', ..] => readings.push(body.to_vec()),
                [b'/', inside @ ..] => {
                    readings.push(escaped.resolve(&[b"./", inside].concat()));
                    // In /tmp/work, `/tmp` means ./tmp, and not everything.
                    let absolute = escaped.resolve(body);
                    readings.extend(below(&escaped.real, &absolute).is_none().then_some(absolute));
                }
                _ if body.contains(&b'/') => readings.push(escaped.resolve(body)),
                _ => {}
            }
            for reading in readings {
                let relative = below(&reading, &escaped.real).filter(|rest| !rest.is_empty());
                respelled.extend(relative.map(|rest| [b".", rest, slash].concat()));
                respelled.push([&reading, slash].concat());
                anchored.extend([[&reading, slash].concat(), [&reading[..], b"/**"].concat()]);
            }
        }
        let names = Pattern::any_of(excludes.iter().map(|exclude| exclude.as_bytes()), flags)?;
        Ok(Self { names, anchored: Pattern::any_of(anchored, flags)?, start, respelled })
    }

    /// Whether an exclusion with a slash covers `path`, or a directory above it.
    pub fn cover_by_place(&self, path: &[u8], is_directory: bool) -> io::Result<bool> {
        let mut absolute = self.start.resolve(path);
        absolute.extend(is_directory.then_some(b'/'));
        Ok(self.anchored.matches(absolute)?)
    }

    /// Whether any exclusion covers `path`, in which a final slash marks a directory.
    pub fn cover(&self, path: &[u8]) -> io::Result<bool> {
        for name in path.split_inclusive(|&byte| byte == b'/') {
            if name != b"/" && self.names.matches(name)? {
                return Ok(true);
            }
        }
        self.cover_by_place(path, path.ends_with(b"/"))
    }
}
