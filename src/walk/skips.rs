//! The directories that the caller has asked to skip.

use crate::error::Result;
use crate::mem::List;
use crate::mem::bytes::before;

/// Their paths in order, each with a final slash. That of the starting directory is empty.
#[derive(Default)]
pub(crate) struct Skips(List<List<u8>>);

impl Skips {
    fn find(&self, directory: &[u8]) -> Result<usize, usize> {
        self.0.binary_search_by(|other| (**other).cmp(directory))
    }

    pub fn add(&mut self, directory: List<u8>) -> Result<()> {
        self.find(&directory).err().map_or(Ok(()), |place| self.0.insert(place, directory))
    }

    /// Whether `path` is one of them, with its slash, or lies below one.
    pub fn covers(&self, path: &[u8]) -> bool {
        let slashes = path.iter().enumerate().filter(|&(_, &byte)| byte == b'/');
        self.find(b"").is_ok()
            || slashes.map(|(at, _)| before(path, at + 1)).any(|above| self.find(above).is_ok())
    }
}
