//! Exclusions: a second plan that is stepped alongside the walk.

use crate::errno::Result;
use crate::fallible::TryGrow;
use crate::flags::Flags;
use crate::host::Charset;
use crate::options::MAX_ALTERNATIVES;
use crate::plan::{Cursor, NodeId, Plan, Purpose};
use alloc::vec::Vec;

pub(super) struct Exclusions {
    plan: Plan,
    cursor: Cursor,
    /// The nodes alive at every level, and where each level's begin.
    alive: Vec<NodeId>,
    levels: Vec<usize>,
    inside: Vec<NodeId>,
}

impl Exclusions {
    pub fn new(patterns: &[&[u8]], flags: Flags, charset: &dyn Charset) -> Result<Self> {
        // Excluding `*.o` means `.hidden.o` as well, and what is below `.hidden/`.
        let flags = (flags | Flags::STAR | Flags::PERIOD) - Flags::NOCHECK - Flags::NOMAGIC;
        let plan = Plan::new(patterns, flags, Purpose::Exclude, MAX_ALTERNATIVES, charset)?;
        Ok(Self {
            plan,
            cursor: Cursor::default(),
            alive: Vec::new(),
            levels: Vec::new(),
            inside: Vec::new(),
        })
    }

    pub fn enter(&mut self, name: Option<&[u8]>, stays: bool, charset: &dyn Charset) -> Result<()> {
        match name {
            None => Cursor::start(&self.plan, &mut self.inside)?,
            Some(_) if stays => self
                .inside
                .try_assign(&self.alive[self.levels.last().map_or(0, |&start| start)..])?,
            Some(name) => {
                self.test(name, true, charset)?;
                self.cursor.enter(&self.plan, &mut self.inside)?;
            }
        }
        self.levels.try_push(self.alive.len())?;
        self.alive.try_extend(&self.inside)
    }

    pub fn rejects(
        &mut self,
        name: &[u8],
        is_directory: bool,
        charset: &dyn Charset,
    ) -> Result<bool> {
        // `build/**` includes `build/`, so the directory need not be read.
        Ok(self.test(name, is_directory, charset)?
            || is_directory && self.cursor.enter(&self.plan, &mut self.inside)?)
    }

    fn test(&mut self, name: &[u8], is_directory: bool, charset: &dyn Charset) -> Result<bool> {
        let alive = &self.alive[self.levels.last().map_or(0, |&start| start)..];
        self.cursor.test(&self.plan, Purpose::Exclude, alive, name, is_directory, charset)
    }

    pub fn leave(&mut self, depth: usize) {
        if let Some(&start) = self.levels.get(depth) {
            self.alive.truncate(start);
            self.levels.truncate(depth);
        }
    }
}
