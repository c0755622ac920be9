//! Finding the absolute paths of the directory that a search starts from.

use crate::config::Budget;
use crate::error::{FsError, Result};
use crate::fs::Files;
use crate::fs::path::{join, normalise};
use crate::mem::List;

/// Two paths of the base directory. Each has a final slash, or is empty if it is not known.
#[derive(Default)]
pub(crate) struct Base {
    /// The path without symlinks.
    pub real: List<u8>,
    /// The path by way of `$PWD`, as the user's shell spells it, if that is another.
    pub logical: List<u8>,
}

impl Base {
    pub fn locate(base: &[u8], files: &mut dyn Files) -> Result<Self> {
        let real = real_path(base, files)?;
        if real.is_empty() {
            return Ok(Self::default());
        }
        let current = if base.starts_with(b"/") { None } else { crate::sys::variable(c"PWD")? };
        let logical = tidy(&join(&[current.as_deref().unwrap_or_default(), b"/", base])?)?;
        let is_alias = *logical != *real && *real_path(&logical, files)? == *real;
        Ok(Self { real, logical: if is_alias { logical } else { List::new() } })
    }
}

/// The real path with a final slash, or nothing if it cannot be found.
fn real_path(path: &[u8], files: &mut dyn Files) -> Result<List<u8>> {
    match FsError::separate(files.real_path(path, &mut Budget::default()))? {
        Ok(real) => tidy(&real),
        Err(_) => Ok(List::new()),
    }
}

/// An absolute path with one slash after each name, and no `.` or `..`.
fn tidy(path: &[u8]) -> Result<List<u8>> {
    let mut names = List::<_>::collect(path.split(|&byte| byte == b'/'))?;
    normalise(&mut names, |name| name, |_| Ok(false))?;
    let mut tidied = List::new();
    for name in names.iter() {
        tidied.extend_all([name, b"/"])?;
    }
    Ok(tidied)
}
