//! The extensions that make any ordinary path a match, as `**/*.c` does for `.c`.
//!
//! These are the commonest patterns, and a path's last eight bytes settle them.

use crate::error::Result;
use crate::mem::List;
use crate::mem::bytes::{mix, rfind};

/// A hash set of keys. One that finds no place nearby is left to the general way.
#[derive(Default)]
pub(super) struct Extensions(List<u64>);

const PROBES: usize = 4;

/// The end of `text` from its last dot on, as a number.
fn key(text: &[u8; 8]) -> Option<u64> {
    Some(u64::from_be_bytes(*text) & (u64::MAX >> (8 * rfind(text, b'.')?)))
}

impl Extensions {
    /// Of those `tails` that are one short extension.
    pub fn new<'a>(tails: impl Iterator<Item = &'a [u8]> + Clone) -> Result<Self> {
        let keys = tails.filter(|tail| rfind(tail, b'.') == Some(0) && tail.len() <= 8);
        let keys = keys.map(|tail| tail.iter().fold(0, |key, &byte| (key << 8) | u64::from(byte)));
        let mut all = Self::default();
        match keys.clone().count() {
            0 => {}
            count => all.0.pad(4 * count + PROBES, 0)?,
        }
        for key in keys {
            let first = all.first_place(key);
            let free = all.0.iter_mut().skip(first).take(PROBES).find(|other| **other == 0);
            free.into_iter().for_each(|free| *free = key);
        }
        Ok(all)
    }

    pub fn try_clone(&self) -> Result<Self> {
        List::of(&self.0).map(Self)
    }

    fn first_place(&self, key: u64) -> usize {
        (((mix(0, key) >> 32) * self.0.len().saturating_sub(PROBES) as u64) >> 32) as usize
    }

    /// Whether `path` is known to end in one of them.
    pub fn ends(&self, path: &[u8]) -> bool {
        let Some(key) = path.last_chunk().filter(|_| !self.0.is_empty()).and_then(key) else {
            return false;
        };
        self.0.iter().skip(self.first_place(key)).take(PROBES).any(|&other| other == key)
    }
}
