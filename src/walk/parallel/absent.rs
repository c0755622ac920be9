//! The workers of a host without threads: there are none.

use super::directory::Directory;
use super::plan::Plan;
use super::visit::Visit;
use crate::config::Threads;
use crate::fs::Access;
use crate::scan::Batch;

pub(super) struct Crew;

impl Crew {
    pub fn new(_: Threads) -> Self {
        Self
    }

    pub fn may_work(&self) -> bool {
        false
    }

    pub fn post(
        &mut self,
        _: usize,
        _: (&[u8], Directory),
        _: &Batch,
        _: &mut dyn FnMut(&[u8]) -> bool,
        _: &Plan,
        _: &mut Access<'_>,
    ) -> u64 {
        0
    }

    pub fn take(
        &mut self,
        _: usize,
        _: (u64, usize),
        _: &mut Visit,
        _: &mut Access<'_>,
    ) -> Option<u64> {
        None
    }

    pub fn rest(&mut self) {}

    pub fn dismiss(&mut self) -> bool {
        false
    }
}
