//! Tracing an offset in an expanded text back to the pattern that the user typed.

use crate::error::Result;
use crate::mem::{List, before};

/// A map from the offsets of a derived text to those of its source. The derived text is made of
/// runs that were copied from the source.
#[cfg(engine)]
#[derive(Default)]
pub(crate) struct Origins(List<Run, 8>);

/// Where a run begins in the derived text, and in the source.
#[derive(Clone, Copy)]
struct Run {
    derived: u32,
    source: u32,
}

#[cfg(engine)]
impl Origins {
    /// Records that the derived text, which now has `len` bytes, goes on with the source's byte at
    /// `source`.
    #[inline(always)]
    pub(super) fn record(&mut self, len: usize, source: usize) -> Result<()> {
        while self.0.pop_if(|run| run.derived as usize >= len).is_some() {}
        if self.source_of(len) != source {
            self.0.push(Run { derived: len as u32, source: source as u32 })?;
        }
        Ok(())
    }

    /// The offset in the source of the derived text's byte at `at`.
    pub fn source_of(&self, at: usize) -> usize {
        let earlier = before(&self.0, self.0.partition_point(|run| run.derived as usize <= at));
        earlier.last().map_or(at, |run| at - run.derived as usize + run.source as usize)
    }
}

/// Only the engine reports positions, so a build without it keeps none.
#[cfg(not(engine))]
#[derive(Default)]
pub(crate) struct Origins {}

#[cfg(not(engine))]
impl Origins {
    pub(super) fn record(&mut self, _len: usize, _source: usize) -> Result<()> {
        Ok(())
    }

    pub fn source_of(&self, at: usize) -> usize {
        at
    }
}
